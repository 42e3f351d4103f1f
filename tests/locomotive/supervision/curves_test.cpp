#include <gtest/gtest.h>

#include "tests/support/heap/allocations.hpp"
#include "tests/support/rig/rig.hpp"

// Expected distances are summed by hand for the round train. Until its brakes are on it runs for
// 0.3 + 7 + 1 + 3 = 11.3 s; then it slows at 0.85 m/s², and it must end 3 m short. A driver is given 14 s
// more, and slows at 0.85 × 0.8 × 0.9 = 0.612 m/s².
namespace railward::test::rig {
namespace {

constexpr double one_cycle = 2.01;  // metres, at 20 m/s

RigPlan on_gradient(Permil gradient, Stretch over = {0_m, 5000_m}) {
    RigPlan plan;
    plan.line.assumed_descent = {};
    plan.line.tracks[slot(approach)].gradients = {{over, gradient}};
    return plan;
}

/// How far before signal N, at Stop, the furthest front is when the EPV opens.
double intervention_distance(Rig& rig, Speed speed = 20_mps) {
    rig.show(signal_n, {});
    rig.place(2000_m, speed);
    return (4000_m - rig.run_until(Alert::emergency_brake)).si();
}

// Verifies SR-S1.
TEST(Curves, TheWarningComesTenSecondsBeforeTheEpvOpens) {
    Rig rig;
    rig.show(signal_n, {});
    rig.place(2000_m, 20_mps);
    const double intervention = 20 * 11.3 + 20 * 20 / 1.7 + 3;

    EXPECT_NEAR((4000_m - rig.run_until(Alert::warning)).si(), intervention + 200, one_cycle);
    EXPECT_NEAR(rig.status().countdown.value().si(), 10, 0.15);
    EXPECT_EQ(rig.status().reason->name, "N");
    EXPECT_TRUE(rig.run_for(9.8_s).coils.hold_epv);
    EXPECT_EQ(rig.status().alert, Alert::warning);
    EXPECT_NEAR(rig.status().countdown.value().si(), 0.2, 0.15);

    EXPECT_NEAR((4000_m - rig.run_until(Alert::emergency_brake)).si(), intervention, one_cycle);
    EXPECT_EQ(rig.status().coils, Coils{});
    EXPECT_EQ(rig.cause(), Cause::signal_at_stop);
}

// Verifies SR-S2.
TEST(Curves, TheWorseEndOfEachIntervalCounts) {
    Rig rig;
    rig.doubt_each_way = 150_m;
    rig.distort = [](position::Estimate& estimate) { estimate.motion.speed_bounds = {19_mps, 22_mps}; };
    EXPECT_NEAR(intervention_distance(rig), 22 * 11.3 + 22 * 22 / 1.7 + 3, one_cycle);
}

// Verifies SR-S1.
TEST(Curves, ASpeedErrorThatGrowsUntilEachFixDoesNotMakeTheWarningFlicker) {
    Rig rig;
    rig.distort = [&rig](position::Estimate& estimate) {
        estimate.motion.speed_bounds.high +=
            0.2_mps * static_cast<double>(rig.now.microseconds / 100'000 % 10);
    };
    rig.show(signal_n, {});
    rig.place(2000_m, 20_mps);
    rig.run_until(Alert::warning);
    for (int cycle = 0; cycle < 98; ++cycle) {
        ASSERT_EQ(rig.step().alert, Alert::warning) << cycle;
    }
    EXPECT_EQ(rig.run_for(0.5_s).alert, Alert::emergency_brake);
}

// Verifies SR-S3.
TEST(Curves, ATrainUnderPowerGainsSpeedUntilASecondAfterThePipeIsVented) {
    Rig rig;
    rig.distort = [](position::Estimate& estimate) { estimate.motion.highest_acceleration = 0.2_mps2; };
    const double gained = 20 + 0.2 * 9.3;
    EXPECT_NEAR(intervention_distance(rig), (20 + gained) / 2 * 9.3 + gained * 2 + gained * gained / 1.7 + 3,
                one_cycle);
}

// Verifies SR-S3.
TEST(Curves, OnADescentTheDriverMayReleaseTheBrakesWithWhichHeHoldsTheSpeed) {
    Rig rig{on_gradient(-10_permil)};
    const double slope = 9.81 * 10 / 1020;
    const double gained = 20 + slope * 11.3;
    EXPECT_NEAR(intervention_distance(rig),
                (20 + gained) / 2 * 11.3 + gained * gained / (2 * (0.85 - slope)) + 3, one_cycle);
}

// Verifies SR-S3.
TEST(Curves, ThePowerThatHoldsATrainOnAClimbSpeedsItUpBeyondTheTop) {
    Rig rig{on_gradient(10_permil, {0_m, 3600_m})};
    const double pull = 9.81 * 10 / 1150;
    const double gained = 20 + pull * 9.3;
    EXPECT_NEAR(intervention_distance(rig), (20 + gained) / 2 * 9.3 + gained * 2 + gained * gained / 1.7 + 3,
                one_cycle);
}

// Verifies SR-S1.
TEST(Curves, AnAcceleratingTrainIsWarnedTenSecondsAheadTooAndIsNotUrgedOn) {
    Rig rig;
    rig.show(signal_n, {});
    rig.place(3200_m, 1_mps);
    rig.acceleration = 0.6_mps2;
    rig.run_until(Alert::warning);
    const Instant warned = rig.now;
    EXPECT_LE(rig.status().permitted, rig.speed);
    rig.run_until(Alert::emergency_brake);
    EXPECT_NEAR((rig.now - warned).si(), 10, 0.15);
}

// Verifies SR-S4.
TEST(Curves, ThePermittedSpeedLeavesTheDriverTimeAndHisServiceBrake) {
    Rig rig;
    rig.show(signal_n, {});
    for (const double speed : {30.0, 20.0, 5.0, 0.5}) {
        // It allows for 0.3 m/s more than is shown, and for a gain of 0.1 m/s².
        const double fastest = speed + 0.3;
        const double gained = fastest + 0.93;
        const Metres distance{3 + speed * 14 + (fastest + gained) / 2 * 9.3 + gained * 2 +
                              gained * gained / 1.224};
        const Status& status = rig.place(4000_m - distance - rig.doubt_each_way, Speed{speed});
        EXPECT_NEAR(status.permitted.si(), speed, 0.03);
        EXPECT_EQ(status.alert, Alert::none);
        EXPECT_EQ(status.target->cause, Cause::signal_at_stop);
    }
    EXPECT_EQ(rig.place(2000_m, 20_mps).permitted, 120_kmh);
    EXPECT_EQ(rig.status().target->name, "N");
    EXPECT_EQ(rig.place(3250_m, 20_mps).alert, Alert::overspeed);
    EXPECT_EQ(rig.place(3994_m, 0_mps).permitted, 0_mps);
    EXPECT_EQ(rig.status().alert, Alert::none);
}

// Verifies SR-S5.
TEST(Curves, TheMostRestrictiveTargetWinsThoughItIsNotTheNearest) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{3900_m, 3901_m}, 100_kmh}, {{4500_m, 4600_m}, 20_kmh}};
    Rig rig{plan};
    EXPECT_EQ(rig.place(100_m, 20_mps).target->cause, Cause::line_speed);
    EXPECT_NEAR(intervention_distance(rig), 20 * 11.3 + 20 * 20 / 1.7 + 3, one_cycle);
    EXPECT_EQ(rig.cause(), Cause::signal_at_stop);
}

// Verifies SR-S5.
TEST(Curves, OfTwoWarningsTheMoreUrgentIsShown) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{3990_m, 4100_m}, 15_kmh}};
    Rig rig{plan};
    rig.show(signal_n, {});
    EXPECT_EQ(rig.place(3450_m, 20_mps).alert, Alert::warning);
    EXPECT_EQ(rig.cause(), Cause::signal_at_stop);
    EXPECT_NEAR(rig.status().countdown.value().si(), (545 - 464.3) / 20, 0.06);
}

// Verifies SR-S4.
TEST(Curves, ThePermittedSpeedNeverRisesTowardsAStopOrExceedsTheCeiling) {
    RigPlan plan = on_gradient(-8_permil, {2500_m, 3300_m});
    plan.line.tracks[slot(approach)].limits = {{{0_m, 5000_m}, 100_kmh}, {{3000_m, 5000_m}, 60_kmh}};
    Rig rig{plan};
    rig.show(signal_n, {});
    Speed before = 100_kmh;
    for (int metres = 500; metres < 3500; ++metres) {
        const Speed permitted = rig.place(1_m * metres, 0_mps).permitted;
        ASSERT_LE(permitted, before + 0.1_kmh) << metres;
        before = permitted;
    }
    EXPECT_LT(before, 60_kmh);
}

// Verifies SR-S9.
TEST(Curves, ALimitIsBrakedForSoThatTheTrainEntersItWithinItsTolerance) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{3000_m, 3500_m}, 36_kmh}};
    Rig rig{plan};
    rig.place(1500_m, 20_mps);
    const double foot = (36 + 7.5) / 3.6;
    EXPECT_NEAR((3000_m - rig.run_until(Alert::emergency_brake)).si(),
                20 * 11.3 + (400 - foot * foot) / 1.7 + 3, one_cycle);

    for (const Speed within : {39_kmh, 42_kmh}) {
        Rig careful{plan};
        careful.place(2500_m, within);
        EXPECT_EQ(careful.run_to(2990_m).alert, Alert::overspeed);
    }
}

// Verifies SR-S2.
TEST(Curves, ALimitIsBrakedForWhenASlidingWheelMayHideTheSpeed) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{3000_m, 3500_m}, 36_kmh}};
    Rig rig{plan};
    rig.distort = [](position::Estimate& estimate) { estimate.motion.speed_bounds.high = 20_mps; };
    rig.place(2000_m, 38_kmh);
    EXPECT_LT(rig.run_until(Alert::emergency_brake), 2700_m);
}

// Verifies SR-S9.
TEST(Curves, ATrainThatGathersSpeedJustBeforeALimitIsWarnedBeforeItIsTooFast) {
    RigPlan plan;
    plan.line.tracks[slot(approach)].limits = {{{3000_m, 3500_m}, 36_kmh}};
    Rig rig{plan};
    rig.place(2820_m, 28_kmh);
    rig.acceleration = 0.2_mps2;
    rig.run_until(Alert::warning);
    const double last_safe = 43.5 / 3.6 - 0.2 * 9.3;
    EXPECT_NEAR(rig.speed.si(), last_safe - 2, 0.05);
    rig.run_until(Alert::emergency_brake);
    EXPECT_NEAR(rig.speed.si(), last_safe, 0.05);

    Rig perhaps_inside{plan};
    perhaps_inside.doubt_each_way = 150_m;
    perhaps_inside.place(2900_m, 30_kmh);
    perhaps_inside.acceleration = 0.2_mps2;
    perhaps_inside.run_until(Alert::emergency_brake);
    EXPECT_NEAR(perhaps_inside.speed.si(), last_safe, 0.05);
}

// Verifies SR-S5.
TEST(Curves, ADescentThatTheBrakesCannotHoldIsNotEnteredAtAll) {
    Rig rig{on_gradient(-95_permil, {3000_m, 3500_m})};
    EXPECT_EQ(rig.place(1000_m, 0_mps).permitted, 0_mps);
    EXPECT_EQ(rig.place(1000_m, 5_mps).alert, Alert::emergency_brake);
}

// Verifies SR-S11.
TEST(Curves, TheReportedStoppingDistanceHasTheSameMargins) {
    Rig rig;
    rig.place(2000_m, 20_mps);
    EXPECT_NEAR(rig.supervisor.stopping_distance().si(), 20 * 11.3 + 20 * 20 / 1.7, 0.01);
    rig.stop();
    EXPECT_EQ(rig.supervisor.stopping_distance(), 0_m);
}

// Verifies SR-S24.
TEST(Curves, ACycleDoesNotAllocate) {
    Rig rig{RigPlan{}.with_dispatcher()};
    rig.order({{1, telegram::OrderKind::speed_limit, {{beyond, {100_m, 200_m}}}, 50_kmh}});
    rig.traffic.report(rig.now, other_train, {.occupies = {{{beyond}, {500_m, 900_m}}}}, rig.now);
    rig.show(signal_n1, {});
    rig.place(3000_m, 20_mps);
    const std::size_t before = allocations();
    rig.run_to(6100_m);
    EXPECT_EQ(allocations(), before);
    EXPECT_EQ(rig.status().mode, Mode::trip);
}

/// A first channel whose figures are wrong in one way.
struct Fault {
    const char* name;
    double brakes = 1;
    double build_up = 1;
    double slope = 1;
};

class FaultyModel final : public braking::BrakingModel {
public:
    FaultyModel(const TrainData& train, Fault fault) : true_(braking::make_model(train)), fault_(fault) {
        for (braking::SpeedBand band : true_->bands()) {
            band.brakes = band.brakes * fault.brakes;
            bands_.push_back(band);
        }
    }
    std::span<const braking::SpeedBand> bands() const override { return bands_; }
    double safety_factor() const override { return true_->safety_factor(); }
    Acceleration slope(Permil gradient) const override { return true_->slope(gradient) * fault_.slope; }
    Seconds build_up(Speed speed, Permil gradient, Speed target) const override {
        return true_->build_up(speed, gradient, target) * fault_.build_up;
    }
    Seconds service_build_up() const override { return true_->service_build_up(); }
    double service_share() const override { return true_->service_share(); }

private:
    std::unique_ptr<braking::BrakingModel> true_;
    Fault fault_;
    std::vector<braking::SpeedBand> bands_;
};

// Verifies SR-S20.
TEST(CrossCheck, TheSecondChannelCatchesFaultsPlantedInTheFirst) {
    for (const Fault fault :
         {Fault{.name = "brakes 20 % too good", .brakes = 1.2},
          Fault{.name = "a unit mixed up", .brakes = 3.6}, Fault{.name = "no build-up time", .build_up = 0},
          Fault{.name = "the gradient ignored", .slope = 0},
          Fault{.name = "the gradient's sign swapped", .slope = -1}}) {
        RigPlan plan = on_gradient(-12_permil);
        plan.model = [fault](const TrainData& train) { return std::make_unique<FaultyModel>(train, fault); };
        Rig rig{plan};
        const double weakest_train_needs = 20 * 11 + 20 * 20 / (2 * (0.85 - 9.81 * 0.012 / 1.06));
        EXPECT_NEAR(intervention_distance(rig), weakest_train_needs, one_cycle) << fault.name;
        EXPECT_EQ(rig.cause(), Cause::second_channel) << fault.name;
        EXPECT_FALSE(rig.status().coils.hold_epv);
    }
}

/// Brakes from 30 m/s in service, really slowing at `share` of the declared rate.
void brake_in_service(Rig& rig, double demand, double share) {
    rig.place(500_m, 30_mps);
    rig.contacts->brake_demand = demand;
    rig.acceleration = -0.8_mps2 * demand * share;
    rig.run_for(25_s);
    rig.contacts->brake_demand = 0;
    rig.stop();
}

// Verifies SR-S21.
TEST(MeasuredBrakes, WorseThanDeclaredLengthensTheCurvesAndIsShown) {
    Rig rig;
    brake_in_service(rig, 1, 0.7);
    EXPECT_NEAR(rig.status().weak_brakes.value(), 0.7, 0.005);
    brake_in_service(rig, 1, 0.9);
    EXPECT_NEAR(rig.status().weak_brakes.value(), 0.7, 0.005);
    EXPECT_NEAR(intervention_distance(rig), 20 * 11.3 + 20 * 20 / (1.7 * 0.7) + 3, one_cycle);

    rig.supervisor.change_train(round_train(), braking::make_model(round_train()));
    EXPECT_FALSE(rig.stop().weak_brakes);
}

// Verifies SR-S21.
TEST(MeasuredBrakes, BetterThanDeclaredNeverShortensThem) {
    Rig rig;
    brake_in_service(rig, 0.8, 1.3);
    EXPECT_FALSE(rig.status().weak_brakes);
    EXPECT_NEAR(intervention_distance(rig), 20 * 11.3 + 20 * 20 / 1.7 + 3, one_cycle);
}

// Verifies SR-S21.
TEST(MeasuredBrakes, AnEmergencyStopIsMeasuredWithItsGradient) {
    Rig rig{on_gradient(-10_permil)};
    intervention_distance(rig, 25_mps);
    rig.run_for(10_s);
    rig.contacts->brake_demand = 0.3;
    rig.acceleration = Acceleration{-0.8 + 9.81 * 10 / 1020};
    rig.run_for(34_s);
    EXPECT_NEAR(rig.status().weak_brakes.value(), 0.8, 0.005);
}

TEST(MeasuredBrakes, NothingIsConcludedFromALightApplicationASlideOrAnUnknownGradient) {
    Rig rig;
    brake_in_service(rig, 0.4, 0.5);
    rig.distort = [](position::Estimate& estimate) { estimate.wheel = position::WheelHealth::slipping; };
    brake_in_service(rig, 1, 0.5);
    rig.distort = [](position::Estimate& estimate) { estimate.state = position::State::unknown; };
    brake_in_service(rig, 1, 0.5);
    EXPECT_FALSE(rig.status().weak_brakes);
}

}  // namespace
}  // namespace railward::test::rig
