#include <gmock/gmock.h>

#include "common/line/geodesy.hpp"
#include "common/line/lineside.hpp"
#include "common/line/path.hpp"
#include "tests/support/refusal.hpp"

namespace railward {
namespace {

constexpr DirectedTrack approach{TrackIndex{0}};
constexpr DirectedTrack straight{TrackIndex{1}};
constexpr DirectedTrack branch{TrackIndex{2}};

/// On the equator, a hundredth of a degree of longitude.
constexpr double approach_length = 1113.195;

LineData junction() {
    LineData data;
    data.tracks = {{"approach", "a", {{{0, 0}}, {{0, 0.004}}, {{0, 0.01}}}},
                   {"straight", "s", {{{0, 0.01}}, {{0, 0.02}}}},
                   {"branch", "b", {{{0, 0.01}}, {{0.001, 0.02}}}}};
    data.connections = {{approach, straight}, {approach, branch}};
    data.units = {{"entry"}, {"M62", Role::train}};
    data.points = {{"1", approach, branch, straight, Side::left, 40_kmh, UnitIndex{0}}};
    data.signals = {{"far", "F", {approach.track, 900_m}, Directions::both},
                    {"N", "N", {approach.track, 100_m}, Directions::forward, UnitIndex{0}}};
    data.buffer_stops = {{"end", {branch.track, 1000_m}}};
    return data;
}

TEST(Geodesy, AgreesWithTheEllipsoidsOwnMeasures) {
    EXPECT_NEAR(distance_between({0, 0}, {90, 0}).si(), 10'001'965.729, 0.001);
    EXPECT_NEAR(bearing({0, 0}, {0, -1}), -90, 1e-9);
    EXPECT_NEAR(moved({0, 0}, 90, Metres{approach_length}).lon, 0.01, 1e-8);
}

TEST(Geodesy, CountsTheClimbOnlyWhereBothHeightsAreKnown) {
    std::array<Vertex, 3> vertices{
        {{{0, 0}, 0_m}, {moved({0, 0}, 90, 40_m), 30_m}, {moved({0, 0}, 90, 50_m)}}};
    measure(vertices);
    EXPECT_NEAR(vertices[1].offset.si(), 50, 1e-6);
    EXPECT_NEAR(vertices[2].offset.si(), 60, 1e-6);
}

TEST(Line, ListsWhatATrainMeetsInItsOrder) {
    const Line line{junction()};
    ASSERT_EQ(line[approach].signals.size(), 2U);
    EXPECT_EQ(line[approach].signals[0].signal, line.find_signal("N"));
    ASSERT_EQ(line[approach.reversed()].signals.size(), 1U);
    EXPECT_NEAR(line[approach.reversed()].signals[0].at.si(), approach_length - 900, 0.001);
    EXPECT_THAT(line[branch].buffer_stops, testing::ElementsAre(1000_m));
    EXPECT_EQ(line.find_track("siding"), std::nullopt);
}

TEST(Line, LeadsThroughAPointButNotFromLegToLeg) {
    const Line line{junction()};
    ASSERT_EQ(line[approach].exits.size(), 2U);
    EXPECT_EQ(line[approach].exits[1].onto, branch);
    EXPECT_EQ(line[approach].exits[1].facing->side, Side::left);
    const std::vector<Exit>& back = line[straight.reversed()].exits;
    ASSERT_EQ(back.size(), 1U);
    EXPECT_EQ(back[0].onto, approach.reversed());
    EXPECT_EQ(back[0].trailing->side, Side::right);
    EXPECT_FALSE(back[0].facing);
}

// Verifies SR-D3.
TEST(Line, TakesTheLowestLimitAndAssumesOneInAGap) {
    LineData data = junction();
    data.tracks[0].limits = {{{0_m, 600_m}, 100_kmh}, {{200_m, 300_m}, 25_kmh, Directions::backward}};
    const Line line{data};
    const auto speeds = [&](DirectedTrack on) {
        std::vector<Speed> found;
        std::ranges::transform(line[on].limits, std::back_inserter(found), &railward::Run::LimitAhead::speed);
        return found;
    };
    EXPECT_THAT(speeds(approach), testing::ElementsAre(100_kmh, 100_kmh, 100_kmh, 40_kmh));
    EXPECT_THAT(speeds(approach.reversed()), testing::ElementsAre(40_kmh, 100_kmh, 25_kmh, 100_kmh));
    EXPECT_NEAR(line[approach.reversed()].limits[2].over.low.si(), approach_length - 300, 0.001);
}

// Verifies SR-D3.
TEST(Line, TurnsAGradientRoundButAssumesADescentBothWays) {
    LineData data = junction();
    data.tracks[0].gradients = {{{0_m, 500_m}, 6_permil}};
    const Line line{data};
    EXPECT_EQ(line[approach].gradients.at(0).gradient, 6_permil);
    EXPECT_EQ(line[approach].gradients.at(1).gradient, -10_permil);
    EXPECT_EQ(line[approach.reversed()].gradients.at(0).gradient, -10_permil);
    EXPECT_EQ(line[approach.reversed()].gradients.at(1).gradient, -6_permil);
}

TEST(Line, FindsPlacesAlongAPath) {
    const Line line{junction()};
    const Path path{{straight.reversed(), -100_m},
                    {approach.reversed(), line.length(straight.track) - 100_m}};
    EXPECT_NEAR(line.where(place_at(line, path, Metres{1.5 * approach_length - 100})).lon, 0.005, 1e-8);
    EXPECT_EQ(line.where(place_at(line, path, -500_m)), (GeoPoint{0, 0.02}));
    EXPECT_EQ(line.where(place_at(line, path, 9000_m)), (GeoPoint{0, 0}));
    EXPECT_NEAR(end_of(line, path.back()).si(), 2 * approach_length - 100, 0.001);
}

// Verifies SR-D1.
TEST(Line, RefusesDataThatContradictsItself) {
    const auto with = [](auto fault) {
        LineData data = junction();
        fault(data);
        return Line{data};
    };
    EXPECT_REFUSED(with([](auto& d) { d.signals[0].id = "N"; }), "signal \"N\": each signal needs an id");
    EXPECT_REFUSED(with([](auto& d) { d.signals[1].place.offset = 1114_m; }), "which is 1113.2 m long");
    EXPECT_REFUSED(with([](auto& d) { d.signals[1].unit = UnitIndex{1}; }), "by a trackside unit");
    EXPECT_REFUSED(with([](auto& d) { d.tracks[1].vertices.resize(1); }), "two or more");
    EXPECT_REFUSED(with([](auto& d) { d.tracks[1].vertices[0].at.lat = 91; }), "valid coordinates");
    EXPECT_REFUSED(with([](auto& d) { d.connections[0].to.track = TrackIndex{3}; }), "does not have");
    EXPECT_REFUSED(with([](auto& d) { d.connections[1].one_way = true; }), "connect them both ways");
    EXPECT_REFUSED(with([](auto& d) { d.points.push_back({"2", approach, branch, straight}); }), "keep one");
    const SpeedLimit backwards{{300_m, 200_m}, 25_kmh};
    EXPECT_REFUSED(with([&](auto& d) { d.tracks[0].limits = {backwards}; }), "swap its ends");
    const std::vector<Gradient> overlapping{{{0_m, 500_m}, 5_permil}, {{400_m, 600_m}, -9_permil}};
    EXPECT_REFUSED(with([&](auto& d) { d.tracks[0].gradients = overlapping; }), "before the last one ends");
}

// Verifies SR-D10.
TEST(Lineside, ReadsAsSafeWhatIsUnreportedOldOrOfTheWrongShape) {
    const Line line{junction()};
    const SignalIndex signal = *line.find_signal("N");
    const TracksideState clear{{{Aspect::clear}}, {PointPosition::left}};
    Lineside lineside{line, 5_s};
    EXPECT_EQ(lineside[signal].aspect, Aspect::stop);

    lineside.report(UnitIndex{0}, clear, Instant{});
    lineside.advance_to(Instant{} + 5_s);
    EXPECT_EQ(lineside[signal].aspect, Aspect::clear);
    EXPECT_EQ(lineside[PointIndex{0}], PointPosition::left);
    EXPECT_EQ(lineside[*line.find_signal("far")].aspect, Aspect::stop);

    lineside.advance_to(Instant{} + 5.001_s);
    EXPECT_EQ(lineside[signal].aspect, Aspect::stop);
    EXPECT_EQ(lineside[PointIndex{0}], PointPosition::no_end_position);

    lineside.report(UnitIndex{0}, clear, Instant{} + 5_s);
    lineside.report(UnitIndex{0}, {clear.signals, {}}, Instant{} + 5_s);
    EXPECT_EQ(lineside[signal].aspect, Aspect::stop);
}

// Verifies SR-K1.
TEST(Lineside, ReadsACrossingAsUnknownUnlessItIsFreshlyReported) {
    LineData data = junction();
    data.crossings = {{"road", {TrackIndex{0}, 50_m}}};
    data.watched_crossings = {{"LC", UnitIndex{0}, {{"road", 900_m, 0_m}}}};
    const Line line{data};
    const CrossingIndex crossing = line.find_crossing("LC").value();
    TracksideState state{{{}}, {{}}, {CrossingState::closed}};
    Lineside lineside{line, 5_s};
    EXPECT_EQ(lineside[crossing], CrossingState::unknown);
    lineside.report(UnitIndex{0}, state, Instant{});
    EXPECT_EQ(lineside[crossing], CrossingState::closed);
    lineside.advance_to(Instant{} + 5.001_s);
    EXPECT_EQ(lineside[crossing], CrossingState::unknown);

    lineside.report(UnitIndex{0}, state, Instant{} + 5_s);
    state.crossings.clear();
    lineside.report(UnitIndex{0}, state, Instant{} + 5_s);
    EXPECT_EQ(lineside[crossing], CrossingState::unknown);
}

}  // namespace
}  // namespace railward
