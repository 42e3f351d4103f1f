#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/base/files.hpp"
#include "common/calendar/timestamp.hpp"
#include "locomotive/sensors/nmea_reader.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::journey {

struct Epoch {
    Timestamp time;  ///< as the log tells it
    /// On a clock that starts at zero and never goes back. A step back, or of over an hour, counts as an
    /// hour.
    Instant instant{};
    std::optional<sensors::GnssFix> fix{};  ///< received at `instant`
};

struct Journey {
    std::vector<Epoch> epochs;
    std::vector<std::string> warnings;  ///< what was skipped or put right
};

inline constexpr std::size_t largest_log = 256 * mebibyte;

/// Reads a GNSS log in NMEA, GPX or CSV, told apart by its content. `not_before` is as for `NmeaReader`.
Journey read_journey(const std::filesystem::path& path, Date not_before = sensors::NmeaReader::first_of_2000);

}  // namespace railward::journey
