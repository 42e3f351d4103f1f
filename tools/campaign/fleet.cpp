#include "tools/campaign/fleet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace railward::campaign {
namespace {

using simulator::Random;

constexpr Tonnes m62{116.5};
constexpr Metres m62_length = 17.55_m;

/// The extremes are what matters, so each end of a range has a tenth of the draws to itself.
template <class Q>
Q up_to_extremes(Random& random, Q low, Q high) {
    return std::clamp(random.between(low - (high - low) / 8, high + (high - low) / 8), low, high);
}

TrainData formed(std::string name, Metres length, decltype(TrainData::brakes) brakes) {
    return {std::move(name), length, top_speed, 7_s, brakes};
}

Shoes draw_shoes(Random& random) {
    return random.chance(0.3) ? Shoes::composite : Shoes::cast_iron;
}

/// Composite shoes grip better, and so are pressed less.
double draw_ratio(Random& random, Shoes shoes, double least, double most) {
    return random.between(least, most) * (shoes == Shoes::composite ? 0.5 : 1);
}

TrainData light_engine(Random& random) {
    const Shoes shoes = draw_shoes(random);
    return formed(
        "light engine", m62_length,
        PtrBrakes{PtrKind::freight, m62, {}, 6, {19.4}, draw_ratio(random, shoes, 0.3, 0.6), shoes});
}

TrainData ptr_freight(Random& random) {
    const Tonnes wagons{up_to_extremes(random, 200.0, 6000.0)};
    const Tonnes axle_load{random.between(std::max(6.0, wagons.value / 400), 23.5)};
    const int axles = 4 * static_cast<int>(std::ceil(wagons.value / axle_load.value / 4));
    const Shoes shoes = draw_shoes(random);
    return formed(fmt::format("PTR freight of {:.0f} t", wagons.value), m62_length + 3.5_m * axles,
                  PtrBrakes{PtrKind::freight, m62, wagons, axles + 6, axle_load,
                            draw_ratio(random, shoes, 0.3, 0.5), shoes});
}

TrainData ptr_passenger(Random& random) {
    const int coaches = 2 + static_cast<int>(random.below(19));
    const PtrKind kind = random.chance(0.5) ? PtrKind::passenger : PtrKind::passenger_ep;
    const Shoes shoes = draw_shoes(random);
    return formed(fmt::format("PTR passenger train of {} coaches", coaches), m62_length + 24.5_m * coaches,
                  PtrBrakes{kind,
                            m62,
                            {58.0 * coaches},
                            4 * coaches + 6,
                            {14.5},
                            draw_ratio(random, shoes, 0.55, 0.8),
                            shoes});
}

TrainData lambda_train(Random& random) {
    const auto position = static_cast<BrakePosition>(random.below(3));
    const bool passenger = position == BrakePosition::passenger_p;
    const double lambda = passenger ? random.between(100.0, 180.0) : random.between(60.0, 110.0);
    return formed(fmt::format("ETCS {} train of lambda {:.0f} %", name_of(position), lambda),
                  random.between(100_m, passenger ? 500_m : 1100_m), LambdaBrakes{lambda, position});
}

TrainData gamma_train(Random& random) {
    const Acceleration emergency = random.between(0.7_mps2, 1.3_mps2);
    return formed(fmt::format("ETCS gamma train of {:.2f} m/s²", emergency.si()), random.between(40_m, 400_m),
                  GammaBrakes{emergency, emergency * random.between(0.7, 0.95), random.between(1.5_s, 4_s),
                              random.between(2_s, 5_s), up_to_extremes(random, 0.85, 1.0),
                              up_to_extremes(random, 0.85, 1.0)});
}

}  // namespace

TrainData reference_train() {
    TrainData train =
        formed("M62 with 3000 t", 550_m, PtrBrakes{PtrKind::freight, m62, {3000}, 156, {20}, 0.33});
    train.max_speed = 100_kmh;
    return train;
}

TrainData draw_train(Random& random) {
    constexpr std::array kinds{light_engine,  ptr_freight,  ptr_freight,  ptr_freight,
                               ptr_passenger, lambda_train, lambda_train, gamma_train};
    TrainData train = kinds.at(random.below(kinds.size()))(random);
    train.traction_cut_off = random.chance(0.15);
    train.service_brake_command = random.chance(0.15);
    return train;
}

simulator::RealTrain draw_real_train(Random& random, const TrainData& declared, Speed speed, Permil climb) {
    simulator::RealTrain real = simulator::as_declared(declared);
    real.brake_share = up_to_extremes(random, 0.85, 1.15);
    real.epv_delay = up_to_extremes(random, 6_s, 8_s);
    // A heavy train gets as many locomotives as the line needs.
    const Acceleration needed = simulator::RollingStock::weight_along(climb) + 0.04_mps2;
    real.starting_pull = std::max(real.starting_pull, needed) * random.between(1.0, 1.5);
    real.full_pull_up_to = std::max(real.full_pull_up_to, 0.8 * speed * (needed / real.starting_pull));
    return real;
}

}  // namespace railward::campaign
