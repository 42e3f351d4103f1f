#pragma once

#include "tools/campaign/approach.hpp"

namespace railward::campaign {

/// How far beyond the station those hazards lie that are not in it.
inline constexpr Metres open_line_hazard = 200_m;

/// Puts the approach's hazard on its line, with the road clear up to it, and returns where it is. A hazard
/// that a signal or a point reports arises at `arises`; the others are there from the start.
simulator::Mark place_hazard(simulator::Random& random, Approach& approach, Seconds arises);

}  // namespace railward::campaign
