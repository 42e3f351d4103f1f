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

/// What a level crossing tells the trains. The first that is true counts.
enum class CrossingState : std::uint8_t {
    unknown,     ///< its contacts cannot be read
    failed,      ///< it has a critical fault
    out_of_use,  ///< it will not close for a train: switched off, or open with its approach sections cut out
    open,        ///< no alarm runs, or the barriers are rising
    closing,     ///< the alarm runs, but the road is not yet closed
    closed,      ///< every barrier is down or, where there are none, the alarm has run its time
};
constexpr auto names_of(CrossingState /*tag*/) {
    return names("unknown", "failed", "out_of_use", "open", "closing", "closed");
}

constexpr bool is_working(CrossingState state) {
    return state >= CrossingState::open;
}

/// Everything that one trackside unit reports, in the order of its `Charge`.
struct TracksideState {
    std::vector<SignalState> signals;
    std::vector<PointPosition> points;
    std::vector<CrossingState> crossings{};

    bool operator==(const TracksideState&) const = default;
};

}  // namespace railward
