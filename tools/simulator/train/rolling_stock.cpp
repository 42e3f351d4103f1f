#include "tools/simulator/train/rolling_stock.hpp"

#include <algorithm>
#include <cmath>

namespace railward::simulator {
namespace {

constexpr double table_step_kmh = 5;
/// A train's inertia over its mass: its wheels and motors must be spun up too.
constexpr double inertia = 1.06;

/// What a force of so many thousandths of its weight does to a train.
Acceleration from_specific_force(double newtons_per_kilonewton) {
    return gravity * (newtons_per_kilonewton / 1000 / inertia);
}

template <class Table, class Function>
void tabulate(Table& table, Function of_kmh) {
    for (std::size_t i = 0; i < table.size(); ++i) {
        table[i] = of_kmh(table_step_kmh * static_cast<double>(i));
    }
}

template <class Table>
Acceleration look_up(const Table& table, Speed speed) {
    const double place = to_kmh(magnitude(speed)) / table_step_kmh;
    const std::size_t row = std::min(static_cast<std::size_t>(place), table.size() - 2);
    return table[row] + (table[row + 1] - table[row]) * (place - static_cast<double>(row));
}

double shoe_friction(Shoes shoes, double kmh) {
    return shoes == Shoes::composite ? 0.18 * (kmh + 150) / (kmh + 75) : 0.054 * (kmh + 100) / (kmh + 20);
}

double lambda_deceleration(double lambda, double kmh) {
    struct Range {
        double below_kmh;
        double a0, a1, a2, a3;
    };
    constexpr std::array<Range, 5> ranges{{{100, 0.0663, 4.72e-3, 6.10e-5, -6.30e-7},
                                           {120, 0.1300, 5.14e-3, -4.54e-6, 2.73e-7},
                                           {150, 0.0479, 5.81e-3, -6.76e-6, 5.58e-8},
                                           {180, 0.0480, 5.52e-3, -3.85e-6, 3.00e-8},
                                           {1e9, 0.0559, 5.06e-3, 1.66e-6, 3.23e-9}}};
    if (std::log(kmh / 16.85) <= 0.428 * std::log(lambda)) {
        return 0.076 + 0.0075 * lambda;
    }
    const Range& r =
        *std::ranges::find_if(ranges, [kmh](const Range& range) { return kmh <= range.below_kmh; });
    return r.a0 + r.a1 * lambda + r.a2 * lambda * lambda + r.a3 * lambda * lambda * lambda;
}

/// ETCS train data has no resistance. This is about that of loaded wagons, which is the least there is.
Acceleration light_resistance(double kmh) {
    return from_specific_force(0.8 + 0.00012 * kmh * kmh);
}

Seconds ptr_preparation(const PtrBrakes& brakes) {
    switch (brakes.kind) {
        case PtrKind::passenger_ep:
            return 2_s;
        case PtrKind::passenger:
            return 4_s;
        case PtrKind::freight:
            break;
    }
    return 7_s + (brakes.axles > 200 ? 3_s : 0_s) + (brakes.axles > 300 ? 2_s : 0_s);
}

}  // namespace

RealTrain as_declared(const TrainData& train) {
    RealTrain real{.epv_delay = train.epv_delay, .starting_pull = 0.3_mps2, .full_pull_up_to = 50_kmh};
    if (const auto* ptr = std::get_if<PtrBrakes>(&train.brakes)) {
        // A quarter of the locomotive's weight, and 10 kW at the rail for each of its tonnes.
        const double on_driving_wheels = ptr->locomotive.value / (ptr->locomotive.value + ptr->wagons.value);
        real.starting_pull = std::min(0.6_mps2, from_specific_force(250 * on_driving_wheels));
        real.full_pull_up_to = Speed{10 * on_driving_wheels / inertia / real.starting_pull.si()};
    }
    return real;
}

RollingStock::RollingStock(const TrainData& declared, const RealTrain& real) : real_(real) {
    std::visit([&](const auto& brakes) { fit(brakes, declared.length); }, declared.brakes);
}

Acceleration RollingStock::emergency_brake(Speed speed) const {
    return look_up(brake_, speed) * real_.brake_share;
}

Acceleration RollingStock::resistance(Speed speed) const {
    return look_up(resistance_, speed);
}

Acceleration RollingStock::pull(Speed speed) const {
    return real_.starting_pull * (real_.full_pull_up_to / std::max(magnitude(speed), real_.full_pull_up_to));
}

Acceleration RollingStock::weight_along(Permil gradient) {
    return from_specific_force(gradient.value);
}

void RollingStock::fit(const PtrBrakes& brakes, Metres /*length*/) {
    tabulate(brake_, [&](double kmh) {
        return from_specific_force(1000 * brakes.braking_ratio * shoe_friction(brakes.shoes, kmh));
    });
    tabulate(resistance_, [&](double kmh) {
        double drag = brakes.locomotive.value * (2.4 + kmh * (0.011 + kmh * 0.00035));
        if (brakes.kind != PtrKind::freight) {
            drag += brakes.wagons.value * (1.2 + kmh * (0.012 + kmh * 0.0002));
        } else if (brakes.wagons.value > 0) {
            drag += brakes.wagons.value * (0.7 + (3 + kmh * (0.1 + kmh * 0.0025)) / brakes.axle_load.value);
        }
        return from_specific_force(drag / (brakes.locomotive.value + brakes.wagons.value));
    });
    service_share_ = brakes.service_share;
    emergency_build_up_ = brakes.preparation.value_or(ptr_preparation(brakes));
    service_build_up_ = emergency_build_up_;
}

void RollingStock::fit(const LambdaBrakes& brakes, Metres length) {
    tabulate(brake_, [&](double kmh) { return Acceleration{lambda_deceleration(brakes.lambda_pct, kmh)}; });
    tabulate(resistance_, light_resistance);
    service_share_ = lambda_deceleration(std::min(135.0, brakes.lambda_pct), 0) / brake_.front().si();

    const double x = length / 100_m;
    const double at_least_4 = std::max(x, 4.0);
    emergency_build_up_ = Seconds{2.3 + 0.17 * at_least_4 * at_least_4};
    if (brakes.position == BrakePosition::passenger_p) {
        service_build_up_ = Seconds{3 + x * (1.5 + 0.1 * x)};
    } else if (length > 900_m) {
        emergency_build_up_ = Seconds{x * (1.6 + 0.03 * x) - 0.4};
        service_build_up_ = Seconds{10.5 + x * (0.32 + 0.18 * x)};
    } else if (brakes.position == BrakePosition::freight_g) {
        emergency_build_up_ = Seconds{12 + 0.05 * x * x};
        service_build_up_ = Seconds{3 + 2.77 * at_least_4};
    } else {
        service_build_up_ = Seconds{3 + 2.77 * x};
    }
}

void RollingStock::fit(const GammaBrakes& brakes, Metres /*length*/) {
    brake_.fill(brakes.emergency);
    tabulate(resistance_, light_resistance);
    service_share_ = brakes.service / brakes.emergency;
    emergency_build_up_ = brakes.emergency_build_up;
    service_build_up_ = brakes.service_build_up;
}

}  // namespace railward::simulator
