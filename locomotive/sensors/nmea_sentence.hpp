#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/calendar/timestamp.hpp"
#include "locomotive/sensors/readings.hpp"

// Single sentences of NMEA 0183. A body is what stands between the $ and the *.
namespace railward::sensors {

/// Those that tell a time, a position or a speed, from the best source of a position to the worst.
enum class SentenceType : std::uint8_t { gga, gns, rmc, gll, vtg, zda, other };

struct Sentence {
    SentenceType type = SentenceType::other;
    std::optional<Seconds> time_of_day{};
    std::optional<Date> date{};
    std::optional<GeoPoint> at{};
    std::optional<Speed> speed{};
    std::optional<FixKind> kind{};
    bool denies_fix = false;  ///< the receiver says that it has none
};

inline constexpr Speed knot{1852.0 / 3600.0};
inline constexpr Speed fastest_credible = 1000_kmh;

std::uint8_t nmea_checksum(std::string_view body);

/// None if a field is not what its place demands, as when two sentences have run together.
std::optional<Sentence> parse_sentence(std::string_view body);

/// What GGA's quality figure says. None for no fix, and for a position that was typed in or simulated.
std::optional<FixKind> kind_of_quality(int quality);

}  // namespace railward::sensors
