#pragma once

#include <cstdint>

#include "common/line/line_data.hpp"
#include "common/units/instant.hpp"

namespace railward::simulator {

enum class Effort : std::uint8_t { coasting, powering, braking };

/// What the locomotive really does. Positive is towards cab A.
struct TrueState {
    Instant now;
    GeoPoint antenna;
    Metres run;  ///< from any fixed zero
    Speed speed;
    Effort effort = Effort::coasting;
};

}  // namespace railward::simulator
