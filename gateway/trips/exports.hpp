#pragma once

#include <string>

#include "gateway/trips/dossier.hpp"

// A trip for other programs. docs/trips.md describes each format.
namespace railward::trips {

enum class ExportFormat : std::uint8_t { csv, gpx, geojson, html };
constexpr auto names_of(ExportFormat /*tag*/) {
    return names("csv", "gpx", "geojson", "html");
}

constexpr std::string_view media_type(ExportFormat format) {
    return names("text/csv; charset=utf-8", "application/gpx+xml", "application/geo+json",
                 "text/html; charset=utf-8")
        .at(static_cast<std::size_t>(format));
}

/// `html` is the incident report, as one file.
std::string export_trip(const Dossier& dossier, ExportFormat format);

}  // namespace railward::trips
