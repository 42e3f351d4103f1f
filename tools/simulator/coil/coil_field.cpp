#include "tools/simulator/coil/coil_field.hpp"

#include <numbers>

namespace railward::simulator {
namespace {

using std::numbers::pi;

constexpr double mu_0 = 0.4 * pi;  // µT m/A
/// Each loop stands for a bundle of turns about 2.5 mm square.
constexpr int loops_along = 18;
constexpr int loops_across = 5;

struct EllipticIntegrals {
    double first;
    double second;
};

/// Both complete ones, by the arithmetic-geometric mean, which is ten times as fast as the library's.
EllipticIntegrals elliptic_integrals(double m) {
    double a = 1;
    double b = std::sqrt(1 - m);
    double weight = 0.5;
    double deficit = m / 2;
    while (a - b > 1e-9) {
        const double c = (a - b) / 2;
        b = std::sqrt(a * b);
        a -= c;
        weight *= 2;
        deficit += weight * c * c;
    }
    const double first = pi / (a + b);
    return {first, first * (1 - deficit)};
}

FluxDensity one_coil(const CoilPair& coils, Metres along, Metres across) {
    FluxDensity sum;
    for (int i = 0; i < loops_along; ++i) {
        const Metres plane = coils.length * ((i + 0.5) / loops_along - 0.5);
        for (int k = 0; k < loops_across; ++k) {
            const Metres radius =
                coils.inner_radius + (coils.outer_radius - coils.inner_radius) * ((k + 0.5) / loops_across);
            sum = sum + loop_field(radius, along - plane, across);
        }
    }
    return sum * (coils.turns * coils.amperes / (loops_along * loops_across));
}

}  // namespace

FluxDensity loop_field(Metres radius, Metres along, Metres across) {
    const double a = radius.si();
    const double x = along.si();
    const double r = across.si();
    const double farthest = (a + r) * (a + r) + x * x;
    const double nearest = (a - r) * (a - r) + x * x;
    if (nearest < 1e-12) {
        return {};  // in the wire itself
    }
    const auto [k, e] = elliptic_integrals(1 - nearest / farthest);
    const double scale = mu_0 / (2 * pi * std::sqrt(farthest));
    return {.x = scale * (k + (a * a - r * r - x * x) / nearest * e),
            .z = r < 1e-9 ? 0 : scale * x / r * ((a * a + r * r + x * x) / nearest * e - k)};
}

FluxDensity coil_field(const CoilPair& coils, FedCoils fed, Spot at) {
    const Metres across{std::hypot(at.y.si(), at.z.si())};
    FluxDensity sum;
    if (fed != FedCoils::second) {
        sum = sum + one_coil(coils, at.x + coils.spacing / 2, across);
    }
    if (fed != FedCoils::first) {
        sum = sum + one_coil(coils, at.x - coils.spacing / 2, across);
    }
    return across == 0_m ? FluxDensity{.x = sum.x}
                         : FluxDensity{sum.x, sum.z * (at.y / across), sum.z * (at.z / across)};
}

}  // namespace railward::simulator
