#include "locomotive/second_channel/declared_forces.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace railward::second_channel {
namespace {

/// The traction rules count 120 km/h in an hour for each newton per kilonewton.
constexpr Acceleration per_newton_per_kilonewton = 120_kmh / 3600_s;

Acceleration brakes_of(const PtrBrakes& train, double kmh) {
    const double friction = train.shoes == Shoes::cast_iron ? 0.27 * (kmh + 100) / (5 * kmh + 100)
                                                            : 0.36 * (kmh + 150) / (2 * kmh + 150);
    return per_newton_per_kilonewton * (1000 * train.braking_ratio * friction);
}

/// SUBSET-026, A.3.7.
Acceleration brakes_of(const LambdaBrakes& train, double kmh) {
    const double pct = train.lambda_pct;
    if (kmh <= 16.85 * std::pow(pct, 0.428)) {
        return Acceleration{0.0075 * pct + 0.076};
    }
    constexpr std::array<double, 4> range_ends{100, 120, 150, 180};
    constexpr std::array<std::array<double, 4>, 5> cubics{{{0.0663, 4.72e-3, 6.10e-5, -6.30e-7},
                                                           {0.1300, 5.14e-3, -4.54e-6, 2.73e-7},
                                                           {0.0479, 5.81e-3, -6.76e-6, 5.58e-8},
                                                           {0.0480, 5.52e-3, -3.85e-6, 3.00e-8},
                                                           {0.0559, 5.06e-3, 1.66e-6, 3.23e-9}}};
    const auto& a = cubics.at(std::ranges::lower_bound(range_ends, kmh) - range_ends.begin());
    return Acceleration{a[0] + pct * (a[1] + pct * (a[2] + pct * a[3]))};
}

Acceleration brakes_of(const GammaBrakes& train, double /*kmh*/) {
    return train.emergency;
}

Seconds build_up_of(const PtrBrakes& train, Metres /*length*/) {
    if (train.preparation) {
        return *train.preparation;
    }
    if (train.kind != PtrKind::freight) {
        return train.kind == PtrKind::passenger ? 4_s : 2_s;
    }
    if (train.axles <= 200) {
        return 7_s;
    }
    return train.axles <= 300 ? 10_s : 12_s;
}

/// SUBSET-026, A.3.8.
Seconds build_up_of(const LambdaBrakes& train, Metres length) {
    const double x = length / 100_m;
    double seconds = 2.3 + 0.17 * std::max(16.0, x * x);
    if (x > 9) {
        seconds = -0.4 + 1.6 * x + 0.03 * x * x;
    } else if (train.position == BrakePosition::freight_g) {
        seconds = 12 + 0.05 * x * x;
    }
    return Seconds{seconds * std::min(1.0, train.kt)};
}

Seconds build_up_of(const GammaBrakes& train, Metres /*length*/) {
    return train.emergency_build_up;
}

}  // namespace

DeclaredForces::DeclaredForces(const TrainData& train)
    : declared_(train.brakes),
      build_up_(
          std::visit([&](const auto& brakes) { return build_up_of(brakes, train.length); }, declared_)) {}

Acceleration DeclaredForces::brakes(Speed speed) const {
    return std::visit([speed](const auto& brakes) { return brakes_of(brakes, to_kmh(speed)); }, declared_);
}

Acceleration DeclaredForces::resistance(Speed speed) const {
    const auto* train = std::get_if<PtrBrakes>(&declared_);
    if (train == nullptr) {
        return {};
    }
    const double v = to_kmh(speed);
    const double locomotive = 2.4 + 0.011 * v + 0.00035 * v * v;
    if (train->wagons.value == 0) {
        return per_newton_per_kilonewton * locomotive;
    }
    const double wagons = train->kind == PtrKind::freight
                              ? 0.7 + (3 + 0.1 * v + 0.0025 * v * v) / train->axle_load.value
                              : 1.2 + 0.012 * v + 0.0002 * v * v;
    const double wagon_share = train->wagons.value / (train->wagons.value + train->locomotive.value);
    return per_newton_per_kilonewton * std::lerp(locomotive, wagons, wagon_share);
}

}  // namespace railward::second_channel
