#include "tools/simulator/circuit/contact.hpp"

#include <cmath>
#include <numbers>

namespace railward::simulator {
namespace {

/// Chosen, not measured: it gives a third harmonic of about 3 % at a residual of 380 mV.
constexpr double knee_mv = 600;

double fundamental_mv(const Contact& contact, double carrier_mv) {
    constexpr int points = 32;
    double sum = 0;
    for (int i = 0; i < points; ++i) {
        const double wave = std::numbers::sqrt2 * std::sin(2 * std::numbers::pi * i / points);
        sum += contact.voltage_mv(carrier_mv * wave) * wave;
    }
    return sum / points;
}

}  // namespace

double Contact::voltage_mv(double unshunted_mv) const {
    const double linear = 1 + conductance;
    if (surface != Surface::rust || conductance == 0) {
        return unshunted_mv / linear;
    }
    // The one real root of v + Z i(v) = unshunted, by Cardano's formula for v³ + 3 p v = 2 q.
    const double cubic = conductance / (knee_mv * knee_mv);
    const double p = linear / (3 * cubic);
    const double q = std::abs(unshunted_mv) / (2 * cubic);
    const double root = std::cbrt(q + std::sqrt(q * q + p * p * p));
    return std::copysign(root - p / root, unshunted_mv);
}

Contact Contact::leaving(double residual_mv, double carrier_mv, Surface surface) {
    double low = 1e-4;
    double high = 1e5;
    for (int i = 0; i < 40; ++i) {
        const double middle = std::sqrt(low * high);
        (fundamental_mv({middle, surface}, carrier_mv) > residual_mv ? low : high) = middle;
    }
    return {high, surface};
}

}  // namespace railward::simulator
