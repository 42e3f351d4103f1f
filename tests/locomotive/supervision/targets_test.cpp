#include <gtest/gtest.h>

#include "tests/support/rig/rig.hpp"

namespace railward::test::rig {
namespace {

using telegram::OrderKind;

/// Where the EPV opens at 20 m/s for a stop, as curves_test.cpp sums it.
constexpr Metres room = 464.3_m;

/// Runs at 20 m/s, and expects the EPV to open for a stop at `chainage`.
void expect_stop(Rig& rig, Metres chainage, Cause cause) {
    rig.place(chainage - 900_m, 20_mps);
    EXPECT_NEAR(rig.run_until(Alert::emergency_brake).si(), (chainage - room).si(), 2.01);
    EXPECT_EQ(name_of(rig.cause()), name_of(cause));
}

// Verifies SR-S6.
TEST(Signals, DarkAndExpiredAreStop) {
    Rig dark;
    dark.show(signal_n, {Aspect::dark});
    expect_stop(dark, 4000_m, Cause::signal_dark);

    Rig unheard;
    EXPECT_EQ(unheard.step().next_signal->reporting, Reporting::fresh);
    unheard.box_is_heard = false;
    expect_stop(unheard, 4000_m, Cause::signal_expired);
    EXPECT_EQ(unheard.status().next_signal->reporting, Reporting::expired);
    EXPECT_EQ(unheard.status().next_signal->state.aspect, Aspect::stop);
}

// Verifies SR-S6.
TEST(Signals, OneThatDropsIsAnsweredInTheSameCycleAndOneThatClearsEndsTheWarning) {
    Rig rig;
    EXPECT_EQ(rig.place(3400_m, 20_mps).alert, Alert::none);
    rig.show(signal_n, {});
    EXPECT_EQ(rig.step().alert, Alert::warning);
    rig.show(signal_n, {Aspect::caution});
    EXPECT_EQ(rig.step().alert, Alert::none);
    rig.run_to(3700_m);
    rig.show(signal_n, {});
    EXPECT_FALSE(rig.step().coils.hold_epv);
}

// Verifies SR-S7.
TEST(Signals, OneThatThisTrainReturnsToStopDoesNotBrakeIt) {
    for (const Metres true_front_ahead_by : {-60_m, 0_m, 60_m}) {
        Rig rig;
        rig.doubt_each_way = 60_m;
        rig.place(3500_m, 30_mps);
        rig.run_to(4000_m - true_front_ahead_by - 4_m);
        rig.show(signal_n, {});
        EXPECT_EQ(rig.run_to(4400_m).alert, Alert::none) << true_front_ahead_by.si();
        EXPECT_EQ(rig.status().mode, Mode::full);
    }
}

// Verifies SR-S7.
TEST(Signals, OneThatDropsInTheVeryCycleInWhichTheFrontMayHaveReachedItWasTaken) {
    Rig rig;
    rig.place(3991_m, 30_mps);
    rig.show(signal_n, {});
    EXPECT_EQ(rig.run_to(4100_m).alert, Alert::none);
}

// Verifies SR-S7.
TEST(Signals, OneThatIsPassedStaysSoWhenTheIntervalWidensBackOverIt) {
    Rig rig;
    rig.place(3990_m, 2_mps);
    rig.run_to(4006_m);
    rig.show(signal_n, {});
    rig.doubt_each_way = 20_m;
    EXPECT_EQ(rig.run_to(4100_m).alert, Alert::none);
}

// Verifies SR-S7.
TEST(Signals, OneThatTurnsOutToBeStillAheadIsObeyed) {
    Rig rig;
    rig.doubt_each_way = 200_m;
    rig.place(3810_m, 10_mps);
    rig.show(signal_n, {});
    EXPECT_EQ(rig.step().alert, Alert::none);
    rig.doubt_each_way = 20_m;
    EXPECT_EQ(rig.step().alert, Alert::emergency_brake);
}

// Verifies SR-S7.
TEST(Signals, ATrainThatStandsBeforeOneAfterAllMustObeyItsNewAspect) {
    Rig rig;
    rig.doubt_each_way = 30_m;
    rig.place(3900_m, 5_mps);
    rig.run_to(3985_m);
    rig.show(signal_n, {});
    EXPECT_EQ(rig.stop().permitted, 0_mps);

    Rig just_past;
    just_past.place(3990_m, 2_mps);
    just_past.run_to(4002_m);
    just_past.show(signal_n, {});
    EXPECT_EQ(just_past.stop().permitted, 120_kmh);
}

// Verifies SR-S8.
TEST(Signals, AnAspectsSpeedHoldsUntilTheTailHasClearedTheNextSignal) {
    Rig rig;
    rig.show(signal_n, {Aspect::clear, 50_kmh});
    EXPECT_EQ(rig.place(3000_m, 50_kmh).target->cause, Cause::signal_speed);
    EXPECT_EQ(rig.run_to(4000_m).permitted, 50_kmh);
    rig.show(signal_n, {});
    EXPECT_EQ(rig.run_to(5900_m + 200_m).permitted, 50_kmh);
    EXPECT_EQ(rig.run_to(5900_m + 220_m).permitted, 120_kmh);
    EXPECT_EQ(rig.status().alert, Alert::none);
}

// Verifies SR-S8.
TEST(Signals, OneThatMayNotHaveBeenThisTrainsLiftsNothing) {
    RigPlan plan;
    plan.line.signals.clear();
    for (int i = 0; i < 7; ++i) {
        const std::string id = std::to_string(i);
        plan.line.signals.push_back({id, id, {approach, 2100_m + 100_m * i}, Directions::forward, box});
    }
    Rig rig{plan};
    rig.reported.signals = {{Aspect::clear, 90_kmh}, {Aspect::clear, 80_kmh}, {Aspect::clear, 80_kmh},
                            {Aspect::clear, 70_kmh}, {Aspect::clear, 50_kmh}, {Aspect::clear, 60_kmh},
                            {Aspect::clear}};
    rig.distort = [](position::Estimate& estimate) { estimate.state = position::State::ambiguous; };
    rig.place(2000_m, 40_kmh);
    EXPECT_EQ(rig.run_to(3500_m).permitted, 50_kmh);
}

// Verifies SR-S8.
TEST(Signals, AnAspectsSpeedOutlastsTheLossOfThePosition) {
    Rig rig;
    rig.show(signal_n, {Aspect::clear, 25_kmh});
    rig.place(3990_m, 20_kmh);
    rig.run_to(4000_m);
    rig.distort = [](position::Estimate& estimate) { estimate = {.motion = estimate.motion}; };
    EXPECT_EQ(rig.run_for(5_s).permitted, 25_kmh);

    Rig before_it;
    before_it.show(signal_n, {Aspect::clear, 25_kmh});
    before_it.place(3950_m, 20_kmh);
    before_it.distort = rig.distort;
    EXPECT_EQ(before_it.step().permitted, 40_kmh);
}

// Verifies SR-S16.
TEST(Signals, OneWithoutAUnitIsAnnouncedAndLeftToTheDriver) {
    Rig rig;
    const SignalAhead next = rig.place(9000_m, 30_mps).next_signal.value();
    EXPECT_EQ(next.signal, signal_u);
    EXPECT_EQ(next.reporting, Reporting::unsupervised);
    EXPECT_NEAR(next.distance.si(), 1000, 0.01);
    EXPECT_EQ(rig.run_to(10500_m).alert, Alert::none);
    EXPECT_FALSE(rig.status().next_signal);
}

// Verifies SR-S10.
TEST(Points, OneThatIsNotSetForTheMoveIsAStop) {
    for (const PointPosition position : {PointPosition::no_end_position, PointPosition::trailed}) {
        Rig rig;
        rig.lay(point_1, position);
        expect_stop(rig, 5000_m, Cause::point_not_set);
    }
    Rig against;
    against.lay(point_2, PointPosition::left);
    expect_stop(against, 6000_m, Cause::point_against);
    EXPECT_EQ(against.status().reason->name, "2");
}

// Verifies SR-S10.
TEST(Points, TheyAreFollowedToTheNextSignalAndTheirCurveIsTakenSlowly) {
    Rig rig;
    rig.show(signal_n2, {});
    const Status& straight = rig.place(4500_m, 40_kmh);
    EXPECT_EQ(straight.next_signal->signal, signal_n1);
    EXPECT_EQ(straight.permitted, 120_kmh);
    ASSERT_EQ(straight.next_points.size(), 2);
    EXPECT_NEAR(straight.next_points[0].distance.si(), 500, 0.01);
    EXPECT_TRUE(straight.next_points[0].facing);
    EXPECT_FALSE(straight.next_points[1].facing);

    rig.lay(point_1, PointPosition::right);
    rig.via = loop;
    EXPECT_EQ(rig.step().next_signal->signal, signal_n2);
    EXPECT_EQ(rig.status().target->cause, Cause::diverging_route);
    EXPECT_EQ(rig.run_to(5235_m).permitted, 40_kmh);
    EXPECT_GT(rig.run_to(5245_m).permitted, 55_kmh);
}

// Verifies SR-S2.
TEST(Points, BothWaysAreProtectedFromOneThatHasNoUnit) {
    RigPlan plan;
    for (Point& point : plan.line.points) {
        point.unit.reset();
        point.diverging_speed.reset();
    }
    Rig rig{plan};
    rig.show(signal_n2, {});
    EXPECT_EQ(rig.place(4500_m, 0_mps).next_points[0].reporting, Reporting::unsupervised);
    rig.distort = [&](position::Estimate& estimate) { estimate.hypotheses.push_back(rig.lying_on(loop)); };
    expect_stop(rig, 5900_m, Cause::signal_at_stop);
    EXPECT_EQ(rig.status().reason->name, "N2");
}

// Verifies SR-S5.
TEST(LineEnds, ABufferStopAndTheEndOfTheMapAreStops) {
    RigPlan plan;
    plan.line.buffer_stops = {{"behind", {approach, 10_m}}, {"ahead", {beyond, 9000_m}}};
    Rig buffered{plan};
    EXPECT_EQ(buffered.place(212_m, 0_mps).permitted, 120_kmh);
    expect_stop(buffered, 15000_m, Cause::buffer_stop);

    Rig open_ended;
    expect_stop(open_ended, 26000_m, Cause::end_of_line);

    RigPlan replaying;
    replaying.settings.line_ends = false;
    EXPECT_EQ(Rig{replaying}.place(25900_m, 20_mps).alert, Alert::none);
}

// Verifies SR-S9.
TEST(Limits, OneHoldsUntilTheTailHasSurelyClearedIt) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{2500_m, 2501_m}, 30_kmh}};
    Rig rig{plan};
    rig.place(2400_m, 30_kmh);
    EXPECT_EQ(rig.run_to(2501_m + 204_m).permitted, 30_kmh);
    EXPECT_EQ(rig.run_to(2501_m + 206_m).permitted, 120_kmh);
}

// Verifies SR-S9.
TEST(Limits, TheCeilingHasTheMarginsOfEtcs) {
    RigPlan plan;
    plan.train.max_speed = 80_kmh;
    plan.train.service_brake_command = true;
    Rig rig{plan};
    const std::vector<std::pair<Speed, Alert>> steps{
        {80.5_kmh, Alert::none},          {83.9_kmh, Alert::overspeed},      {84.1_kmh, Alert::warning},
        {83.1_kmh, Alert::warning},       {82.9_kmh, Alert::overspeed},      {80.5_kmh, Alert::overspeed},
        {85.6_kmh, Alert::service_brake}, {80.5_kmh, Alert::service_brake},  {79.9_kmh, Alert::none},
        {87.4_kmh, Alert::service_brake}, {87.6_kmh, Alert::emergency_brake}};
    for (const auto& [speed, alert] : steps) {
        EXPECT_EQ(name_of(rig.place(2000_m, speed).alert), name_of(alert)) << to_kmh(speed);
    }
    EXPECT_EQ(rig.cause(), Cause::train_speed);
}

// Verifies SR-S2, SR-S9.
TEST(Limits, TheCeilingForeseesAccelerationAndDistrustsADoubtfulSpeed) {
    Rig rig;
    rig.place(500_m, 119_kmh);
    rig.acceleration = 0.3_mps2;
    rig.run_until(Alert::warning);
    EXPECT_NEAR(to_kmh(rig.speed), 120, 0.11);
    EXPECT_NEAR(rig.status().countdown.value().si(), 8.25 / 3.6 / 0.3, 0.11);

    Rig sliding;
    sliding.distort = [](position::Estimate& estimate) { estimate.motion.speed_bounds.high = 134_kmh; };
    EXPECT_EQ(sliding.place(500_m, 100_kmh).alert, Alert::emergency_brake);
}

telegram::TrainReport train_on(DirectedTrack on, Stretch offsets, Speed speed = 0_mps,
                               Metres stops_in = 0_m) {
    return {.occupies = {{on, offsets}}, .speed = speed, .stopping_distance = stops_in};
}

// Verifies SR-S11.
TEST(OtherTrains, TheTailOfOneAheadIsAStopThoughItFallsSilentOrLosesItsPosition) {
    Rig rig;
    rig.traffic.report(rig.now, other_train, train_on({beyond}, {6000_m, 6400_m}, 10_mps, 200_m), rig.now);
    rig.run_for(100_s);
    rig.traffic.report(rig.now, other_train, {}, rig.now);
    expect_stop(rig, 12000_m, Cause::train_ahead);
    EXPECT_EQ(rig.status().reason->name, "other");
}

// Verifies SR-S11.
TEST(OtherTrains, OneOnTheNextTrackOrBehindIsNoTarget) {
    Rig rig;
    rig.traffic.report(rig.now, other_train, train_on({loop, Direction::backward}, {100_m, 800_m}), rig.now);
    EXPECT_EQ(rig.place(4900_m, 30_mps).permitted, 120_kmh);
    rig.traffic.report(rig.now, other_train, train_on({approach}, {4000_m, 4600_m}), rig.now);
    EXPECT_EQ(rig.step().permitted, 120_kmh);
}

// Verifies SR-S11.
TEST(OtherTrains, OneThatIsRoutedIntoTheLoopToCrossIsNoTarget) {
    Rig rig;
    rig.show(signal_n1, {});
    rig.lay(point_2, PointPosition::left);
    rig.traffic.report(rig.now, other_train,
                       train_on({beyond, Direction::backward}, {100_m, 600_m}, 11_mps, 800_m), rig.now);
    EXPECT_EQ(rig.place(5200_m, 40_kmh).alert, Alert::none);
    EXPECT_EQ(rig.status().target->name, "N1");
}

// Verifies SR-S11.
TEST(OtherTrains, AnOncomingOneKeepsItsOwnRoomToStopAndComesOnUnheard) {
    const DirectedTrack towards_us{beyond, Direction::backward};
    Rig rig;
    rig.place(12000_m, 20_mps);
    rig.traffic.report(rig.now, other_train, train_on(towards_us, {9000_m, 9300_m}, 10_mps, 300_m), rig.now);
    const Instant heard = rig.now;
    const double closes_in = (15000 - 300 - 50 - room.si() - 12005) / (20 + 10);
    rig.run_until(Alert::overspeed);
    EXPECT_LT((rig.now - heard).si(), closes_in - 25);
    rig.run_until(Alert::warning);
    EXPECT_NEAR((rig.now - heard).si(), closes_in - 10, 0.11);
    rig.run_until(Alert::emergency_brake);
    EXPECT_NEAR((rig.now - heard).si(), closes_in, 0.11);
    EXPECT_EQ(rig.cause(), Cause::oncoming_train);

    Rig facing_a_standing_one;
    facing_a_standing_one.traffic.report(rig.now, other_train, train_on(towards_us, {9000_m, 9300_m}),
                                         Instant{});
    expect_stop(facing_a_standing_one, 15000_m, Cause::oncoming_train);
}

// Verifies SR-S11.
TEST(OtherTrains, AReportOfUnprovenAgeMovesNoTrainOutOfTheWay) {
    RigPlan plan;
    plan.line.units.push_back({"third", Role::train});
    Rig rig{plan};
    const auto nearest_tail = [&rig] { return rig.stop().target->distance + 2005_m; };
    rig.traffic.report(rig.now, UnitIndex{2}, train_on({approach}, {4800_m, 4900_m}), rig.now);
    rig.traffic.report(rig.now, other_train, train_on({approach}, {3000_m, 3100_m}), rig.now);
    rig.traffic.report(rig.now, other_train, train_on({approach}, {3500_m, 3600_m}), std::nullopt);
    EXPECT_NEAR(nearest_tail().si(), 3000, 0.01);
    rig.traffic.report(rig.now, other_train, train_on({approach}, {2500_m, 2600_m}), std::nullopt);
    EXPECT_NEAR(nearest_tail().si(), 2500, 0.01);
    rig.traffic.report(rig.now, other_train, train_on({approach}, {3500_m, 3600_m}), rig.now);
    EXPECT_NEAR(nearest_tail().si(), 3500, 0.01);

    rig.traffic.remove_if_silent(rig.now + 29_s, "other");
    EXPECT_NEAR(nearest_tail().si(), 3500, 0.01);
    rig.traffic.remove_if_silent(rig.now + 31_s, "other");
    EXPECT_NEAR(nearest_tail().si(), 4800, 0.01);
}

// Verifies SR-S12.
TEST(Orders, AZoneIsALimitOrAStop) {
    const std::vector<telegram::ZonePart> zone{{approach, {3000_m, 3300_m}}};
    for (const auto& [kind, cause] : {std::pair{OrderKind::speed_limit, Cause::temporary_limit},
                                      {OrderKind::work_zone, Cause::work_zone}}) {
        Rig rig{RigPlan{}.with_dispatcher()};
        rig.order({{1, kind, zone, 25_kmh}});
        EXPECT_EQ(rig.place(2800_m, 25_kmh).target->cause, cause);
        EXPECT_EQ(rig.place(3500_m, 25_kmh).permitted, 25_kmh);
        EXPECT_EQ(rig.place(3510_m, 25_kmh).permitted, 120_kmh);
    }
    for (const auto& [kind, cause] :
         {std::pair{OrderKind::work_zone, Cause::work_zone}, {OrderKind::remote_stop, Cause::remote_stop}}) {
        Rig rig{RigPlan{}.with_dispatcher()};
        rig.order({{1, kind, zone}});
        expect_stop(rig, 3000_m, cause);
    }
}

// Verifies SR-S12.
TEST(Orders, ARemoteStopHoldsTheTrainsThatItNamesUntilItIsLifted) {
    const std::vector<telegram::ZonePart> here{{approach, {1850_m, 1900_m}}};
    const auto brakes = [](const telegram::Order& order) {
        Rig rig{RigPlan{}.with_dispatcher()};
        rig.order({order});
        return !rig.step().coils.hold_epv;
    };
    EXPECT_TRUE(brakes({.kind = OrderKind::remote_stop}));
    EXPECT_TRUE(brakes({.kind = OrderKind::remote_stop, .zone = here}));
    EXPECT_TRUE(brakes({.kind = OrderKind::remote_stop, .train = "own"}));
    EXPECT_FALSE(brakes({.kind = OrderKind::remote_stop, .zone = here, .train = "other"}));
    EXPECT_FALSE(brakes({.kind = OrderKind::remote_stop, .zone = {{loop, {0_m, 900_m}}}}));

    Rig rig{RigPlan{}.with_dispatcher()};
    rig.order({{1, OrderKind::remote_stop}});
    rig.step();
    EXPECT_FALSE(rig.step(Request::acknowledge).coils.hold_epv);
    EXPECT_FALSE(rig.status().awaits_acknowledgement);
    rig.order({});
    EXPECT_FALSE(rig.step().coils.hold_epv);
    EXPECT_TRUE(rig.step(Request::acknowledge).coils.hold_epv);
}

// Verifies SR-S13.
TEST(Orders, AListOfUnprovenAgeCanAddAnOrderButLiftNone) {
    Rig rig{RigPlan{}.with_dispatcher()};
    const telegram::Order limit{1, OrderKind::speed_limit, {{approach, {0_m, 3000_m}}}, 60_kmh};
    const telegram::Order lower{2, OrderKind::speed_limit, {{approach, {0_m, 3000_m}}}, 30_kmh};
    rig.order({limit});
    rig.orders.report(desk, {2, {}}, std::nullopt);
    rig.orders.report(box, {9, {}}, rig.now);
    EXPECT_EQ(rig.step().permitted, 60_kmh);
    rig.orders.report(desk, {3, {lower, {.kind = OrderKind::train_removed, .train = "other"}}}, std::nullopt);
    rig.orders.report(desk, {2, {}}, std::nullopt);
    EXPECT_EQ(rig.step().permitted, 30_kmh);
    EXPECT_EQ(rig.orders.all().size(), 2);
    rig.order({});
    EXPECT_EQ(rig.step().permitted, 120_kmh);
}

// Verifies SR-S13.
TEST(Orders, ADispatcherWhoIsNotHeardIsNoticedAndSlowsTheTrainWithoutASuddenBrake) {
    Rig rig{RigPlan{}.with_dispatcher()};
    EXPECT_TRUE(rig.step().orders_overdue);
    EXPECT_EQ(rig.status().permitted, 40_kmh);
    rig.order({});
    rig.place(11000_m, 30_mps);
    EXPECT_FALSE(rig.run_for(59.5_s).orders_overdue);
    EXPECT_TRUE(rig.run_for(0.6_s).orders_overdue);
    EXPECT_EQ(rig.status().alert, Alert::none);
    const Instant told = rig.now;
    rig.run_until(Alert::emergency_brake);
    EXPECT_GT(rig.now - told, 14_s);
    EXPECT_EQ(rig.cause(), Cause::orders_overdue);
}

// Verifies SR-H9.
TEST(RadioHoles, AreAnnouncedAMinuteAndTwoKilometresAheadUntilTheFrontLeavesThem) {
    RigPlan plan;
    plan.line.radio_holes = {{"Cutting", approach, {4800_m, 4999_m}},
                             {"Cutting", main_track, {0_m, 300_m}},
                             {"Cutting", beyond, {1000_m, 1100_m}}};
    Rig rig{plan};
    EXPECT_FALSE(rig.place(790_m, 20_mps).radio_hole) << "120 km/h is 2 km a minute";
    const RadioHoleAhead ahead = rig.place(810_m, 20_mps).radio_hole.value();
    EXPECT_EQ(ahead.name, "Cutting");
    EXPECT_NEAR(ahead.distance.si(), 3990, 0.1);
    EXPECT_NEAR(ahead.length.si(), 500, 0.1);

    const Status& inside = rig.run_to(5099_m);
    EXPECT_EQ(inside.radio_hole.value().distance, 0_m);
    EXPECT_NEAR(inside.radio_hole.value().length.si(), 200, 0.1);
    EXPECT_EQ(inside.permitted, 120_kmh);
    EXPECT_NEAR(rig.run_to(5301_m).radio_hole.value().distance.si(), 1698, 0.1);
}

// Verifies SR-H9.
TEST(RadioHoles, TheNearestOnAnyWayThatTheTrainMayTakeIsShownAndExcusesNothing) {
    RigPlan plan;
    plan.line.radio_holes = {{"Main", main_track, {500_m, 600_m}},
                             {"Loop", loop, {100_m, 200_m}},
                             {"Beyond", beyond, {0_m, 100_m}}};
    Rig rig{plan};
    EXPECT_EQ(rig.place(3000_m, 0_mps).radio_hole.value().name, "Main");
    rig.lay(point_1, PointPosition::no_end_position);
    EXPECT_EQ(rig.step().radio_hole.value().name, "Loop");

    Rig inside{plan};
    inside.place(5500_m, 10_mps);
    inside.box_is_heard = false;
    EXPECT_EQ(inside.run_for(7_s).radio_hole.value().distance, 0_m);
    EXPECT_EQ(inside.status().target.value().cause, Cause::signal_expired);
}

}  // namespace
}  // namespace railward::test::rig
