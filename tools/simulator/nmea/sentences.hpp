#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/calendar/timestamp.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::simulator {

/// The RMC and GGA that a receiver sends for `fix`, at the fix's own time of day.
std::string nmea_sentences(const sensors::GnssFix& fix, Date date);

/// The same from a receiver that knows the time but has no fix.
std::string nmea_sentences_without_fix(Seconds time_of_day, Date date);

/// `body` with its $, checksum and line ending.
std::string nmea_framed(std::string_view body);

}  // namespace railward::simulator
