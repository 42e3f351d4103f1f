#pragma once

#include <vector>

#include "common/telegram/bodies.hpp"

namespace railward::telegram {

/// Every place this near to another lies in one of the areas around it, outside the polar caps.
inline constexpr Metres area_reach = 8000_m;

Area area_of(GeoPoint place);

/// The area of `place` and its eight neighbours, in ascending order.
std::vector<Area> areas_around(GeoPoint place);

}  // namespace railward::telegram
