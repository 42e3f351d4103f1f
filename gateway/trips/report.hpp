#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gateway/trips/dossier.hpp"

namespace railward::trips {

/// A page to print: the trip, its findings, a close-up of each incident, the notes, and room to sign.
/// `line` may be null. The page holds its own style, unless it is given the address of `report_style`.
std::string incident_report(const Dossier& dossier, const Line* line,
                            std::optional<std::string_view> style_address = std::nullopt);

std::string_view report_style();

}  // namespace railward::trips
