#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <sstream>

#include "locomotive/braking/limits.hpp"
#include "tests/locomotive/braking/trains.hpp"

namespace railward::braking::test {
namespace {

constexpr Metres rounding = 1e-6_m;

/// Runs a property on the same cases every time.
void check(void (*property)()) {
    rc::detail::TestParams params;
    params.seed = 1520;
    params.maxSuccess = 2000;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

int any_whole(int least, int most) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

double any(double least, double most) {
    return least + (most - least) * any_whole(0, 1000) / 1000;
}

TrainData any_train() {
    TrainData train{"", 1_m * any_whole(15, 900), 200_kmh, Seconds{any(0, 8)}, {}, any_whole(0, 1) == 1};
    const int model = any_whole(0, 3);
    if (model == 0) {
        train.brakes = LambdaBrakes{any(30, 250), static_cast<BrakePosition>(any_whole(0, 2))};
    } else if (model == 1) {
        train.brakes = GammaBrakes{Acceleration{any(0.3, 1.5)}, 0.3_mps2, 3_s, 4_s, any(0.7, 1), any(0.7, 1)};
    } else {
        train.brakes = PtrBrakes{static_cast<PtrKind>(any_whole(0, 2)),
                                 {116.5},
                                 {3000.0 * any_whole(0, 2)},
                                 any_whole(150, 400),
                                 {any(6, 25)},
                                 any(0.15, 0.6),
                                 static_cast<Shoes>(any_whole(0, 1))};
    }
    return train;
}

/// Steep enough to beat the brakes now and then.
GradientProfile any_track() {
    GradientProfile track;
    const double steepest = any(0, 60);
    Metres from;
    for (int changes = any_whole(0, 25); changes > 0; --changes) {
        track.add(from, {any(-steepest, steepest)});
        from += 1_m * any_whole(1, 600);
    }
    return track;
}

struct Case {
    TrainData train = any_train();
    std::unique_ptr<BrakingModel> model = make_model(train);
    GradientProfile track = any_track();
    BrakingCurve::Foot foot{1_m * any_whole(0, 6000), from_kmh(std::max(0.0, any(-80, 80)))};
    Speed top = foot.speed + from_kmh(any(1, 120));
    double share = any(0.5, 1);

    BrakingCurve curve(double brake_share, const GradientProfile& on) const {
        return {*model, brake_share, on.under_train(train.length), foot, top};
    }
    BrakingCurve curve() const { return curve(share, track); }
    Speed speed(Speed from, int hundredths) const {
        return std::min(top, from + (top - from) * hundredths / 100);
    }
};

bool never_shorter(const Case& given, const BrakingCurve& worse) {
    const BrakingCurve curve = given.curve();
    for (int i = 0; i <= 100; ++i) {
        const Speed speed = given.speed(given.foot.speed, i);
        if (!(worse.distance_from(speed) + rounding >= curve.distance_from(speed))) {
            return false;
        }
    }
    return true;
}

// Verifies SR-B5, SR-B6.
TEST(CurveProperty, DistanceNeverFallsAsSpeedRisesAndIsNotNegativeAboveTheFoot) {
    check([] {
        const Case given;
        const BrakingCurve curve = given.curve();
        Metres before = -Metres::infinite();
        for (int i = 0; i <= 100; ++i) {
            const Speed speed = given.speed(0_mps, i);
            const Metres distance = curve.distance_from(speed);
            RC_ASSERT(distance.si() >= before.si());
            RC_ASSERT(speed < given.foot.speed || distance >= 0_m);
            before = distance;
        }
    });
}

// Verifies SR-B6, SR-B7.
TEST(CurveProperty, SpeedAtIsTheMonotonicInverse) {
    check([] {
        const Case given;
        const BrakingCurve curve = given.curve();
        Speed before;
        for (Metres distance = -200_m; distance < 5000_m; distance += 53_m) {
            const Speed speed = curve.speed_at(distance);
            RC_ASSERT(speed >= before && speed <= given.top);
            RC_ASSERT(speed == 0_mps || curve.distance_from(speed * (1 - 1e-12)) <= distance + rounding);
            RC_ASSERT(curve.distance_from(speed + 0.001_mps) > distance);
            before = speed;
        }
    });
}

// Verifies SR-B6.
TEST(CurveProperty, WorseBrakesNeverShortenIt) {
    check([] {
        const Case given;
        RC_ASSERT(never_shorter(given, given.curve(given.share * any(0.4, 1), given.track)));
    });
}

// Verifies SR-B6.
TEST(CurveProperty, ASteeperDescentNeverShortensIt) {
    check([] {
        const Case given;
        GradientProfile steeper;
        for (const auto& [from, gradient] : given.track.changes()) {
            steeper.add(from, {gradient.value - std::max(0.0, any(-30, 30))});
        }
        RC_ASSERT(never_shorter(given, given.curve(given.share, steeper)));
    });
}

/// Brakes forwards to the foot, a metre at a time, with no use of the curve or of `under_train`.
Speed speed_on_arrival(const Case& given, int metres, Speed speed) {
    const auto bands = given.model->bands();
    for (Metres front = given.foot.at - 1_m * (metres - 0.5); front < given.foot.at; front += 1_m) {
        const SpeedBand& band = *std::ranges::lower_bound(bands, speed, std::less{}, &SpeedBand::up_to);
        const Permil gradient = given.track.lowest({front - given.train.length, front});
        const Acceleration deceleration =
            band.brakes * given.share + band.resistance + given.model->slope(gradient);
        if (speed * speed <= 2_m * deceleration) {
            return 0_mps;
        }
        speed = square_root(speed * speed - 2_m * deceleration);
    }
    return speed;
}

// Verifies SR-B5.
TEST(CurveProperty, ATrainThatBrakesFromJustUnderItArrivesSlowlyEnough) {
    check([] {
        const Case given;
        const int metres = any_whole(1, 1000);
        RC_PRE(given.curve().speed_at(1_m * metres) < given.top);  // further back, there is no curve
        // Gradients change at whole metres, so the margin is only for the steps that cross into a band.
        const Speed speed = given.curve().speed_at(1_m * metres) - 0.1_mps;
        RC_ASSERT(speed <= 0_mps || speed_on_arrival(given, metres, speed) <= given.foot.speed);
    });
}

// Verifies SR-B4.
TEST(ProfileProperty, UnderTrainIsTheLowestGradientFromTailToFront) {
    check([] {
        const GradientProfile track = any_track();
        const Metres length{any(3, 1500)};
        const GradientProfile under = track.under_train(length);
        for (Metres front = -100.00001_m; front < 9000_m; front += 97_m) {
            RC_ASSERT(under.lowest({front, front}).value == track.lowest({front - length, front}).value);
        }
    });
}

}  // namespace
}  // namespace railward::braking::test
