#pragma once

#include "common/line/states.hpp"
#include "locomotive/position/track_map.hpp"

// A line for positioning tests, with straights and curves. Its tracks lie 4.5 m apart.
//
//                      ,---- loop ----.
//   ---- west ----- P1 ----- main ----- P2 ----- east -----
//   0             3,000               4,000           30,000 m
//                      -------- neighbour --------
//                    3,500                       8,000
namespace railward::test::proving_ground {

inline constexpr TrackIndex west{0};
inline constexpr TrackIndex main_line{1};
inline constexpr TrackIndex loop{2};
inline constexpr TrackIndex east{3};
inline constexpr TrackIndex neighbour{4};

const Line& line();
const position::TrackMap& map();

/// What the one trackside unit says when both points are set for the loop, or both for the main line.
TracksideState points_set_for(TrackIndex track);

}  // namespace railward::test::proving_ground
