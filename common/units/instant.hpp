#pragma once

#include <compare>
#include <cstdint>

#include "common/units/quantity.hpp"

namespace railward {

/// A moment on one unit's own steady clock. Two units' instants cannot be compared.
struct Instant {
    std::int64_t microseconds = 0;

    constexpr auto operator<=>(const Instant&) const = default;

    friend constexpr Seconds operator-(Instant a, Instant b) {
        return Seconds{static_cast<double>(a.microseconds - b.microseconds) / 1e6};
    }
    friend constexpr Instant operator+(Instant at, Seconds later) {
        const double exact = later.si() * 1e6;
        return {at.microseconds + static_cast<std::int64_t>(exact < 0 ? exact - 0.5 : exact + 0.5)};
    }
    friend constexpr Instant operator-(Instant at, Seconds earlier) { return at + -earlier; }
};

}  // namespace railward
