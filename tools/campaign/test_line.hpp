#pragma once

#include <vector>

#include "common/line/line_data.hpp"
#include "tools/simulator/random/random.hpp"

// A line made for one run: an approach, a station with a loop, and the line beyond.
//
//                         +--- loop ----- loop_exit ---+
//   approach --- entry --+---- platform ------ exit ----+--- beyond
//                      facing                       trailing
namespace railward::campaign {

namespace track {
inline constexpr TrackIndex approach{0};
inline constexpr TrackIndex platform{1};
inline constexpr TrackIndex loop{2};
inline constexpr TrackIndex beyond{3};
}  // namespace track

namespace signal {
inline constexpr SignalIndex entry{0};
inline constexpr SignalIndex exit{1};
inline constexpr SignalIndex loop_exit{2};
}  // namespace signal

namespace point {
inline constexpr PointIndex facing{0};
inline constexpr PointIndex trailing{1};
}  // namespace point

inline constexpr UnitIndex signal_box{0};

/// Either one gradient throughout, or stretches of random length between two extremes.
struct Terrain {
    Permil lowest;
    Permil highest;
};

struct LinePlan {
    Metres approach;  ///< at least
    Metres beyond;
    Speed limit;
    Terrain terrain;
};

Terrain draw_terrain(simulator::Random& random);

/// Its tracks are measured. All point forward, the way that the train runs.
LineData draw_line(simulator::Random& random, const LinePlan& plan);

inline Metres length_of(const LineData& line, TrackIndex track) {
    return line.tracks[slot(track)].vertices.back().offset;
}

}  // namespace railward::campaign
