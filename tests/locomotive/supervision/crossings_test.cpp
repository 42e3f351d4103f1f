#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/heap/allocations.hpp"
#include "tests/support/rig/rig.hpp"

// The road is 10 m wide, and its middle lies at 3,000 m. Its approach sections begin at 1,800 and 3,900 m.
namespace railward::test::rig {
namespace {

using enum CrossingState;

constexpr Metres road = 2995_m;
/// Where the EPV opens at 20 m/s for a stop, as curves_test.cpp sums it.
constexpr Metres room = 464.3_m;

RigPlan with_crossing(const std::vector<Place>& places = {{approach, 3000_m}},
                      Metres approach_forward = 1200_m) {
    RigPlan plan;
    WatchedCrossing crossing{"LC", box};
    for (const Place& place : places) {
        plan.line.crossings.push_back({std::to_string(plan.line.crossings.size()), place});
        crossing.tracks.push_back({plan.line.crossings.back().id, approach_forward, 900_m});
    }
    plan.line.watched_crossings.push_back(crossing);
    return plan;
}

struct CrossingRig : Rig {
    explicit CrossingRig(CrossingState state, const RigPlan& plan = with_crossing()) : Rig(plan) {
        set(state);
    }

    void set(CrossingState state) { reported.crossings.assign(line.charge(box).crossings.size(), state); }
    std::string_view passage() const { return name_of(status().next_crossing.value().passage); }

    /// Expects that in no cycle up to there the train is restricted.
    void run_freely_to(Metres chainage) {
        while (front < chainage) {
            step();
            ASSERT_EQ(status().alert, Alert::none) << front.si();
            ASSERT_EQ(status().next_crossing.value_or(CrossingAhead{.passage = Passage::free}).passage,
                      Passage::free)
                << front.si();
        }
    }

    /// Where the front is when the crossing becomes a stop.
    double run_until_stop() {
        while (passage() != "stop" && front < 9000_m) {
            step();
        }
        return front.si();
    }

    void expect_stop(Metres chainage, Cause expected) {
        EXPECT_NEAR(run_until(Alert::emergency_brake).si(), (chainage - room).si(), 2.01);
        EXPECT_EQ(name_of(cause()), name_of(expected));
        EXPECT_EQ(status().reason->name, "LC");
    }
};

// Verifies SR-K1.
TEST(Crossings, OneThatDoesNotWorkIsAStopAtTheNearEdgeOfTheRoad) {
    for (const auto& [state, cause] : {std::pair{failed, Cause::crossing_failed},
                                       {out_of_use, Cause::crossing_out_of_use},
                                       {unknown, Cause::crossing_unknown}}) {
        CrossingRig rig{state};
        EXPECT_EQ(rig.place(1000_m, 20_mps).target->cause, cause);
        EXPECT_NEAR(rig.supervisor.margin_to(*rig.status().target).si(), 2995 - 1005 - 20 * 11.3 - 400 / 1.7,
                    0.1);
        rig.expect_stop(road, cause);
    }
}

// Verifies SR-K1.
TEST(Crossings, OneThatWasClosedButIsNoLongerHeardIsAStop) {
    CrossingRig rig{closed};
    rig.place(1900_m, 20_mps);
    EXPECT_THAT(rig.supervisor.outlook().units, testing::Contains(box));
    rig.box_is_heard = false;
    rig.expect_stop(road, Cause::crossing_unknown);
    EXPECT_EQ(rig.status().next_crossing->reporting, Reporting::expired);
}

// Verifies SR-K2.
TEST(Crossings, AHealthyOneNeverRestrictsWhereverTheTrainIsInItsIntervalAndHoweverOldTheReport) {
    for (const Speed speed : {1_mps, 10_mps, 33_mps}) {
        for (const Metres truly_ahead_by : {-150_m, 0_m, 150_m}) {
            for (const Seconds age : {0_s, 5.9_s}) {
                CrossingRig rig{open};
                rig.doubt_each_way = 150_m;
                rig.box_is_heard = false;
                rig.speed = speed;
                rig.front = 1000_m;
                // It detects the train 9 m late and 2.9 s late, and opens as the 200 m train clears the road.
                rig.distort = [&](position::Estimate& /*estimate*/) {
                    const Metres then = rig.front + truly_ahead_by - speed * age;
                    const Seconds alarm = (then - 1809_m) / speed - 2.9_s;
                    const CrossingState down = alarm < 20_s ? closing : closed;
                    rig.set(alarm < 0_s || then > 3205_m ? open : down);
                    rig.lineside.report(box, rig.reported, rig.now - age);
                };
                rig.run_freely_to(3600_m);
            }
        }
    }
}

// Verifies SR-K3.
TEST(Crossings, OneThatStaysOpenIsAStopThreeSecondsAfterTheTrainIsCertainlyInItsApproach) {
    CrossingRig rig{open};
    rig.place(1000_m, 20_mps);
    EXPECT_NEAR(rig.run_until_stop(), 1800 + 10 + 5 + 3 * 20, 4.01);
    rig.set(closing);
    EXPECT_EQ(rig.step().target->cause, Cause::crossing_not_closed) << "a late start earns no new trust";
    rig.expect_stop(road, Cause::crossing_not_closed);
}

// Verifies SR-K3.
TEST(Crossings, OneThatDoesNotFinishClosingIsAStopAfterItsTimeAndUntilItHas) {
    CrossingRig rig{closing};
    rig.place(1000_m, 20_mps);
    EXPECT_NEAR(rig.run_until_stop(), 1800 + 10 + 5 + 23 * 20, 4.01);
    rig.set(closed);
    rig.run_freely_to(2400_m);
    rig.set(open);
    EXPECT_EQ(rig.step().alert, Alert::warning) << "it opens again in front of the train";
}

// Verifies SR-K3.
TEST(Crossings, OneWithoutAnApproachSectionIsAStopUnlessItIsClosed) {
    for (const Metres length : {0_m, 15_m}) {
        CrossingRig rig{closed, with_crossing({{approach, 3000_m}}, length)};
        rig.place(500_m, 20_mps);
        rig.run_freely_to(600_m);
        rig.set(open);
        rig.expect_stop(road, Cause::crossing_not_closed);
    }
}

// Verifies SR-K3.
TEST(Crossings, ATrainThatRunsTailFirstIsTimedFromTheOtherApproach) {
    CrossingRig rig{open};
    rig.contacts->reverser = Reverser::reverse;
    rig.place(4200_m, -5_mps);
    EXPECT_NEAR(rig.run_until_stop(), 3900 + 200 - 10 - 5 - 3 * 5, 1.01);
}

// Verifies SR-K2.
TEST(Crossings, ATrainThatHasLeftTheApproachIsTimedAnew) {
    CrossingRig rig{open};
    rig.place(1900_m, 0_mps);
    EXPECT_EQ(rig.passage(), "stop");
    rig.place(1700_m, 20_mps);
    rig.run_freely_to(1870_m);
}

/// The road crosses the main track at 5,500 m. Its approach section begins at 4,300 m, before point 1.
RigPlan in_the_station(const std::vector<Place>& places, bool point_is_reported) {
    RigPlan plan = with_crossing(places);
    plan.line.points = {plan.line.points.front()};
    plan.line.points.front().diverging_speed.reset();
    plan.line.points.front().unit = point_is_reported ? std::optional{box} : std::nullopt;
    return plan;
}

// Verifies SR-K2 and SR-K3.
TEST(Crossings, ItIsDueOnlyWhenEveryWayOfTheTrainLeadsOverIt) {
    const auto stop_from = [](const RigPlan& plan) {
        CrossingRig rig{open, plan};
        rig.place(4200_m, 10_mps);
        return rig.run_until_stop();
    };
    EXPECT_NEAR(stop_from(in_the_station({{main_track, 500_m}}, true)), 4345, 2.01);
    EXPECT_NEAR(stop_from(in_the_station({{main_track, 500_m}, {loop, 500_m}}, false)), 4345, 2.01);
    EXPECT_NEAR(stop_from(in_the_station({{main_track, 500_m}}, false)), 4995 + 30, 2.01);
    EXPECT_NEAR(stop_from(in_the_station({{beyond, 100_m}}, false)), 4945, 2.01);

    RigPlan with_siding = in_the_station({{main_track, 500_m}}, false);
    with_siding.line.connections.pop_back();
    with_siding.line.tracks[slot(loop)] = straight_track("loop", 5000_m, 400_m);
    with_siding.line.signals.clear();
    EXPECT_NEAR(stop_from(with_siding), 4995 + 30, 2.01);
}

// Verifies SR-K1 and SR-K2.
TEST(Crossings, ATrainThatMayBeOnAnotherTrackIsNotDueButStopsForAFailure) {
    CrossingRig rig{open, in_the_station({{main_track, 900_m}}, false)};
    rig.distort = [&](position::Estimate& estimate) { estimate.hypotheses.push_back(rig.lying_on(loop)); };
    rig.place(5100_m, 10_mps);
    rig.run_freely_to(5250_m);
    rig.set(failed);
    EXPECT_EQ(rig.step().target->cause, Cause::crossing_failed);

    rig.set(open);
    rig.distort = [](position::Estimate& estimate) { estimate.state = position::State::unknown; };
    rig.run_freely_to(5400_m);
    rig.set(failed);
    EXPECT_EQ(rig.step().target->cause, Cause::crossing_failed);
}

// Verifies SR-S24 and SR-S25.
TEST(Crossings, AYardOfUnreportedPointsNeitherStallsTheCycleNorAllocates) {
    RigPlan plan = with_crossing({{TrackIndex{79}, 5_m}});
    plan.line.tracks = {straight_track("approach", 0_m, 5000_m)};
    plan.line.connections.clear();
    plan.line.points.clear();
    plan.line.signals.clear();
    for (std::uint32_t i = 1; i < 80; ++i) {
        plan.line.tracks.push_back(straight_track(std::to_string(i), 5000_m, 10_m));
        plan.line.connections.push_back({{TrackIndex{i - 1}}, {TrackIndex{i}}});
        if (i > 1) {
            plan.line.connections.push_back({{TrackIndex{i - 2}}, {TrackIndex{i}}});
        }
    }
    CrossingRig rig{open, plan};
    rig.place(4700_m, 1_mps);
    const std::size_t before = allocations();
    rig.run_for(10_s);
    rig.set(failed);
    rig.step();
    EXPECT_EQ(allocations(), before);
    EXPECT_EQ(rig.status().target->cause, Cause::crossing_failed);
}

// Verifies SR-K4.
TEST(Crossings, AfterAStopNearItTheCautionSpeedHoldsUntilTheFrontHasClearedTheRoad) {
    CrossingRig rig{failed};
    rig.place(road - 310_m, 0_mps);
    EXPECT_EQ(rig.passage(), "stop") << "too far away";
    rig.place(road - 200_m, 0.1_mps);
    EXPECT_EQ(rig.passage(), "stop") << "slow is not stopped";
    EXPECT_EQ(rig.stop().permitted, 20_kmh);
    EXPECT_EQ(rig.passage(), "caution");

    EXPECT_EQ(rig.place(road - 200_m, 26_kmh).alert, Alert::warning);
    EXPECT_EQ(rig.cause(), Cause::crossing_speed);
    rig.place(road - 200_m, 19_kmh);
    EXPECT_EQ(rig.run_to(3012_m).permitted, 20_kmh);
    EXPECT_EQ(rig.status().alert, Alert::none);
    EXPECT_EQ(rig.status().next_crossing->distance, 0_m);
    EXPECT_EQ(rig.run_to(3013.1_m).permitted, 120_kmh);
    EXPECT_FALSE(rig.status().next_crossing);
}

// Verifies SR-K4.
TEST(Crossings, NeitherShuntingNorAnOrderToPassAStopReplacesTheStop) {
    for (const Request request : {Request::start_shunting, Request::pass_stop}) {
        RigPlan plan = with_crossing();
        plan.line.signals[slot(signal_n)].place.offset = 2985_m;
        CrossingRig rig{out_of_use, plan};
        rig.show(signal_n, {});
        rig.place(2685_m, 0_mps);
        EXPECT_NE(rig.step(request).mode, Mode::full);
        rig.speed = 5_mps;
        EXPECT_NEAR(rig.run_until(Alert::emergency_brake).si(), 2995 - 5 * 11.3 - 25 / 1.7 - 3, 0.51);
        EXPECT_EQ(rig.cause(), Cause::crossing_out_of_use);
    }
}

// Verifies SR-K4.
TEST(Crossings, AStopCountsForOnePassageOnly) {
    CrossingRig rig{failed};
    rig.place(2900_m, 0_mps);
    rig.place(2300_m, 1_mps);
    EXPECT_EQ(rig.passage(), "stop");

    rig.place(2900_m, 0_mps);
    rig.place(3300_m, 1_mps);
    rig.contacts->reverser = Reverser::reverse;
    rig.place(3300_m, -1_mps);
    EXPECT_EQ(rig.passage(), "stop");
}

// Verifies SR-K5.
TEST(Crossings, OneThatOpensBehindTheTrainDoesNotBrakeItEvenIfTheIntervalWidensBackOverIt) {
    CrossingRig rig{closed};
    rig.doubt_each_way = 190_m;
    rig.place(1000_m, 30_mps);
    rig.run_freely_to(2810_m);
    rig.set(open);
    rig.run_freely_to(3000_m);
    rig.doubt_each_way = 5_m;
    rig.run_freely_to(3050_m);
    rig.doubt_each_way = 190_m;
    rig.run_freely_to(3500_m);
}

// Verifies SR-K5.
TEST(Crossings, ATrainThatStandsBeforeItAfterAllGoesByItsPresentState) {
    CrossingRig rig{closed};
    rig.doubt_each_way = 100_m;
    rig.place(2950_m, 5_mps);
    rig.set(open);
    rig.run_freely_to(2975_m);
    EXPECT_EQ(rig.stop().permitted, 20_kmh);
}

// Verifies SR-K1.
TEST(Crossings, OneThatStopsWorkingBrakesATrainWithAWideIntervalUntilItIsProbablyOnTheRoad) {
    for (const CrossingState state : {failed, out_of_use, unknown}) {
        for (const Metres short_by : {150_m, -5_m}) {
            CrossingRig rig{closed};
            rig.doubt_each_way = 190_m;
            rig.place(road - short_by, 20_mps);
            rig.set(state);
            EXPECT_EQ(rig.step().coils.hold_epv, short_by < 0_m) << name_of(state);
            EXPECT_EQ(rig.passage(), short_by < 0_m ? "free" : "stop") << name_of(state);
        }
    }
}

// Verifies SR-K5.
TEST(Crossings, OneThatOpensAsATrainMovesOffFromBeforeItOnlyLimitsThatTrain) {
    for (const CrossingState state : {open, failed, out_of_use}) {
        CrossingRig rig{closed};
        rig.place(2900_m, 0_mps);
        rig.run_for(60_s);
        rig.place(2960_m, 18_kmh);
        rig.set(state);
        EXPECT_EQ(rig.step().permitted, 20_kmh);
        EXPECT_EQ(rig.run_to(3100_m).alert, Alert::none);
    }
}

// Verifies SR-K5.
TEST(Crossings, AShunterThatTurnsBackBeyondTheOpenedRoadIsToldBeforeHeMoves) {
    CrossingRig rig{closed};
    rig.place(2900_m, 5_mps);
    rig.run_to(3240_m);
    rig.set(open);
    rig.stop();
    rig.contacts->reverser = Reverser::reverse;
    EXPECT_EQ(rig.step().permitted, 20_kmh);
    rig.speed = -5_mps;
    EXPECT_EQ(rig.run_to(3100_m).alert, Alert::none);
}

// Verifies SR-K1 and SR-K4.
TEST(Crossings, AFailureTooLateToStopForBrakesAtOnceAlsoATrainThatHadStoppedAndSpedUp) {
    CrossingRig rig{closed};
    rig.place(2750_m, 0_mps);
    rig.place(2950_m, 26_kmh);
    rig.set(failed);
    EXPECT_FALSE(rig.step().coils.hold_epv);
    rig.run_to(3000_m);
    EXPECT_EQ(rig.passage(), "stop");
    EXPECT_EQ(rig.run_to(3100_m).mode, Mode::full) << "the driver is not at fault, so it is no trip";
}

// Verifies SR-K6.
TEST(Crossings, TheSecondChannelStopsTheTrainIfTheFirstOverratesTheBrakes) {
    RigPlan plan = with_crossing();
    plan.model = [](TrainData train) {
        train.brakes = GammaBrakes{2_mps2, 0.8_mps2, 3_s, 3_s};
        return braking::make_model(train);
    };
    CrossingRig rig{failed, plan};
    rig.place(1000_m, 20_mps);
    EXPECT_NEAR(rig.run_until(Alert::emergency_brake).si(), 2995 - 20 * 11 - 20 * 20 / 1.7, 2.01);
    EXPECT_EQ(rig.cause(), Cause::second_channel);
    EXPECT_EQ(rig.status().reason->name, "LC");
}

TEST(Crossings, TheDriverIsShownTheNearestThatRestrictsHimOrElseTheNearest) {
    RigPlan plan = with_crossing();
    plan.line.crossings.push_back({"near", {approach, 2500_m}});
    plan.line.crossings.push_back({"far", {beyond, 19000_m}});
    plan.line.watched_crossings.push_back({"near", box, {{"near", 900_m, 900_m}}});
    plan.line.watched_crossings.push_back({"far", box, {{"far", 900_m, 900_m}}});
    CrossingRig rig{closed, plan};
    rig.reported.crossings = {closed, closed, failed};
    EXPECT_NEAR(rig.place(2200_m, 1_mps).next_crossing->distance.si(), 295, 0.01);
    rig.reported.crossings = {failed, closed, failed};
    EXPECT_EQ(rig.step().next_crossing->crossing, CrossingIndex{0});
    EXPECT_EQ(rig.status().next_crossing->state, failed);
    EXPECT_FALSE(rig.place(4500_m, 1_mps).next_crossing);
}

// Verifies SR-S2 and SR-S25.
TEST(Outlook, ACrossingCountsAtItsWorstOnAnyTrackAndOneThatDoesNotFitEndsTheKnownTrack) {
    Outlook outlook;
    outlook.begin(10000_m, 100_kmh);
    const auto add = [&](std::uint32_t index, Metres distance, Metres approach_length) {
        outlook.add(
            CrossingSighting{CrossingIndex{index}, distance, distance, approach_length, distance < 0_m});
    };
    add(0, -90_m, 900_m);
    add(0, 50_m, 900_m);
    add(0, -80_m, 0_m);
    add(0, 60_m, 700_m);
    EXPECT_EQ(outlook.crossings.at(0).distance, 50_m);
    EXPECT_EQ(outlook.crossings.at(0).approach, 700_m);

    for (std::uint32_t i = 1; i <= Outlook::most_crossings; ++i) {
        add(i, -100_m, 900_m);
    }
    EXPECT_EQ(outlook.horizon, 10000_m);
    add(100, 400_m, 900_m);
    EXPECT_EQ(outlook.horizon, 400_m);
}

}  // namespace
}  // namespace railward::test::rig
