#pragma once

#include <optional>
#include <string>

#include "common/records/record.hpp"

namespace railward::records {

enum class Equipment : std::uint8_t { unit, relay, sensor, frame, crossing, circuit };
constexpr auto names_of(Equipment /*tag*/) {
    return names("unit", "relay", "sensor", "frame", "crossing", "circuit");
}

enum class Severity : std::uint8_t { critical, warning };
constexpr auto names_of(Severity /*tag*/) {
    return names("critical", "warning");
}

/// A fault that a technician should know of. One is open for each unit, equipment, subject and fault, until
/// it is cleared or the unit starts again. Raising it once more brings its words up to date.
struct Alarm {
    Equipment equipment{};
    std::string subject;  ///< which relay, lever, crossing or section
    std::string fault;    ///< one word for programs, such as "stuck_down"
    bool raised = true;   ///< false clears it
    Severity severity{};
    std::string sentence{};
    std::string detail{};  ///< JSON for the equipment's own page, or empty
    Bytes evidence{};      ///< such as the seconds of signal around it

    bool operator==(const Alarm&) const = default;
};

Record to_record(const Alarm& alarm, std::int64_t at_ms);
std::optional<Alarm> decode_alarm(ByteView payload);

}  // namespace railward::records
