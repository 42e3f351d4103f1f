#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/line/line_data.hpp"

// The default of each state is its safe value.
namespace railward {

enum class Aspect : std::uint8_t { stop, dark, call_on, caution, clear };
constexpr auto names_of(Aspect /*tag*/) {
    return names("stop", "dark", "call_on", "caution", "clear");
}

struct SignalState {
    Aspect aspect = Aspect::stop;
    std::optional<Speed> speed{};  ///< whole km/h; holds from the signal to the next one

    bool operator==(const SignalState&) const = default;
    bool may_be_passed() const { return aspect != Aspect::stop && aspect != Aspect::dark; }
};

enum class PointPosition : std::uint8_t { no_end_position, trailed, left, right };
constexpr auto names_of(PointPosition /*tag*/) {
    return names("no_end_position", "trailed", "left", "right");
}

constexpr PointPosition lying(Side side) {
    return side == Side::left ? PointPosition::left : PointPosition::right;
}

constexpr bool is_detected(PointPosition position) {
    return position >= PointPosition::left;
}

/// Everything that one trackside unit reports, in the order of its `Charge`.
struct TracksideState {
    std::vector<SignalState> signals;
    std::vector<PointPosition> points;

    bool operator==(const TracksideState&) const = default;
};

}  // namespace railward
