#pragma once

#include <algorithm>
#include <limits>

#include "common/units/instant.hpp"
#include "common/units/interval.hpp"

// What more than one part of positioning assumes. docs/positioning.md lists every assumption.
namespace railward::position {

inline constexpr Acceleration hardest_pull = 1.3_mps2;
inline constexpr Acceleration hardest_braking = 2.5_mps2;
inline constexpr Speed top_speed = 100_mps;

/// A fix counts only when the wheel has borne out those of this long after it, by when a drift has shown.
inline constexpr Seconds confirmation_time = 4_s;

/// GNSS that contradicts the wheel from on the track for longer than this is in the right.
inline constexpr Seconds longest_drift = 130_s;
inline constexpr Speed fastest_drift = 12_mps;

/// The time of what has not happened yet: any time since then is longer than every limit.
inline constexpr Instant long_ago{std::numeric_limits<std::int64_t>::min() / 2};

template <class Q>
constexpr Interval<Q> around(Q middle, Q error) {
    return {middle - error, middle + error};
}

template <class Q>
constexpr Interval<Q> widened(Interval<Q> interval, Q by) {
    return {interval.low - by, interval.high + by};
}

template <class Q>
constexpr Interval<Q> shifted(Interval<Q> interval, Q by) {
    return {interval.low + by, interval.high + by};
}

template <class Q>
constexpr Interval<Q> negated(Interval<Q> interval) {
    return {-interval.high, -interval.low};
}

template <class Q>
constexpr Interval<Q> hull(Interval<Q> a, Interval<Q> b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

/// The two must overlap.
template <class Q>
constexpr Interval<Q> common_part(Interval<Q> a, Interval<Q> b) {
    return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

/// Every speed that a train can have `elapsed` later.
constexpr SpeedInterval reachable(SpeedInterval from, Seconds elapsed) {
    const Speed fall = (from.low > 0_mps ? hardest_braking : hardest_pull) * elapsed;
    const Speed rise = (from.high < 0_mps ? hardest_braking : hardest_pull) * elapsed;
    return {std::max(from.low - fall, -top_speed), std::min(from.high + rise, top_speed)};
}

}  // namespace railward::position
