#pragma once

#include <cstdint>
#include <vector>

// Track circuit signals from plain formulas. They owe nothing to the receiver or to the circuit model, so
// their levels and frequencies are known exactly.
namespace railward::test {

inline constexpr double formula_full_scale_mv = 2000;

struct Formula {
    /// Voltages are RMS.
    struct Part {
        double seconds = 0;
        double carrier_mv = 0;
        double harmonic_mv = 0;
        double noise_mv = 0;
        double mains_mv = 0;  ///< of each odd harmonic of 50 Hz, on average
    };

    std::vector<Part> parts;
    double carrier_hz = 2300;
    double shift_hz = 11;
    double keying_hz = 0;  ///< 0 flips every 64 periods
    bool phase_jumps = false;
    double other_hz = 0;  ///< a steady tone throughout
    double other_mv = 0;
    int sample_rate = 32000;
    std::uint64_t seed = 1;
};

/// Clipped at full scale.
std::vector<float> samples_of(const Formula& formula);

}  // namespace railward::test
