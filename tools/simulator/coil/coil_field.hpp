#pragma once

#include <cstdint>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

// The magnetic field of a relay's two coils, summed from circular loops. Iron is left out.
namespace railward::simulator {

/// From the middle of the relay: x along the coils' axis, from coil 1-3 to coil 2-4; y sideways; z up.
struct Spot {
    Metres x;
    Metres y;
    Metres z;
};

/// In microtesla.
struct FluxDensity {
    double x = 0;
    double y = 0;
    double z = 0;

    double magnitude() const { return std::hypot(x, y, z); }
    friend FluxDensity operator+(FluxDensity a, FluxDensity b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend FluxDensity operator*(FluxDensity a, double factor) {
        return {a.x * factor, a.y * factor, a.z * factor};
    }
};

enum class FedCoils : std::uint8_t { first, second, both };
constexpr auto names_of(FedCoils /*tag*/) {
    return names("1-3", "2-4", "both");
}

/// As it stands, an NF1-800.
struct CoilPair {
    Metres spacing = 0.05_m;  ///< between the coils' middles
    Metres length = 0.046_m;
    Metres inner_radius = 0.018_m;
    Metres outer_radius = 0.0305_m;
    double turns = 9000;  ///< of each
    double amperes = 0.015;
};

/// Of one turn that carries one ampere, `along` its axis from its plane and `across` from that axis. The
/// result's x is axial and its z radial.
FluxDensity loop_field(Metres radius, Metres along, Metres across);

FluxDensity coil_field(const CoilPair& coils, FedCoils fed, Spot at);

}  // namespace railward::simulator
