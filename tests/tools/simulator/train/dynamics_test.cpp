#include "tools/simulator/train/dynamics.hpp"

#include <gtest/gtest.h>

namespace railward::simulator {
namespace {

constexpr Seconds step = 0.1_s;

TrainData m62(Seconds epv_delay = 0_s) {
    return {"M62", 550_m, 100_kmh, epv_delay, PtrBrakes{PtrKind::freight, {116.5}, {3000}, 156, {20}, 0.33}};
}

double stopping_distance(const TrainData& train, const RealTrain& real, Speed speed, Permil gradient,
                         const Commands& commands = {.epv_held = false}) {
    Dynamics dynamics{train, real, step};
    dynamics.carry(speed, 0_permil);
    const Metres start = dynamics.run();
    while (dynamics.speed() > 0_mps) {
        dynamics.step(commands, gradient);
    }
    return (dynamics.run() - start).si();
}

// The rules put a dead time in place of the gradual build-up, and so come out a few metres longer.
TEST(Dynamics, StopsWithinThreePerCentOfTheTractionRules) {
    struct Row {
        double kmh;
        double level;
        double descent;
    };
    for (const Row row : {Row{40, 211.0, 271.8}, {60, 460.3, 612.6}, {80, 827.3, 1130.5}}) {
        const auto distance = [&](Permil gradient) {
            return stopping_distance(m62(), as_declared(m62()), from_kmh(row.kmh), gradient);
        };
        EXPECT_NEAR(distance(0_permil), row.level, 0.03 * row.level);
        EXPECT_NEAR(distance(-10_permil), row.descent, 0.03 * row.descent);
    }
}

TEST(Dynamics, TheTrainRunsOnUnderPowerWhileTheValveWhistles) {
    Dynamics dynamics{m62(7_s), as_declared(m62(7_s)), step};
    dynamics.carry(20_kmh, 0_permil);
    for (int i = 0; i < 69; ++i) {
        dynamics.step({.throttle = 1, .epv_held = false}, 0_permil);
    }
    EXPECT_GT(dynamics.speed(), 20.5_kmh);
    EXPECT_EQ(dynamics.braking(), 0_mps2);
    for (int i = 0; i < 25; ++i) {
        dynamics.step({.throttle = 1, .epv_held = false}, 0_permil);
    }
    EXPECT_EQ(dynamics.power(), 0);
    EXPECT_GT(dynamics.braking(), 0_mps2);
}

TEST(Dynamics, EachBrakeGivesItsDeclaredForceAfterItsDeclaredTime) {
    const TrainData gamma{"gamma", 200_m, 160_kmh, 0_s, GammaBrakes{1_mps2, 0.8_mps2, 3_s, 5_s}};
    RealTrain real = as_declared(gamma);
    // Rolling resistance, and the ramp in place of a dead time, take a few metres off each.
    EXPECT_NEAR(stopping_distance(gamma, real, 20_mps, 0_permil), 60 + 200 - 4, 4);
    EXPECT_NEAR(stopping_distance(gamma, real, 20_mps, 0_permil, {.service = 1}), 100 + 250 - 6, 6);
    real.brake_share = 0.85;
    EXPECT_NEAR(stopping_distance(gamma, real, 20_mps, 0_permil), 60 + 200 / 0.85 - 4, 4);

    const TrainData lambda{"lambda", 600_m, 120_kmh, 0_s, LambdaBrakes{100, BrakePosition::freight_p}};
    EXPECT_NEAR(stopping_distance(lambda, as_declared(lambda), 20_mps, 0_permil),
                20 * 8.42 + 200 / 0.826 - 10, 10);
}

TEST(Dynamics, BrakesHoldAStandingTrainWhichRollsBackOnceTheyAreReleased) {
    Dynamics dynamics{m62(), as_declared(m62()), step};
    dynamics.carry(0_mps, 10_permil);
    for (int i = 0; i < 100; ++i) {
        dynamics.step({.service = 1}, 10_permil);
    }
    EXPECT_EQ(dynamics.run(), 0_m);
    for (int i = 0; i < 600; ++i) {
        dynamics.step({}, 10_permil);
    }
    EXPECT_LT(dynamics.run(), -30_m);
}

}  // namespace
}  // namespace railward::simulator
