#pragma once

#include <string>

#include "tools/simulator/coil/coil_field.hpp"

namespace railward::relays {

/// The plot shows this far from the middle of the relay.
inline constexpr Metres field_half_width = 0.12_m;
inline constexpr Metres field_half_height = 0.07_m;

/// An SVG picture: the field in a section through the coils' axis, and under it what a sensor would read
/// along the line at the height of `sensor`.
std::string plot_field(const simulator::CoilPair& coils, simulator::FedCoils fed, simulator::Spot sensor);

}  // namespace railward::relays
