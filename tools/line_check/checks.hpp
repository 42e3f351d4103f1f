#pragma once

#include "tools/line_check/line_check.hpp"

// A new check is a function here, and a row of the table in line_check.cpp.
namespace railward::line_check {

using Warnings = std::vector<Warning>;

// crossings.cpp
Warnings approaches_too_short_for_line_speed(const Line& line, const Settings& settings);
Warnings approaches_too_short_to_stop(const Line& line, const Settings& settings);
Warnings crossings_too_fast(const Line& line, const Settings& settings);

// radio.cpp
Warnings approaches_in_radio_holes(const Line& line, const Settings& settings);

// signals.cpp
Warnings signals_without_direction(const Line& line, const Settings& settings);
Warnings blocks_too_short(const Line& line, const Settings& settings);

// tracks.cpp
Warnings gaps_in_track(const Line& line, const Settings& settings);
Warnings limits_of_zero(const Line& line, const Settings& settings);

}  // namespace railward::line_check
