#pragma once

#include <cstdint>

#include "common/base/names.hpp"

namespace railward::simulator {

enum class Surface : std::uint8_t { clean, rust, leaves };
constexpr auto names_of(Surface /*tag*/) {
    return names("clean", "rust", "leaves");
}

/// The axles across the rails, fed through the track's own impedance Z.
///
/// Bare steel and crushed leaves are resistors. Rust is a semiconductor, which conducts better as the voltage
/// grows: Z i = g v (1 + (v / knee)²). That flattens the peaks, and so makes odd harmonics.
struct Contact {
    double conductance = 0;  ///< g: for a small voltage, in units of 1/Z. 0 is no train
    Surface surface{};

    /// The voltage at the receiver, given what it would be without the train.
    double voltage_mv(double unshunted_mv) const;

    /// The contact that leaves so much RMS of a carrier.
    static Contact leaving(double residual_mv, double carrier_mv, Surface surface);
};

}  // namespace railward::simulator
