#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/names.hpp"

namespace railward::records {

enum class RelayState : std::uint8_t { unknown, down, up };
constexpr auto names_of(RelayState /*unused*/) {
    return names("unknown", "down", "up");
}

/// Buttons and field inputs are only seen, and the replica's own variables only expected.
enum class Witness : std::uint8_t { seen, expected };
constexpr auto names_of(Witness /*unused*/) {
    return names("seen", "expected");
}

/// A state holds until the next event, so a unit reports every variable when it starts.
struct RelayEvent {
    std::string variable;
    std::int64_t at_ms = 0;  ///< UTC
    Witness witness = Witness::seen;
    RelayState state = RelayState::unknown;
    /// Of a relay seen going up: how long after it was fed.
    std::optional<std::uint32_t> pick_up_ms;

    bool operator==(const RelayEvent&) const = default;
};

/// So many always fit in a record, if they name no more than 5,000 variables.
inline constexpr std::size_t most_relay_events = 20'000;

struct RelayEvents {
    std::string station;
    std::vector<RelayEvent> events;  ///< those of one variable in the order in which they happened

    bool operator==(const RelayEvents&) const = default;
};

Bytes encode(const RelayEvents& batch);
/// None if the payload is damaged or of a newer version.
std::optional<RelayEvents> decode_relay_events(ByteView payload);

}  // namespace railward::records
