#pragma once

#include "locomotive/supervision/outlook.hpp"
#include "locomotive/supervision/surroundings.hpp"

namespace railward::supervision {

/// How far the front must be inside an approach section for the train to be detected there: the first axle
/// follows the buffers, and the section's end is mapped no better than the rest of the line.
inline constexpr Metres detection_depth = 10_m;

/// Whether a point is reported to lie otherwise than a move needs.
bool lies_otherwise(const Lineside& lineside, const std::optional<PointSetting>& needed);

/// Whether a train that lies so must have been detected by that crossing: wherever in its interval the front
/// is, and whichever way it takes at points that are not reported, it is in the approach section.
bool is_in_approach(const Line& line, const Lineside& lineside, const position::Hypothesis& lie,
                    const CrossingSighting& sighting);

}  // namespace railward::supervision
