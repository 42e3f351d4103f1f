#include <gtest/gtest.h>

#include <algorithm>
#include <limits>

#include "locomotive/braking/etcs_model.hpp"
#include "locomotive/braking/ptr_model.hpp"
#include "tests/locomotive/braking/trains.hpp"

namespace railward::braking::test {
namespace {

constexpr Metres never = Metres::infinite();
constexpr BrakingCurve::Foot stop{5000_m, 0_mps};

TEST(GradientProfile, IsLevelWhenEmpty) {
    const GradientProfile none;
    EXPECT_EQ(none.lowest({0_m, 100_m}), 0_permil);
    EXPECT_EQ(none.mean({0_m, 100_m}), 0_permil);
    EXPECT_TRUE(none.under_train(500_m).changes().empty());
}

TEST(GradientProfile, ExtendsItsFirstAndLastStretch) {
    const auto track = profile({{100_m, -3_permil}, {200_m, 5_permil}});
    EXPECT_EQ(track.lowest({-900_m, -800_m}), -3_permil);
    EXPECT_EQ(track.lowest({9000_m, 9100_m}), 5_permil);
    EXPECT_EQ(track.lowest({199_m, 300_m}), -3_permil);
    EXPECT_EQ(track.lowest({200_m, 300_m}), 5_permil);
}

TEST(GradientProfile, WeightsTheMeanByLength) {
    EXPECT_DOUBLE_EQ(hills().mean({3500_m, 4000_m}).value, (100 * 0 + 300 * -18 + 100 * 12) / 500.0);
    EXPECT_DOUBLE_EQ(hills().mean({3700_m, 3800_m}).value, -18);
    EXPECT_DOUBLE_EQ(hills().mean({4000_m, 4000_m}).value, 12);
}

TEST(GradientProfile, KeepsOnlyRealChanges) {
    const auto track = profile({{0_m, 2_permil}, {50_m, 2_permil}, {80_m, -9_permil}, {80_m, 1_permil}});
    EXPECT_EQ(track.changes().size(), 2);
    EXPECT_EQ(track.lowest({0_m, 100_m}), 1_permil);
}

// Verifies SR-B4.
TEST(GradientProfile, TakesTheLowestOfWhatDoesNotFit) {
    GradientProfile track;
    for (int i = 0; i < 400; ++i) {
        track.add(10_m * i, i == 300 ? -20_permil : Permil{1.0 + i % 2});
    }
    EXPECT_EQ(track.changes().size(), GradientProfile::capacity);
    EXPECT_EQ(track.lowest({3000_m, 3001_m}), -20_permil);
    EXPECT_EQ(track.lowest({0_m, 2500_m}), 1_permil);
}

// Verifies SR-B4.
TEST(GradientProfile, HoldsADescentUntilTheTailHasLeftIt) {
    const auto under = hills().under_train(250_m);
    const auto at = [&under](Metres front) { return under.lowest({front, front}).value; };
    EXPECT_EQ(at(3599_m), 0);
    EXPECT_EQ(at(3600_m), -18);
    EXPECT_EQ(at(4149_m), -18);
    EXPECT_EQ(at(4150_m), 12);
    EXPECT_EQ(at(4949_m), -7);
    EXPECT_EQ(at(4950_m), 4);
    EXPECT_EQ(at(5010_m), -25);
}

class Curve : public ::testing::Test {
protected:
    EtcsModel plain{plain_brakes};
    PtrModel m62{m62_with_3000_t};
};

TEST_F(Curve, IsAParabolaOnAnEmptyProfile) {
    const BrakingCurve curve{plain, 1, {}, stop, 30_mps};
    EXPECT_EQ(curve.distance_from(0_mps), 0_m);
    EXPECT_DOUBLE_EQ(curve.distance_from(20_mps).si(), 200);
    EXPECT_DOUBLE_EQ(curve.distance_from(30_mps).si(), 450);
    EXPECT_DOUBLE_EQ(curve.speed_at(50_m).si(), 10);
    EXPECT_EQ(curve.speed_at(0_m), 0_mps);
    EXPECT_EQ(curve.speed_at(-1_m), 0_mps);
}

TEST_F(Curve, ScalesTheBrakeForceButNotTheGradient) {
    const BrakingCurve curve{plain, 0.5, uniform(-10_permil), stop, 30_mps};
    EXPECT_NEAR(curve.distance_from(20_mps).si(), 200 / (0.5 - 0.0981), 1e-9);
}

TEST_F(Curve, CoastsOnResistanceAloneWithoutBrakes) {
    // At 1 km/h the resistance is 0.913 N/kN, so the distance is 500 / (120 * 0.913) m.
    EXPECT_NEAR((BrakingCurve{m62, 0, {}, stop, 1_kmh}.distance_from(1_kmh).si()), 4.56, 0.05);
}

TEST_F(Curve, RunsOnBeyondTheFootOfASpeedLimit) {
    const auto track = profile({{0_m, 0_permil}, {5050_m, 100_permil}});
    const BrakingCurve curve{plain, 1, track, {5000_m, 20_mps}, 30_mps};
    EXPECT_DOUBLE_EQ(curve.distance_from(30_mps).si(), 250);
    EXPECT_EQ(curve.distance_from(20_mps), 0_m);
    EXPECT_DOUBLE_EQ(curve.distance_from(18_mps).si(), -38);
    EXPECT_NEAR(curve.distance_from(10_mps).si(), -50 - 100 / 1.981, 1e-9);
    EXPECT_DOUBLE_EQ(curve.speed_at(-38_m).si(), 18);
}

TEST_F(Curve, GivesNoRoomOnADescentBeyondTheFootThatBeatsTheBrakes) {
    const auto track = profile({{0_m, 0_permil}, {5050_m, -120_permil}});
    const BrakingCurve curve{plain, 1, track, {5000_m, 20_mps}, 30_mps};
    EXPECT_DOUBLE_EQ(curve.distance_from(30_mps).si(), 250);
    EXPECT_EQ(curve.distance_from(10_mps), -50_m);
    EXPECT_EQ(curve.distance_from(0_mps), -50_m);
}

// Verifies SR-B4.
TEST_F(Curve, ReadsTheGradientOnTheApproachSideOfItsFoot) {
    const auto falls_after = profile({{0_m, 0_permil}, {5000_m, -50_permil}});
    const auto falls_before = profile({{0_m, -50_permil}, {5000_m, 0_permil}});
    EXPECT_DOUBLE_EQ((BrakingCurve{plain, 1, falls_after, stop, 20_mps}.distance_from(20_mps).si()), 200);
    EXPECT_NEAR((BrakingCurve{plain, 1, falls_before, stop, 20_mps}.distance_from(20_mps).si()),
                200 / (1 - 0.4905), 1e-9);
}

// Verifies SR-B4.
TEST_F(Curve, CountsAStretchOfOneMetre) {
    const auto track = profile({{0_m, 0_permil}, {4900_m, -50_permil}, {4901_m, 0_permil}});
    EXPECT_NEAR((BrakingCurve{plain, 1, track, stop, 20_mps}.distance_from(20_mps).si()), 200.4905, 1e-9);
}

// Verifies SR-B7.
TEST_F(Curve, NeverPermitsMoreThanItsTop) {
    const BrakingCurve curve{m62, 1, hills(), stop, 73_kmh};
    EXPECT_EQ(curve.speed_at(curve.distance_from(73_kmh)), 73_kmh);
    EXPECT_EQ(curve.speed_at(curve.distance_from(73_kmh) + 1_m), 73_kmh);
    EXPECT_EQ(curve.speed_at(never), 73_kmh);
    EXPECT_EQ(curve.distance_from(73.001_kmh), never);
}

// Verifies SR-B7.
TEST_F(Curve, MayLieWhollyAboveItsTop) {
    const BrakingCurve curve{plain, 1, {}, {1_m, 30_mps}, 20_mps};
    EXPECT_EQ(curve.speed_at(1_m), 20_mps);
    EXPECT_DOUBLE_EQ(curve.distance_from(20_mps).si(), -250);
    EXPECT_EQ(curve.distance_from(25_mps), never);
}

TEST_F(Curve, EndsEvenWithoutATop) {
    EXPECT_NEAR((BrakingCurve{plain, 1, {}, stop, Speed::infinite()}.distance_from(20_mps).si()), 200, 1e-9);
}

// Verifies SR-B6.
TEST_F(Curve, FallsSteadilyWhereTwoTargetsMeet) {
    const BrakingCurve limit{m62, 1, hills(), {4600_m, 40_kmh}, 100_kmh};
    const BrakingCurve signal{m62, 1, hills(), {4700_m, 0_kmh}, 100_kmh};
    const BrakingCurve low_limit{m62, 1, hills(), {4500_m, 25_kmh}, 100_kmh};
    Speed before = 100_kmh;
    for (Metres front = 2000_m; front <= 4700_m; front += 1_m) {
        const Speed permitted = std::min({limit.speed_at(4600_m - front), signal.speed_at(4700_m - front),
                                          std::max(25_kmh, low_limit.speed_at(4500_m - front))});
        ASSERT_LE(permitted, before) << front.si();
        before = permitted;
    }
    EXPECT_EQ(before, 0_mps);
}

// Verifies SR-B5.
TEST_F(Curve, IsInfiniteAtEverySpeedOnADescentWhereTheTrainCannotStand) {
    const auto on_the_way = profile({{0_m, 0_permil}, {4800_m, -110_permil}, {4900_m, 0_permil}});
    for (const auto& track : {uniform(-110_permil), on_the_way}) {
        const BrakingCurve curve{plain, 1, track, stop, 30_mps};
        EXPECT_EQ(curve.distance_from(1_mps), never);
        EXPECT_EQ(curve.distance_from(30_mps), never);
        EXPECT_EQ(curve.speed_at(1000_m), 0_mps);
    }
    EXPECT_DOUBLE_EQ((BrakingCurve{plain, 1, on_the_way, stop, 10_mps}.distance_from(10_mps).si()), 50);
}

// Verifies SR-B5.
TEST_F(Curve, IsInfiniteWhenTheForcesBalanceExactly) {
    EXPECT_EQ((BrakingCurve{plain, 0, {}, stop, 30_mps}.distance_from(10_mps)), never);
}

// The rules give the M62 train 42.9 N/kN at 40 km/h and 39.7 at 50, so it holds 42 ‰ up to 42.6 km/h.
// Verifies SR-B5.
TEST_F(Curve, IsInfiniteAboveTheSpeedThatTheBrakesCanHold) {
    const BrakingCurve curve{m62, 1, uniform(-42_permil), stop, 100_kmh};
    EXPECT_TRUE(is_finite(curve.distance_from(40_kmh)));
    EXPECT_EQ(curve.distance_from(43_kmh), never);
    EXPECT_GE(curve.speed_at(never), 40_kmh);
    EXPECT_LE(curve.speed_at(never), 42.6_kmh);
}

// Verifies SR-B5.
TEST_F(Curve, AllowsForALongDescentBeforeTheLevelApproach) {
    const BrakingCurve curve{m62, 1, profile({{0_m, -39_permil}, {4300_m, 0_permil}}), stop, 100_kmh};
    EXPECT_TRUE(is_finite(curve.distance_from(50_kmh)));
    EXPECT_EQ(curve.distance_from(60_kmh), never) << "the level would do, but the train may be above it";
}

// The expected distances come from a separate integration of the rules in steps of 2 cm.
// Verifies SR-B5.
TEST_F(Curve, BrakesBeforeAShortDescentOnWhichTheTrainGainsSpeed) {
    const auto dip = profile({{0_m, 0_permil}, {4000_m, -45_permil}, {4100_m, 0_permil}});
    const BrakingCurve curve{m62, 1, dip, stop, 100_kmh};
    EXPECT_NEAR(curve.distance_from(80_kmh).si(), 671.7, 1.5);
    EXPECT_GE(curve.distance_from(100_kmh), 1258.4_m);
    EXPECT_LE(curve.distance_from(100_kmh), 1258.4_m * 1.005);
    EXPECT_EQ(curve.speed_at(900_m), curve.speed_at(1000_m));
}

TEST_F(Curve, HoldsAFullProfileOfDescentsThatBeatTheBrakes) {
    GradientProfile track;
    for (std::size_t i = 0; i < GradientProfile::capacity; ++i) {
        track.add(20_m * static_cast<double>(i), i % 2 == 0 ? 0_permil : -60_permil);
    }
    const BrakingCurve curve{m62, 1, track, {5100_m, 20_kmh}, 220_kmh};
    EXPECT_GT(curve.distance_from(220_kmh), 5100_m);
    EXPECT_TRUE(is_finite(curve.distance_from(220_kmh)));
}

// Verifies SR-B5.
TEST_F(Curve, RestrictsOnANumberThatIsNone) {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    const BrakingCurve curve{plain, 1, {}, stop, 30_mps};
    EXPECT_EQ(curve.distance_from(Speed{none}), never);
    EXPECT_EQ(curve.speed_at(Metres{none}), 0_mps);
    EXPECT_EQ((BrakingCurve{plain, none, {}, {0_m, 10_mps}, 30_mps}.distance_from(20_mps)), never);
}

}  // namespace
}  // namespace railward::braking::test
