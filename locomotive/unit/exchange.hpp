#pragma once

#include "locomotive/unit/locomotive_unit.hpp"

namespace railward::locomotive {

/// A call of `receive`, or without a message one of `reconnected`.
struct Arrival {
    Instant at;
    std::optional<Bytes> message{};
};

/// All that a `LocomotiveUnit` was given, and sent, from the end of one cycle to the end of the next.
struct Exchange {
    std::vector<Arrival> arrivals{};
    Inputs inputs{};
    Instant transmitted{};
    std::vector<Bytes> sent{};
};

}  // namespace railward::locomotive
