#pragma once

#include "common/line/line.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::simulator {

/// Settings that wire everything a unit reports, on inputs from 0. Each signal has red, yellow and green
/// lamps, a white one that flashes beside the red for call-on, and an indicator for 5 to 160 km/h in fives.
trackside::UnitSettings standard_wiring(const Line& line, UnitIndex unit);

}  // namespace railward::simulator
