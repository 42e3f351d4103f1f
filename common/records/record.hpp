#pragma once

#include <cstddef>
#include <cstdint>

#include "common/base/bytes.hpp"
#include "common/base/names.hpp"

// What units keep for the archive. Nothing in protection depends on a record.
namespace railward::records {

/// The numbers are on the link and on disks, so a new kind goes last.
enum class Kind : std::uint8_t {
    trip_block,
    alarm,
    unit_started,  ///< has no payload. It ends the unit's alarms, which raises again those that still hold
    station,
    relay_events,
    crossing_passage,
    circuit_passage,
    circuit_criteria,
};
constexpr auto names_of(Kind /*tag*/) {
    return names("trip_block", "alarm", "unit_started", "station", "relay_events", "crossing_passage",
                 "circuit_passage", "circuit_criteria");
}

inline constexpr std::size_t largest_payload = std::size_t{1} << 20U;
/// About 35,000 years either side of 1970.
inline constexpr std::int64_t largest_time_ms = std::int64_t{1} << 50U;

struct Record {
    Kind kind{};
    std::int64_t at_ms = 0;  ///< UTC, since 1970, by the unit's clock
    Bytes payload{};         ///< begins with the version of its own format

    bool operator==(const Record&) const = default;
};

}  // namespace railward::records
