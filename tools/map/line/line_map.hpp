#pragma once

#include <span>
#include <string>

#include "tools/line_check/line_check.hpp"

namespace railward::map {

/// One HTML file that draws the line and lists the warnings. It needs no network.
std::string line_map(const Line& line, std::span<const line_check::Warning> warnings);

}  // namespace railward::map
