#include "locomotive/position/paths.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/loop_station.hpp"

namespace railward::position {
namespace {

namespace station = test::loop_station;

/// The tracks on which a light engine may go back, having run east over the through line towards a trailing
/// point, at 1,600 m, that now lies for the loop.
std::vector<TrackIndex> ways_back(Stretch bounds) {
    LineData data = station::data();
    data.points[1].unit = station::box;
    const Line line{data};
    Lineside lineside{line, 6_s};
    lineside.report(station::box, {{SignalState{}}, {PointPosition::right, PointPosition::right}}, {});

    Candidates candidates(1);
    candidates[0].path = {{{station::through}, 1000_m}, {{station::east}, 1600_m}};
    candidates[0].bounds = bounds;
    const Extent extent{15_m, 3_m, 3_m};
    EXPECT_TRUE(turn_round(line, extent, candidates));
    candidates.front().bounds.high += 200_m;
    EXPECT_TRUE(lay_paths(line, lineside, extent, candidates));

    std::vector<TrackIndex> tracks;
    for (const Candidate& candidate : candidates) {
        tracks.push_back(candidate.path.back().on.track);
    }
    return tracks;
}

// Verifies SR-P4.
TEST(Paths, ATrainThatTurnsBackMayStillBeBeforeThePointThatItsIntervalHasPassed) {
    EXPECT_THAT(ways_back({1500_m, 1700_m}), testing::UnorderedElementsAre(station::through, station::loop));
    EXPECT_THAT(ways_back({1680_m, 1700_m}), testing::ElementsAre(station::loop));
}

}  // namespace
}  // namespace railward::position
