#include "locomotive/braking/ptr_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// The rules' formulas take speeds in km/h and give forces in N/kN.
namespace railward::braking {
namespace {

/// What 1 N/kN does to a train with its rotating masses: 120 km/h in an hour.
constexpr Acceleration unit_force = 120_kmh / 3600_s;

/// Narrow where the shoes' friction changes fastest.
constexpr std::array band_edges_kmh{3.0,   6.0,   9.0,   12.0,  15.0,  17.5,  20.0,  23.0,  26.0, 29.0, 32.0,
                                    36.0,  40.0,  45.0,  50.0,  55.0,  60.0,  66.0,  73.0,  80.0, 87.0, 94.0,
                                    102.0, 110.0, 120.0, 130.0, 145.0, 160.0, 180.0, 200.0, 220.0};
static_assert(band_edges_kmh.size() < BrakingModel::most_bands);

/// Keeps the error of a band's constant force on the long side.
constexpr double banding_allowance = 0.9995;
/// The last band has no end, so it takes the friction of a speed that no train reaches.
constexpr double beyond_reach_kmh = 1000;

double brake_force(const PtrBrakes& brakes, double v) {
    const double friction = brakes.shoes == Shoes::cast_iron ? 0.27 * (v + 100) / (5 * v + 100)
                                                             : 0.36 * (v + 150) / (2 * v + 150);
    return 1000 * brakes.braking_ratio * friction;
}

double resistance(const PtrBrakes& brakes, double v) {
    const double locomotive = 2.4 + 0.011 * v + 0.00035 * v * v;
    if (brakes.wagons.value == 0) {
        return locomotive;
    }
    const double wagons = brakes.kind == PtrKind::freight
                              ? 0.7 + (3 + 0.1 * v + 0.0025 * v * v) / brakes.axle_load.value
                              : 1.2 + 0.012 * v + 0.0002 * v * v;
    return (brakes.locomotive.value * locomotive + brakes.wagons.value * wagons) /
           (brakes.locomotive.value + brakes.wagons.value);
}

struct Preparation {
    Seconds level;
    Seconds gradient;
};

Preparation usual_preparation(const PtrBrakes& brakes) {
    if (brakes.kind == PtrKind::passenger_ep) {
        return {2_s, 3_s};
    }
    if (brakes.kind == PtrKind::passenger) {
        return {4_s, 5_s};
    }
    if (brakes.axles <= 200) {
        return {7_s, 10_s};
    }
    return brakes.axles <= 300 ? Preparation{10_s, 15_s} : Preparation{12_s, 18_s};
}

}  // namespace

PtrModel::PtrModel(const PtrBrakes& brakes)
    : brakes_(brakes),
      preparation_(brakes.preparation.value_or(usual_preparation(brakes).level)),
      preparation_gradient_(brakes.preparation_gradient.value_or(usual_preparation(brakes).gradient)) {
    double from = 0;
    for (const double to : band_edges_kmh) {
        // Distance goes with the square of the speed, so forces at the plain mean speed would err short.
        const double middle = std::sqrt((from * from + to * to) / 2);
        const Acceleration mean = unit_force * brake_force(brakes, middle) * banding_allowance;
        const Acceleration least = unit_force * brake_force(brakes, to) * banding_allowance;
        bands_.push_back({from_kmh(to), mean, unit_force * resistance(brakes, middle), mean - least});
        from = to;
    }
    bands_.push_back({Speed::infinite(), unit_force * brake_force(brakes, beyond_reach_kmh),
                      unit_force * resistance(brakes, from)});
}

Acceleration PtrModel::slope(Permil gradient) const {
    return unit_force * gradient.value;
}

Seconds PtrModel::build_up(Speed speed, Permil gradient, Speed /*target_speed*/) const {
    const Seconds time =
        preparation_ - preparation_gradient_ * gradient.value / brake_force(brakes_, to_kmh(speed));
    return std::max(time, 0_s);
}

}  // namespace railward::braking
