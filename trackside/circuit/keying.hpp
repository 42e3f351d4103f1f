#pragma once

#include <optional>
#include <vector>

#include "trackside/circuit/bands.hpp"

namespace railward::circuit {

/// How the emitter shifts its carrier.
struct Keying {
    Hertz carrier;
    Hertz shift;  ///< either side of the carrier
    Hertz rate;   ///< of whole cycles, up and down; 0 for a carrier that is not keyed

    bool operator==(const Keying&) const = default;
};

/// The n of a rate of 10.3 + 1.1 n Hz.
std::optional<int> code_of(const Keying& keying);
/// Whether the shift flips every 64 periods. At 2,300 Hz that cannot be told from code 7.
bool flips_every_64_periods(const Keying& keying);

/// Measures the keying over two seconds at a time.
class KeyingMeter {
public:
    KeyingMeter(Hertz carrier, Hertz phasor_rate);

    /// A result every two seconds, unless noise hides the carrier.
    std::optional<Keying> add(Phasor phasor);

private:
    std::optional<Keying> measure() const;

    Hertz carrier_;
    Hertz phasor_rate_;
    std::vector<double> weights_;  ///< a Hann window over the two seconds, whose sum is 1
    Phasor last_;
    std::vector<Phasor> turns_;  ///< from each phasor to the next
};

}  // namespace railward::circuit
