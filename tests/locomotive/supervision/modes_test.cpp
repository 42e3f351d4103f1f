#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/rig/rig.hpp"

namespace railward::test::rig {
namespace {

using testing::ElementsAre;

void brake_for_signal_n(Rig& rig) {
    rig.show(signal_n, {});
    rig.place(3500_m, 20_mps);
    rig.run_until(Alert::emergency_brake);
}

void lose_position(position::Estimate& estimate) {
    estimate = {.motion = estimate.motion};
}

void lose_everything(position::Estimate& estimate) {
    estimate = {};
}

// Verifies SR-S14.
TEST(Latch, NothingButStandstillAndAcknowledgementReleasesTheBrake) {
    Rig rig;
    brake_for_signal_n(rig);
    rig.show(signal_n, {Aspect::clear});
    rig.contacts->isolated = true;
    rig.place(rig.front, 0.1_mps);
    for (const Request request : {Request::acknowledge, Request::start_shunting, Request::pass_stop}) {
        EXPECT_FALSE(rig.step(request).coils.hold_epv);
    }
    EXPECT_THAT(rig.status().open_requests, ElementsAre());
    EXPECT_EQ(rig.cause(), Cause::signal_at_stop);

    rig.contacts->isolated = false;
    rig.contacts->acknowledge = true;
    rig.step();
    EXPECT_FALSE(rig.stop().coils.hold_epv) << "a button that is held down is no acknowledgement";
    EXPECT_TRUE(rig.status().awaits_acknowledgement);
    EXPECT_EQ(rig.status().open_requests.front(), Request::acknowledge);
    rig.contacts->acknowledge = false;
    EXPECT_FALSE(rig.step().coils.hold_epv);
    rig.contacts->acknowledge = true;
    EXPECT_TRUE(rig.step().coils.hold_epv);
    EXPECT_EQ(rig.run_for(3_s).alert, Alert::none);
}

// Verifies SR-S15.
TEST(Latch, ACircuitThatOpenedByItselfStaysOpen) {
    Rig rig;
    rig.place(2000_m, 20_mps);
    rig.contacts->epv_held = false;
    EXPECT_FALSE(rig.step().coils.hold_epv);
    EXPECT_EQ(rig.cause(), Cause::epv_dropped);

    rig.stop();
    rig.step(Request::acknowledge);
    for (int cycle = 1; cycle <= 11; ++cycle) {
        rig.contacts->epv_held = false;  // the relay fails to pick up
        EXPECT_EQ(rig.step().coils.hold_epv, cycle <= 10);
    }
}

// Verifies SR-S15.
TEST(Latch, TheCoilIsHeldOnlyWhileTheIoModuleIsHeard) {
    Rig rig;
    const auto contacts = std::exchange(rig.contacts, std::nullopt);
    EXPECT_FALSE(rig.run_for(3_s).coils.hold_epv);
    EXPECT_EQ(rig.status().alert, Alert::none);
    rig.contacts = contacts;
    EXPECT_TRUE(rig.step().coils.hold_epv);
    rig.contacts.reset();
    EXPECT_TRUE(rig.run_for(1_s).coils.hold_epv);
    EXPECT_FALSE(rig.step().coils.hold_epv);
    EXPECT_EQ(rig.cause(), Cause::epv_dropped);
}

// Verifies SR-S22.
TEST(Latch, ATrainWhoseSpeedIsUnknownIsBraked) {
    Rig starting;
    starting.distort = lose_everything;
    EXPECT_TRUE(starting.run_for(5_s).coils.hold_epv);
    EXPECT_EQ(starting.status().permitted, 0_mps);
    EXPECT_FALSE(starting.run_for(0.2_s).coils.hold_epv);

    Rig running;
    running.place(2000_m, 20_mps);
    running.distort = [](position::Estimate& estimate) { estimate.motion.known = false; };
    EXPECT_FALSE(running.step().coils.hold_epv);
    EXPECT_EQ(running.cause(), Cause::speed_unknown);
}

// Verifies SR-S19.
TEST(Outputs, TractionIsCutAndTheServiceBrakeAppliedBeforeTheEpvOpens) {
    RigPlan plan;
    plan.train.traction_cut_off = true;
    plan.train.service_brake_command = true;
    Rig rig{plan};
    rig.show(signal_n, {});
    std::vector<Coils> stages{rig.place(3000_m, 20_mps).coils};
    std::vector<double> countdowns;
    while (rig.front < 3700_m) {
        if (rig.step().coils != stages.back()) {
            stages.push_back(rig.status().coils);
            countdowns.push_back(rig.status().countdown.value_or(0_s).si());
        }
    }
    EXPECT_THAT(stages, ElementsAre(Coils{true, false, false}, Coils{true, true, false},
                                    Coils{true, true, true}, Coils{false, true, true}));
    EXPECT_THAT(countdowns, ElementsAre(testing::DoubleNear(10, 0.15), testing::DoubleNear(6, 0.15), 0));
}

// Verifies SR-S16.
TEST(Modes, StartUpIsSlowUntilThePositionIsKnownAndTheTrainDataConfirmed) {
    RigPlan plan;
    plan.settings.confirm_train_data = true;
    Rig rig{plan};
    EXPECT_EQ(rig.place(2000_m, 10_kmh).mode, Mode::start_up);
    EXPECT_FALSE(rig.step(Request::confirm_train_data).train_data_confirmed);
    rig.distort = lose_position;
    rig.stop();
    EXPECT_TRUE(rig.step(Request::confirm_train_data).train_data_confirmed);
    EXPECT_EQ(rig.step().mode, Mode::start_up);
    EXPECT_EQ(rig.status().permitted, 40_kmh);
    rig.distort = {};
    EXPECT_EQ(rig.step().mode, Mode::full);
    EXPECT_EQ(rig.status().permitted, 120_kmh);
}

// Verifies SR-S16.
TEST(Modes, ATrainThatLosesItsPositionIsGivenRoomToSlowDown) {
    Rig rig;
    rig.place(1000_m, 30_mps);
    rig.distort = lose_position;
    EXPECT_EQ(rig.step().mode, Mode::start_up);
    EXPECT_EQ(rig.status().alert, Alert::none);
    rig.acceleration = -0.4_mps2;
    while (rig.speed > 39_kmh) {
        ASSERT_LT(rig.step().alert, Alert::warning);
    }
    EXPECT_EQ(rig.place(rig.front, 48_kmh).alert, Alert::emergency_brake);
    EXPECT_EQ(rig.cause(), Cause::mode_speed);
}

// Verifies SR-S17.
TEST(Modes, PassingAStopTripsTheTrainWhichThenGoesOnSightToTheNextProceedAspect) {
    Rig rig;
    brake_for_signal_n(rig);
    EXPECT_EQ(rig.run_to(4004_m).mode, Mode::full);
    EXPECT_EQ(rig.run_to(4008_m).mode, Mode::trip);
    EXPECT_FALSE(rig.stop().coils.hold_epv);
    EXPECT_THAT(rig.status().open_requests, ElementsAre(Request::acknowledge, Request::confirm_train_data));

    EXPECT_EQ(rig.step(Request::acknowledge).mode, Mode::recovery);
    EXPECT_EQ(rig.place(5850_m, 20_kmh).permitted, 20_kmh);
    EXPECT_EQ(rig.run_to(5910_m).mode, Mode::full);
}

// Verifies SR-S17.
TEST(Modes, ATripBrakesEvenATrainThatNoCurveHasBraked) {
    Rig rig;
    rig.show(signal_n, {});
    rig.place(3990_m, 0_mps);
    EXPECT_FALSE(rig.place(4010_m, 0_mps).coils.hold_epv);
    EXPECT_EQ(rig.cause(), Cause::passed_stop);
}

// Verifies SR-S18.
TEST(Modes, AnOrderPassesOneStopSlowly) {
    Rig rig;
    rig.show(signal_n, {});
    rig.lay(point_1, PointPosition::no_end_position);
    rig.place(3600_m, 0_mps);
    EXPECT_EQ(rig.step(Request::pass_stop).mode, Mode::full) << "the signal is too far";
    rig.place(3900_m, 1_kmh);
    EXPECT_EQ(rig.step(Request::pass_stop).mode, Mode::full) << "the train moves";
    EXPECT_THAT(rig.stop().open_requests,
                ElementsAre(Request::confirm_train_data, Request::start_shunting, Request::pass_stop));

    EXPECT_EQ(rig.step(Request::pass_stop).mode, Mode::passing_stop);
    EXPECT_EQ(rig.place(rig.front, 20_kmh).permitted, 20_kmh);
    EXPECT_EQ(rig.run_to(4500_m).alert, Alert::none);
    EXPECT_EQ(rig.status().mode, Mode::passing_stop);
    EXPECT_EQ(rig.status().permitted, 20_kmh);
    rig.run_until(Alert::emergency_brake);
    EXPECT_EQ(rig.cause(), Cause::point_not_set);
}

// Verifies SR-S18.
TEST(Modes, AnOrderCoversNothingNearerNoMovingTrainAndNoOtherDirection) {
    const auto ordered_past_n = [](Rig& rig) {
        rig.show(signal_n, {});
        rig.place(3750_m, 0_mps);
        rig.step(Request::pass_stop);
    };
    Rig closed{RigPlan{}.with_dispatcher()};
    ordered_past_n(closed);
    closed.order({{1, telegram::OrderKind::work_zone, {{approach, {3800_m, 3820_m}}}}});
    EXPECT_EQ(closed.step().target->cause, Cause::work_zone);

    Rig met;
    ordered_past_n(met);
    const DirectedTrack towards_us{approach, Direction::backward};
    met.traffic.report(met.now, other_train, {.occupies = {{towards_us, {4050_m, 4200_m}}}, .speed = 1_mps},
                       met.now);
    EXPECT_EQ(met.step().target->cause, Cause::oncoming_train);

    Rig reversed;
    ordered_past_n(reversed);
    reversed.contacts->reverser = Reverser::reverse;
    EXPECT_EQ(reversed.step().mode, Mode::full);
}

// Verifies SR-S18.
TEST(Modes, ATrainThatIsOrderedIntoAClosedZoneGoesThroughItOnSight) {
    Rig rig{RigPlan{}.with_dispatcher()};
    const std::vector<telegram::Order> zones{
        {1, telegram::OrderKind::work_zone, {{approach, {2100_m, 2900_m}}}},
        {2, telegram::OrderKind::work_zone, {{approach, {3500_m, 3600_m}}}}};
    rig.order(zones);
    rig.stop();
    rig.step(Request::pass_stop);
    rig.place(rig.front, 20_kmh);
    EXPECT_EQ(rig.run_to(3000_m).alert, Alert::none);
    EXPECT_EQ(rig.status().permitted, 20_kmh);
    EXPECT_LT(rig.run_until(Alert::emergency_brake), 3500_m);
}

// Verifies SR-S18.
TEST(Modes, AnOrderPassesABufferStopOnlyWhileTheTrainMayBeTakingAnotherTrack) {
    RigPlan plan;
    plan.line.buffer_stops = {{"trap", {loop, 60_m}}};
    plan.line.points[slot(point_1)].unit.reset();
    plan.line.points[slot(point_2)].unit.reset();
    Rig rig{plan};
    EXPECT_LT(rig.place(4990_m, 0_mps).permitted, 10_kmh);
    rig.step(Request::pass_stop);
    EXPECT_EQ(rig.step().permitted, 20_kmh);
    rig.via = loop;
    EXPECT_EQ(rig.place(5010_m, 0_mps).target->cause, Cause::buffer_stop);
}

// Verifies SR-S18.
TEST(Modes, AnOrderPassesAPointThatIsAgainstTheMoveOnlyIfItLiesRightForAnotherHypothesis) {
    Rig rig;
    rig.via = loop;
    EXPECT_THAT(rig.place(5950_m, 0_mps).open_requests,
                ElementsAre(Request::confirm_train_data, Request::start_shunting));
    rig.distort = [&](position::Estimate& estimate) {
        estimate.hypotheses.push_back(rig.lying_on(main_track));
    };
    rig.step(Request::pass_stop);
    EXPECT_EQ(rig.step().permitted, 20_kmh);
}

// Verifies SR-S26.
TEST(Modes, AChangeOfCabAsksForTheTrainDataAgain) {
    RigPlan plan;
    plan.settings.confirm_train_data = true;
    Rig rig{plan};
    rig.step(Request::confirm_train_data);
    EXPECT_EQ(rig.step().mode, Mode::full);
    rig.contacts->cab = sensors::Cab::b;
    EXPECT_EQ(rig.step().mode, Mode::start_up);
}

// Verifies SR-S18.
TEST(Modes, AnOrderThatIsNotUsedLapses) {
    Rig rig;
    rig.show(signal_n, {});
    rig.place(3950_m, 0_mps);
    rig.step(Request::pass_stop);
    EXPECT_EQ(rig.run_for(119.8_s).permitted, 20_kmh);
    EXPECT_EQ(rig.run_for(0.3_s).mode, Mode::full);
    EXPECT_LT(rig.status().permitted, 6_kmh);
}

// Verifies SR-S18.
TEST(Modes, NoOrderPassesABufferStopOrALimit) {
    RigPlan plan;
    plan.line.buffer_stops = {{"end", {approach, 4010_m}}};
    plan.line.tracks[slot(approach)].limits = {{{3990_m, 4000_m}, 5_kmh}};
    Rig rig{plan};
    EXPECT_THAT(rig.place(3950_m, 0_mps).open_requests,
                ElementsAre(Request::confirm_train_data, Request::start_shunting));
    rig.show(signal_n, {});
    rig.step(Request::pass_stop);
    EXPECT_LT(rig.step().permitted, 8_kmh);
}

// Verifies SR-S16.
TEST(Modes, ACallOnAspectIsPassedOnSightUntilTheCabIsChanged) {
    Rig rig;
    rig.show(signal_n, {Aspect::call_on});
    EXPECT_EQ(rig.place(3800_m, 20_kmh).target->speed, 20_kmh);
    EXPECT_EQ(rig.run_to(4100_m).mode, Mode::call_on);
    EXPECT_EQ(rig.status().permitted, 20_kmh);
    rig.stop();
    rig.contacts->cab = sensors::Cab::b;
    EXPECT_EQ(rig.step().mode, Mode::full);
}

// Verifies SR-S16.
TEST(Modes, ShuntingPassesSignalsAndCouplesButKeepsItsSpeedAndThePoints) {
    Rig rig;
    rig.show(signal_n, {});
    rig.lay(point_1, PointPosition::trailed);
    const DirectedTrack towards_us{approach, Direction::backward};
    rig.traffic.report(rig.now, other_train, {.occupies = {{towards_us, {4100_m, 4200_m}}}}, rig.now);
    rig.place(3900_m, 0_mps);
    EXPECT_EQ(rig.step(Request::end_shunting).mode, Mode::full);
    EXPECT_EQ(rig.step(Request::start_shunting).mode, Mode::shunting);
    rig.place(rig.front, 25_kmh);
    EXPECT_EQ(rig.run_to(4300_m).permitted, 25_kmh);
    EXPECT_EQ(rig.status().alert, Alert::none);
    EXPECT_EQ(rig.status().target->cause, Cause::point_not_set);

    rig.traffic.report(rig.now, other_train, {.occupies = {{towards_us, {4800_m, 4900_m}}}, .speed = 5_mps},
                       rig.now);
    EXPECT_EQ(rig.stop().target->cause, Cause::oncoming_train);
    EXPECT_EQ(rig.step(Request::end_shunting).mode, Mode::passing_stop) << "it has passed a Stop";
}

// Verifies SR-S16.
TEST(Modes, APropellingTrainIsSupervisedFromItsTail) {
    Rig rig;
    rig.contacts->reverser = Reverser::reverse;
    rig.show(signal_r, {});
    EXPECT_EQ(rig.place(6100_m, 0_mps).next_signal->signal, signal_r);
    EXPECT_EQ(rig.place(1600_m, -5_mps).permitted, 25_kmh);
    rig.run_until(Alert::emergency_brake);
    const Metres furthest_tail = rig.front - 205_m;
    EXPECT_NEAR((furthest_tail - 1000_m).si(), 5 * 11.3 + 25 / 1.7 + 3, 0.51);

    EXPECT_EQ(rig.place(100_m, 0_mps).target->cause, Cause::end_of_line);
}

// Verifies SR-S16.
TEST(Modes, TheIsolatingSwitchFreesAStandingTrainOrOneWithDeadSensors) {
    RigPlan plan;
    plan.settings.vigilance = true;
    Rig rig{plan};
    brake_for_signal_n(rig);
    rig.contacts->isolated = true;
    EXPECT_EQ(rig.stop().mode, Mode::isolated);
    EXPECT_THAT(rig.status().open_requests, ElementsAre(Request::confirm_train_data));
    rig.place(rig.front, 40_mps);
    EXPECT_EQ(rig.run_for(65_s).alert, Alert::none);
    EXPECT_TRUE(rig.status().coils.hold_epv);
    EXPECT_FALSE(rig.status().vigilance_due);
    rig.contacts->isolated = false;
    EXPECT_FALSE(rig.step().coils.hold_epv);

    rig.distort = lose_everything;
    rig.contacts->isolated = true;
    EXPECT_TRUE(rig.step().coils.hold_epv);
}

// Verifies SR-S16.
TEST(Modes, ShadowModeShowsWhatItWouldDoAndNeverBrakes) {
    RigPlan plan;
    plan.settings.shadow = true;
    plan.train.service_brake_command = true;
    plan.train.traction_cut_off = true;
    Rig rig{plan};
    brake_for_signal_n(rig);
    EXPECT_EQ(rig.status().alert, Alert::emergency_brake);
    while (rig.front < 4100_m) {
        ASSERT_EQ(rig.step().coils, Coils{.hold_epv = true});
    }
    EXPECT_EQ(rig.status().alert, Alert::none);
    EXPECT_EQ(rig.status().mode, Mode::full);
    EXPECT_FALSE(rig.status().weak_brakes) << "no brake was applied, so none was measured";
}

// Verifies SR-S23.
TEST(RollingAway, FiveMetresAgainstTheReverserBrakeTheTrain) {
    for (const auto& [reverser, speed] : {std::pair{Reverser::neutral, 0.5_mps},
                                          {Reverser::neutral, -0.5_mps},
                                          {Reverser::forward, -0.5_mps},
                                          {Reverser::reverse, 0.5_mps}}) {
        Rig rig;
        rig.contacts->reverser = reverser;
        rig.place(2000_m, speed);
        rig.run_until(Alert::emergency_brake);
        EXPECT_NEAR(magnitude(rig.front - 2000_m).si(), 5, 0.06);
        EXPECT_EQ(rig.cause(), Cause::roll_away);
    }
}

// Verifies SR-S23.
TEST(Vigilance, ADriverWhoDoesNotAnswerIsAskedThenWarnedThenBraked) {
    RigPlan plan;
    plan.settings.vigilance = true;
    Rig rig{plan};
    rig.place(500_m, 5_mps);
    EXPECT_FALSE(rig.run_for(59.9_s).vigilance_due);
    EXPECT_THAT(rig.step().open_requests, ElementsAre(Request::acknowledge));
    EXPECT_FALSE(rig.step(Request::acknowledge).vigilance_due);

    const Instant answered = rig.now;
    rig.run_until(Alert::warning);
    EXPECT_EQ(rig.now - answered, 65_s);
    rig.run_until(Alert::emergency_brake);
    EXPECT_EQ(rig.now - answered, 75_s);
    EXPECT_EQ(rig.cause(), Cause::vigilance);

    EXPECT_EQ(Rig{plan}.run_for(200_s).alert, Alert::none) << "a standing train is not asked";
}

}  // namespace
}  // namespace railward::test::rig
