#pragma once

#include <vector>

#include "common/line/path.hpp"

namespace railward::test {

/// Tracks that lead back onto themselves, on which a train can run for ever.
struct Ring {
    std::vector<PathStep> steps;
    std::vector<PointSetting> points;  ///< as they must lie
    Metres length;

    /// `run` counts from the start of the first track, over any number of laps.
    GeoPoint where(const Line& line, Metres run) const;
    Speed lowest_limit(const Line& line) const;
};

/// The longest of the shortest ways back to a sample of the line's tracks. Throws if there is none.
Ring find_ring(const Line& line);

}  // namespace railward::test
