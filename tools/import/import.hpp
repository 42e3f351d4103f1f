#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/line/line.hpp"

namespace railward::importer {

/// What the engineer states about the whole line. Whatever is absent keeps its default.
struct Settings {
    std::optional<std::string> name{};
    std::optional<std::uint32_t> revision{};
    std::optional<Speed> assumed_limit{};
    std::optional<Permil> assumed_descent{};
    std::size_t ids_per_warning = 5;
};

struct Imported {
    Line line;
    std::vector<std::string> warnings;  ///< everything that was assumed or skipped
};

/// Builds a line from maps (OpenStreetMap or GeoJSON) or one line file, and the engineer's CSV tables.
Imported import_line(const std::vector<std::filesystem::path>& files, const Settings& settings = {});

/// For every `--line` option: a line file, or a map that is imported on the spot.
Line open_line(const std::filesystem::path& path);

}  // namespace railward::importer
