#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "locomotive/supervision/lookahead.hpp"
#include "tests/support/rig/rig.hpp"

namespace railward::test::rig {
namespace {

Outlook empty_outlook() {
    Outlook outlook;
    outlook.begin(10000_m, 100_kmh);
    return outlook;
}

// Verifies SR-S25.
TEST(Outlook, TheKnownTrackEndsBeforeATargetOrASignalThatDoesNotFit) {
    Outlook outlook = empty_outlook();
    for (std::size_t i = 0; i < Outlook::most_targets; ++i) {
        outlook.add(Target{Cause::line_speed, {}, 100_m, 50_kmh});
    }
    EXPECT_EQ(outlook.horizon, 10000_m);
    outlook.add(Target{Cause::line_speed, {}, 700_m, 50_kmh});
    EXPECT_EQ(outlook.horizon, 700_m);

    for (std::uint32_t i = 0; i < Outlook::most_signals; ++i) {
        outlook.add(Sighting{SignalIndex{i}, {100_m, 110_m}});
        outlook.listen_to(UnitIndex{i});
    }
    outlook.add(Sighting{SignalIndex{1000}, {-30_m, -20_m}});
    EXPECT_EQ(outlook.horizon, 700_m);
    outlook.add(Sighting{SignalIndex{1001}, {400_m, 410_m}});
    EXPECT_EQ(outlook.horizon, 400_m);
    EXPECT_EQ(outlook.units.front(), UnitIndex{0});
}

// Verifies SR-S2.
TEST(Outlook, ASignalIsPassedOnlyWhenItIsSoOnEveryTrack) {
    Outlook outlook = empty_outlook();
    outlook.add(Sighting{signal_n, {-30_m, -20_m}});
    outlook.add(Sighting{signal_n, {5_m, 15_m}});
    outlook.add(Sighting{signal_n, {-50_m, -40_m}});
    outlook.add(Sighting{signal_n, {2_m, 12_m}});
    EXPECT_EQ(outlook.signals.at(0).distance, (Stretch{2_m, 15_m}));
}

// Verifies SR-H9.
TEST(Outlook, KeepsTheNearestRadioHoleInWhicheverOrderTheTracksAreSurveyed) {
    Outlook outlook = empty_outlook();
    outlook.add(HoleSighting{"Tunnel", {900_m, 1000_m}});
    outlook.add(HoleSighting{"Cutting", {300_m, 400_m}});
    outlook.add(HoleSighting{"Cutting", {200_m, 298_m}});
    outlook.add(HoleSighting{"Cutting", {410_m, 500_m}});
    outlook.add(HoleSighting{"Bridge", {400_m, 450_m}});
    const HoleSighting& hole = outlook.radio_hole.value();
    EXPECT_EQ(hole.name, "Cutting");
    EXPECT_EQ(hole.over.low, 200_m);
    EXPECT_EQ(hole.over.high, 400_m);
}

TEST(Outlook, TheDriverIsShownTheFourNearestPoints) {
    Outlook outlook = empty_outlook();
    for (const std::uint32_t i : {5U, 3U, 3U, 6U, 1U, 7U, 2U}) {
        outlook.add(PointAhead{PointIndex{i}, 100_m * i});
    }
    std::vector<std::size_t> shown;
    for (const PointAhead& point : outlook.points) {
        shown.push_back(slot(point.point));
    }
    EXPECT_THAT(shown, testing::ElementsAre(1, 2, 3, 5));
}

// Verifies SR-S2.
TEST(GradientEnvelope, TakesTheLowestOfAllTracksAtEachPlace) {
    GradientEnvelope envelope;
    envelope.include({0_m, 1000_m}, 2_permil);
    envelope.include({1000_m, 2000_m}, 2_permil);
    envelope.include({500_m, 1500_m}, -3_permil);
    envelope.include({0_m, 700_m}, 5_permil);
    const braking::GradientProfile profile = envelope.profile();
    EXPECT_EQ(profile.changes().size(), 3);
    EXPECT_EQ(profile.lowest({0_m, 499_m}), 2_permil);
    EXPECT_EQ(profile.mean({500_m, 1500_m}), -3_permil);
    EXPECT_EQ(profile.lowest({1501_m, 9000_m}), 2_permil);
}

// Verifies SR-S25.
TEST(GradientEnvelope, LosesNoDescentWhenItIsFull) {
    GradientEnvelope envelope;
    for (int i = 0; i < 400; ++i) {
        envelope.include({10_m * i, 10_m * (i + 1)}, {i % 2 == 0 ? 1.0 : 2.0});
    }
    envelope.include({13_m, 14_m}, -7_permil);
    envelope.include({3500_m, 3510_m}, -9_permil);
    EXPECT_EQ(envelope.profile().lowest({13.2_m, 13.8_m}), -7_permil);
    EXPECT_EQ(envelope.profile().lowest({3502_m, 3508_m}), -9_permil);
}

// Verifies SR-S25.
TEST(Lookahead, MoreTracksThanItCanFollowEndInAStop) {
    RigPlan plan;
    plan.line = {.assumed_limit = 160_kmh, .units = {{"box"}}};
    plan.line.tracks.push_back(straight_track("approach", 0_m, 5000_m));
    for (std::uint32_t i = 1; i <= 300; ++i) {
        plan.line.tracks.push_back(straight_track(std::to_string(i), 5000_m + 2_m * (i - 1), 2_m));
        plan.line.connections.push_back({{TrackIndex{i - 1}}, {TrackIndex{i}}});
    }
    Rig rig{plan};
    const Target target = rig.place(4500_m, 0_mps).target.value();
    EXPECT_EQ(target.cause, Cause::unexplored_track);
    EXPECT_NEAR(target.distance.si(), 495 + 2.0 * Lookahead::most_tracks, 0.01);
}

// Verifies SR-S2.
TEST(Lookahead, TheShorterOfTwoWaysToATargetCounts) {
    RigPlan plan;
    plan.line.tracks[slot(main_track)] = straight_track("main", 5000_m, 1300_m);
    plan.line.points.clear();
    Rig rig{plan};
    rig.show(signal_b, {});
    EXPECT_NEAR(rig.place(4500_m, 0_mps).target->distance.si(), 8000 - 4505, 0.01);
}

TEST(Lookahead, TheNearestSignalOfAnyWayIsTheOneShown) {
    RigPlan plan;
    plan.line.signals[slot(signal_n2)].place.offset = 700_m;
    Rig rig{plan};
    rig.lay(point_1, PointPosition::no_end_position);
    EXPECT_EQ(rig.place(4500_m, 0_mps).next_signal->signal, signal_n2);
}

// Verifies SR-S3.
TEST(Lookahead, TrackUnderTheTrainThatIsNotKnownIsTakenForADescent) {
    Rig rig;
    rig.distort = [](position::Estimate& estimate) {
        Path& path = estimate.hypotheses.front().path;
        path.erase(path.begin());
    };
    rig.place(5100_m, 10_mps);
    EXPECT_GT(rig.supervisor.stopping_distance().si(), 10 * 11.3 + 100 / 1.7 + 20);
    rig.place(5300_m, 10_mps);
    EXPECT_NEAR(rig.supervisor.stopping_distance().si(), 10 * 11.3 + 100 / 1.7, 0.01);
}

}  // namespace
}  // namespace railward::test::rig
