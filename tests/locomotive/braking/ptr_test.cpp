#include <gtest/gtest.h>

#include "locomotive/braking/limits.hpp"
#include "tests/locomotive/braking/trains.hpp"

namespace railward::braking::test {
namespace {

constexpr PtrBrakes light_engine{PtrKind::freight, {116.5}, {0}, 6, {0}, 0.5, Shoes::cast_iron};
constexpr PtrBrakes coaches{PtrKind::passenger, {135}, {580}, 46, {0}, 0.6, Shoes::cast_iron};
constexpr PtrBrakes composite_freight{PtrKind::freight, {276}, {5700}, 252, {23.5}, 0.15, Shoes::composite};
constexpr PtrBrakes composite_ep{PtrKind::passenger_ep, {126}, {700}, 54, {0}, 0.28, Shoes::composite};

PtrDistances distances(const PtrBrakes& brakes, const GradientProfile& track, Speed speed,
                       Seconds epv_delay = 0_s, std::optional<Speed> limit = {}) {
    const TrainData train{"", 550_m, 100_kmh, epv_delay, brakes};
    return ptr_distances(PtrModel{brakes}, train, track.under_train(train.length), {5000_m, limit}, speed);
}

/// The rules' sum as they print it, in steps of 0.05 km/h.
double summed_finely(const PtrBrakes& train, int kmh, double i) {
    const double p = train.locomotive.value;
    const double q = train.wagons.value;
    double metres = 0;
    for (int step = 0; step < kmh * 20; ++step) {
        const double v2 = step / 20.0;
        const double v1 = (step + 1) / 20.0;
        const double v = (v1 + v2) / 2;
        const double phi = train.shoes == Shoes::composite ? 0.36 * (v + 150) / (2 * v + 150)
                                                           : 0.27 * (v + 100) / (5 * v + 100);
        const double w_wagons = train.axle_load.value > 0
                                    ? 0.7 + (3 + 0.1 * v + 0.0025 * v * v) / train.axle_load.value
                                    : 1.2 + 0.012 * v + 0.0002 * v * v;
        const double w = (p * (2.4 + 0.011 * v + 0.00035 * v * v) + q * w_wagons) / (p + q);
        const double force = 1000 * train.braking_ratio * phi + w + i;
        if (force <= 0) {
            return Metres::infinite().si();
        }
        metres += 500 * (v1 * v1 - v2 * v2) / (120 * force);
    }
    return metres;
}

// Verifies SR-B2.
TEST(Ptr, MatchesTheWorkedTable) {
    struct Row {
        Speed speed;
        Permil gradient;
        double metres;
    };
    for (const auto& [speed, gradient, metres] :
         {Row{40_kmh, 0_permil, 211.0}, Row{60_kmh, 0_permil, 460.3}, Row{80_kmh, 0_permil, 827.3},
          Row{40_kmh, -10_permil, 271.8}, Row{60_kmh, -10_permil, 612.6}, Row{80_kmh, -10_permil, 1130.5}}) {
        const double total = distances(m62_with_3000_t, uniform(gradient), speed).total().si();
        EXPECT_GE(total, metres);
        EXPECT_LE(total, metres * 1.002);
    }
}

// Verifies SR-B2.
TEST(Ptr, ErrsLongByUnderHalfAPercentAtEverySpeed) {
    for (const PtrBrakes& train : {m62_with_3000_t, light_engine, coaches, composite_freight, composite_ep}) {
        const PtrModel model{train};
        const int top_kmh = train.kind == PtrKind::freight ? 120 : 200;
        for (const double gradient : {-20, -10, 0, 20}) {
            const BrakingCurve curve{model, 1, uniform({gradient}), {}, from_kmh(top_kmh)};
            for (int kmh = 1; kmh <= top_kmh; ++kmh) {
                const double fine = summed_finely(train, kmh, gradient);
                const double banded = curve.distance_from(from_kmh(kmh)).si();
                ASSERT_GE(banded, fine) << kmh << " km/h, " << gradient << " permil, " << train.axles;
                ASSERT_LE(banded, std::max(fine * 1.005, fine + 0.2))
                    << kmh << " km/h, " << gradient << " permil, " << train.axles;
            }
        }
    }
}

// Verifies SR-B2, SR-B5.
TEST(Ptr, StillErrsLongWhereADescentTakesNearlyAllTheBrakeForce) {
    for (const PtrBrakes& train : {m62_with_3000_t, light_engine, composite_freight}) {
        const PtrModel model{train};
        for (int tenths = 210; tenths <= 700; tenths += 7) {
            const Permil descent{-tenths / 10.0};
            const BrakingCurve curve{model, 1, uniform(descent), {}, 120_kmh};
            for (const int kmh : {6, 20, 33, 40, 50, 60, 77, 80, 102, 120}) {
                ASSERT_GE(curve.distance_from(from_kmh(kmh)).si(), summed_finely(train, kmh, descent.value))
                    << kmh << " km/h, " << descent.value << " permil, " << train.axles;
            }
        }
    }
}

TEST(Ptr, TakesThePreparationTimeFromTheKindAndTheAxles) {
    struct Row {
        PtrKind kind;
        int axles;
        double a, b;
    };
    for (const auto& [kind, axles, a, b] :
         {Row{PtrKind::freight, 200, 7, 10}, Row{PtrKind::freight, 201, 10, 15},
          Row{PtrKind::freight, 300, 10, 15}, Row{PtrKind::freight, 301, 12, 18},
          Row{PtrKind::passenger, 250, 4, 5}, Row{PtrKind::passenger_ep, 60, 2, 3}}) {
        PtrBrakes brakes = m62_with_3000_t;
        brakes.kind = kind;
        brakes.axles = axles;
        const PtrModel model{brakes};
        // At 60 km/h the brake force is 1000 * 0.33 * 0.108 N/kN.
        EXPECT_NEAR(model.build_up(60_kmh, -10_permil, 0_kmh).si(), a + b * 10 / 35.64, 1e-9);
        EXPECT_EQ(model.service_build_up().si(), a);
    }
}

TEST(Ptr, TakesTheRailwaysOwnFigures) {
    PtrBrakes brakes = m62_with_3000_t;
    brakes.preparation = 9_s;
    brakes.preparation_gradient = 20_s;
    brakes.service_share = 0.7;
    const auto model = make_model({"", 550_m, 100_kmh, 7_s, brakes});
    EXPECT_NEAR(model->build_up(60_kmh, -10_permil, 0_kmh).si(), 9 + 200 / 35.64, 1e-9);
    EXPECT_EQ(model->service_share(), 0.7);
    EXPECT_EQ(model->safety_factor(), 1);
}

TEST(Ptr, NeverPreparesForLessThanNoTime) {
    EXPECT_EQ(PtrModel{m62_with_3000_t}.build_up(60_kmh, 40_permil, 0_kmh), 0_s);
}

// Verifies SR-B8.
TEST(Ptr, AddsTheEpvDelayToThePreparation) {
    const PtrDistances found = distances(m62_with_3000_t, {}, 60_kmh, 7_s);
    EXPECT_NEAR(found.preparation.si(), 60 / 3.6 * 14, 1e-9);
    EXPECT_EQ(found.braking, distances(m62_with_3000_t, {}, 60_kmh).braking);
}

// The expected distances come from a separate integration of the rules in steps of 2 cm.
// Verifies SR-B4.
TEST(Ptr, FollowsChangingGradientsAndSpeedLimits) {
    const PtrDistances over_hills = distances(m62_with_3000_t, hills(), 80_kmh, 7_s);
    EXPECT_GE(over_hills.braking.si(), 941.1);
    EXPECT_LE(over_hills.braking.si(), 941.1 * 1.005);
    EXPECT_NEAR(over_hills.preparation.si(), 435.8, 0.1);
    EXPECT_NEAR(distances(m62_with_3000_t, {}, 80_kmh, 7_s, 40_kmh).braking.si(), 538.6, 1);
}

// Verifies SR-B4.
TEST(Ptr, CountsADescentThatOnlyThePreparationRunsOver) {
    // The tail leaves it 400 m before the target, and braking takes 344 m.
    const auto track = profile({{0_m, -10_permil}, {4050_m, 0_permil}});
    EXPECT_NEAR(distances(m62_with_3000_t, track, 60_kmh).preparation.si(), 60 / 3.6 * (7 + 100 / 35.64),
                1e-9);
}

TEST(Ptr, IgnoresADescentThatStartsAtTheTarget) {
    const auto track = profile({{0_m, 0_permil}, {5000_m, -30_permil}});
    EXPECT_NEAR(distances(m62_with_3000_t, track, 60_kmh).total().si(), 460.3, 0.5);
}

TEST(Ptr, NeedsNoDistanceAtOrBelowTheLimit) {
    EXPECT_EQ(distances(m62_with_3000_t, {}, 40_kmh, 7_s, 40_kmh).total(), 0_m);
    EXPECT_EQ(distances(m62_with_3000_t, {}, 30_kmh, 7_s, 40_kmh).total(), 0_m);
}

// Verifies SR-B5.
TEST(Ptr, ReportsATrainThatCannotStop) {
    EXPECT_EQ(distances(m62_with_3000_t, uniform(-40_permil), 80_kmh).total(), Metres::infinite());
}

}  // namespace
}  // namespace railward::braking::test
