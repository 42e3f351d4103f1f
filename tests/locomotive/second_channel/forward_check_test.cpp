#include "locomotive/second_channel/forward_check.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace railward::second_channel {
namespace {

TrainData train_with(decltype(TrainData::brakes) brakes, Metres length = 200_m) {
    return {"test", length, 200_kmh, 0_s, brakes};
}

const PtrBrakes m62{PtrKind::freight, {116.5}, {3000}, 156, {20}, 0.33};
const TrainData round_train = train_with(GammaBrakes{1_mps2, 0.8_mps2, 3_s, 3_s});

struct Approach {
    TrainData train = round_train;
    Speed speed = 20_mps;
    Acceleration acceleration{};
    std::vector<Slope> slopes{{}};
    Allowances allowances{};
    double measured_share = 1;

    std::optional<std::size_t> overrun(const std::vector<Obstacle>& obstacles) const {
        return ForwardCheck{train, allowances}.overrun(
            {speed, speed, acceleration, measured_share, slopes, obstacles});
    }

    /// The nearest that an obstacle can be without being overrun.
    double needs(Speed limit = 0_mps) const {
        double near = 0;
        double far = 20000;
        while (far - near > 0.01) {
            const double middle = (near + far) / 2;
            (overrun({{Metres{middle}, limit}}) ? near : far) = middle;
        }
        return far;
    }
};

// Verifies SR-S20.
TEST(ForwardCheck, AgreesWithTheTractionRulesOnTheLevel) {
    for (const auto& [kmh, metres] : {std::pair{40, 211.0}, {60, 460.3}, {80, 827.3}}) {
        EXPECT_NEAR((Approach{train_with(m62, 550_m), from_kmh(kmh)}.needs()), metres, 0.5);
    }
}

// Verifies SR-S20.
TEST(ForwardCheck, AllowsForTheValveForWeakBrakesAndForPower) {
    Approach approach{.allowances = {0.85, 1_s}, .measured_share = 0.8};
    approach.train.epv_delay = 7_s;
    EXPECT_NEAR(approach.needs(), 20 * 11 + 400 / (2 * 0.85 * 0.8), 0.1);
    approach.acceleration = 0.25_mps2;
    EXPECT_NEAR(approach.needs(), 21 * 8 + 22 * 3 + 22 * 22 / (2 * 0.85 * 0.8), 0.1);
    approach.acceleration = -0.5_mps2;
    EXPECT_NEAR(approach.needs(), 20 * 11 + 400 / (2 * 0.85 * 0.8), 0.1);
}

// Verifies SR-S20.
TEST(ForwardCheck, FeelsADescentAsTheTrainRunsOntoIt) {
    // By energy: the 200 m train's centre falls 20 ‰ of what it runs beyond 100 m after the front is at 60 m.
    const double gain = 9.81 * 0.020 / 1.06;
    const Approach approach{.slopes = {{-500_m, 0_permil}, {60_m, -20_permil}}};
    EXPECT_NEAR(approach.needs(), 60 + (200 - gain * 100) / (1 - gain), 0.5);

    const Approach runaway{.slopes = {{0_m, -110_permil}}};
    EXPECT_TRUE(runaway.overrun({{15000_m}}));
    EXPECT_FALSE(runaway.overrun({{1e6_m}})) << "the stepping ends";
}

// Verifies SR-S20.
TEST(ForwardCheck, ALimitIsOverrunOnlyAboveItsTolerance) {
    const double foot = (36 + 8.5) / 3.6;
    EXPECT_NEAR(Approach{}.needs(36_kmh), 60 + (400 - foot * foot) / 2, 0.1);
    EXPECT_FALSE((Approach{.speed = 40_kmh, .acceleration = 1_mps2}.overrun({{10_m, 36_kmh}})));
    EXPECT_FALSE((Approach{.speed = 210_kmh}.overrun({{10_m, 200_kmh}})));
}

TEST(ForwardCheck, NamesTheObstacleAndLeavesAStandingTrainAlone) {
    EXPECT_EQ(Approach{}.overrun({{900_m}, {240_m, 40_kmh}, {100_m, 100_kmh}, {255_m}}), 3);
    EXPECT_EQ(Approach{}.overrun({{-5_m}}), 0);
    EXPECT_FALSE(Approach{}.overrun({}));
    EXPECT_FALSE(Approach{.speed = 0_mps}.overrun({{-5_m}}));
}

TEST(DeclaredForces, FollowThePublishedFormulas) {
    PtrBrakes composite = m62;
    composite.shoes = Shoes::composite;
    EXPECT_NEAR(DeclaredForces{train_with(composite)}.brakes(50_kmh).si(), 330 * 0.288 / 108, 1e-6);

    const PtrBrakes light{PtrKind::freight, {116.5}, {}, 6, {}, 0.33};
    EXPECT_NEAR(DeclaredForces{train_with(light)}.resistance(100_kmh).si(), 7.0 / 108, 1e-6);
    const PtrBrakes coaches{PtrKind::passenger, {100}, {300}, 30, {14}, 0.6};
    EXPECT_NEAR(DeclaredForces{train_with(coaches)}.resistance(100_kmh).si(), (7.0 + 3 * 4.4) / 4 / 108,
                1e-6);

    const DeclaredForces lambda{train_with(LambdaBrakes{100})};
    EXPECT_NEAR(lambda.brakes(120_kmh).si(), 0.826, 1e-6);
    EXPECT_NEAR(lambda.brakes(140_kmh).si(), 0.0479 + 0.581 - 0.0676 + 0.0558, 1e-6);
}

TEST(DeclaredForces, BuildUpAsTheRulesSay) {
    const auto ptr = [](PtrKind kind, int axles, std::optional<Seconds> given = std::nullopt) {
        return DeclaredForces{train_with(PtrBrakes{.kind = kind, .axles = axles, .preparation = given})}
            .build_up();
    };
    EXPECT_EQ(ptr(PtrKind::freight, 200), 7_s);
    EXPECT_EQ(ptr(PtrKind::freight, 300), 10_s);
    EXPECT_EQ(ptr(PtrKind::freight, 301), 12_s);
    EXPECT_EQ(ptr(PtrKind::passenger, 40), 4_s);
    EXPECT_EQ(ptr(PtrKind::passenger_ep, 40), 2_s);
    EXPECT_EQ(ptr(PtrKind::freight, 200, 9_s), 9_s);

    const auto lambda = [](BrakePosition position, Metres length) {
        return DeclaredForces{train_with(LambdaBrakes{100, position}, length)}.build_up().si();
    };
    EXPECT_NEAR(lambda(BrakePosition::passenger_p, 200_m), 5.02, 1e-9);
    EXPECT_NEAR(lambda(BrakePosition::freight_g, 600_m), 13.8, 1e-9);
    EXPECT_NEAR(lambda(BrakePosition::freight_p, 1000_m), 18.6, 1e-9);
}

}  // namespace
}  // namespace railward::second_channel
