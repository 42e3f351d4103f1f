#pragma once

#include "locomotive/unit/locomotive_unit.hpp"

namespace railward::locomotive {

/// A call of `receive`, of `change_age_limit`, or with neither member one of `reconnected`.
struct Arrival {
    Instant at;
    std::optional<Bytes> message{};
    std::optional<Seconds> age_limit{};
};

/// All that a `LocomotiveUnit` was given, and sent, from the end of one cycle to the end of the next.
struct Exchange {
    std::vector<Arrival> arrivals{};
    Inputs inputs{};
    Instant transmitted{};
    std::vector<Bytes> sent{};
};

}  // namespace railward::locomotive
