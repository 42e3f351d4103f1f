#pragma once

#include "common/units/quantity.hpp"

namespace railward {

/// The range in which a true value is known to lie, both ends included.
template <class Q>
struct Interval {
    Q low{};
    Q high{};

    constexpr bool operator==(const Interval&) const = default;
    constexpr Q width() const { return high - low; }
    constexpr bool contains(Q value) const { return low <= value && value <= high; }
    constexpr bool overlaps(Interval other) const { return low <= other.high && other.low <= high; }
};

using Stretch = Interval<Metres>;
using SpeedInterval = Interval<Speed>;

}  // namespace railward
