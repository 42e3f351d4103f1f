#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "common/line/path.hpp"
#include "locomotive/position/earth.hpp"

namespace railward::position {

/// Where a point lies against a piece of track. Past the piece's ends, the track is taken to run straight on.
struct Projection {
    Metres along;
    Metres aside;                          ///< positive to the left
    Metres distance = Metres::infinite();  ///< to the piece itself
};

/// A line's geometry, made quick to search. It never changes, so threads may share it. The line must outlive
/// it.
class TrackMap {
public:
    static constexpr Metres reach = 12_m;

    struct Nearby {
        TrackIndex track{};
        Projection projection;  ///< along the track's forward direction
    };
    using Neighbourhood = Bounded<Nearby, 48>;

    explicit TrackMap(const Line& line);

    const Line& line() const { return *line_; }

    /// The tracks within `radius`, which is at most `reach`. Its cost does not depend on the line's size.
    Neighbourhood near(EarthVector point, Metres radius) const;

    /// Projects onto the part of `path` that lies `within` those distances, or is nearest to them.
    Projection project(EarthVector point, const Path& path, Stretch within) const;

private:
    struct Segment {
        EarthVector from;
        EarthVector ahead;  ///< of length 1
        EarthVector left;
        Stretch over;
        TrackIndex track{};

        Projection project(EarthVector point) const;
    };

    void add_track(TrackIndex track);
    void add_segment(TrackIndex track, Stretch over, EarthVector from, EarthVector to);
    Projection project(EarthVector point, TrackIndex track, Stretch offsets) const;

    const Line* line_;
    std::vector<Segment> segments_;
    std::vector<std::uint32_t> first_segment_;  ///< of each track, and one past the last
    std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> cells_;
};

}  // namespace railward::position
