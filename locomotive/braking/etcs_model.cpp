#include "locomotive/braking/etcs_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace railward::braking {
namespace {

// An unknown rotating mass is taken as whichever helps least (3.13.4.3).
constexpr double most_rotating_mass_pct = 15;
constexpr double least_rotating_mass_pct = 2;
/// The service brake gains nothing from a higher brake percentage (A.3.7).
constexpr double highest_service_lambda = 135;

Acceleration per_permil(double rotating_mass_pct) {
    return gravity / (1000 + 10 * rotating_mass_pct);
}

/// Above V_lim, the deceleration in each range of speeds is a cubic in the brake percentage (A.3.7).
struct Cubic {
    Speed up_to;
    double a0, a1, a2, a3;
};
constexpr std::array cubics{
    Cubic{100_kmh, 0.0663, 4.72e-3, 6.10e-5, -6.30e-7},
    Cubic{120_kmh, 0.1300, 5.14e-3, -4.54e-6, 2.73e-7},
    Cubic{150_kmh, 0.0479, 5.81e-3, -6.76e-6, 5.58e-8},
    Cubic{180_kmh, 0.0480, 5.52e-3, -3.85e-6, 3.00e-8},
    Cubic{Speed::infinite(), 0.0559, 5.06e-3, 1.66e-6, 3.23e-9},
};

using Bands = Bounded<SpeedBand, BrakingModel::most_bands>;

Bands converted(double lambda) {
    const Speed v_lim = from_kmh(16.85 * std::pow(lambda, 0.428));
    Bands bands;
    bands.push_back({v_lim, Acceleration{0.0075 * lambda + 0.076}});
    for (const auto& [up_to, a0, a1, a2, a3] : cubics) {
        if (up_to > v_lim) {
            bands.push_back({up_to, Acceleration{a0 + lambda * (a1 + lambda * (a2 + lambda * a3))}});
        }
    }
    return bands;
}

Acceleration brakes_at(const Bands& bands, Speed speed) {
    return std::ranges::lower_bound(bands, speed, std::less{}, &SpeedBand::up_to)->brakes;
}

/// The share differs from band to band, so this is the lowest at any speed that the train may run at.
double lowest_service_share(double lambda, Speed max_speed) {
    const Bands emergency = converted(lambda);
    const Bands service = converted(std::min(lambda, highest_service_lambda));
    const auto share_in = [&](const SpeedBand& band) {
        const Speed speed = std::min(band.up_to, max_speed);
        return brakes_at(service, speed) / brakes_at(emergency, speed);
    };
    // The service brake weakens with speed inside an emergency band, so each band's top is its worst case.
    return std::min(1.0, share_in(std::ranges::min(emergency, std::less{}, share_in)));
}

struct BuildUp {
    Seconds emergency;
    Seconds service;
};

/// A.3.8 and A.3.9
BuildUp basic_build_up(BrakePosition position, Metres length) {
    const double x = length / 100_m;
    const double at_least_4 = std::max(x, 4.0);
    const Seconds emergency_in_p{2.3 + 0.17 * at_least_4 * at_least_4};
    if (position == BrakePosition::passenger_p) {
        return {emergency_in_p, Seconds{3 + 1.5 * x + 0.1 * x * x}};
    }
    if (length > 900_m) {
        return {Seconds{-0.4 + 1.6 * x + 0.03 * x * x}, Seconds{10.5 + 0.32 * x + 0.18 * x * x}};
    }
    if (position == BrakePosition::freight_p) {
        return {emergency_in_p, Seconds{3 + 2.77 * x}};
    }
    return {Seconds{12 + 0.05 * x * x}, Seconds{3 + 2.77 * at_least_4}};
}

}  // namespace

EtcsModel::EtcsModel(const GammaBrakes& brakes)
    : safety_factor_(brakes.kdry * (brakes.kwet + brakes.available_adhesion * (1 - brakes.kwet))),
      service_share_(std::min(1.0, brakes.service / brakes.emergency)),
      uphill_(per_permil(brakes.rotating_mass_pct.value_or(most_rotating_mass_pct))),
      downhill_(per_permil(brakes.rotating_mass_pct.value_or(least_rotating_mass_pct))),
      emergency_build_up_(brakes.emergency_build_up),
      service_build_up_(brakes.service_build_up) {
    bands_.push_back({Speed::infinite(), brakes.emergency * safety_factor_});
}

EtcsModel::EtcsModel(const LambdaBrakes& brakes, Metres length, Speed max_speed)
    : bands_(converted(brakes.lambda_pct)),
      safety_factor_(brakes.kv * brakes.kr),
      service_share_(lowest_service_share(brakes.lambda_pct, max_speed)),
      uphill_(per_permil(brakes.rotating_mass_pct.value_or(most_rotating_mass_pct))),
      downhill_(per_permil(brakes.rotating_mass_pct.value_or(least_rotating_mass_pct))),
      emergency_build_up_(basic_build_up(brakes.position, length).emergency * brakes.kt),
      service_build_up_(basic_build_up(brakes.position, length).service),
      kto_(brakes.position == BrakePosition::freight_g ? 1.16 : 1.20) {
    for (SpeedBand& band : bands_) {
        band.brakes = band.brakes * safety_factor_;
    }
}

Acceleration EtcsModel::slope(Permil gradient) const {
    return (gradient.value > 0 ? uphill_ : downhill_) * gradient.value;
}

Seconds EtcsModel::build_up(Speed /*speed*/, Permil /*gradient*/, Speed target_speed) const {
    return emergency_build_up_ * lengthening(target_speed);
}

Seconds EtcsModel::service_build_up_for(Speed target_speed) const {
    return service_build_up_ * lengthening(target_speed);
}

double EtcsModel::lengthening(Speed target_speed) const {
    return target_speed > 0_mps ? kto_ : 1;
}

EtcsModel etcs_model(const TrainData& train) {
    if (const auto* lambda = std::get_if<LambdaBrakes>(&train.brakes)) {
        return {*lambda, train.length, train.max_speed};
    }
    return EtcsModel{std::get<GammaBrakes>(train.brakes)};
}

}  // namespace railward::braking
