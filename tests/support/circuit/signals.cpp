#include "tests/support/circuit/signals.hpp"

#include <algorithm>

#include "tools/simulator/random/random.hpp"

namespace railward::test {
namespace {

constexpr double turn = 2 * std::numbers::pi;

/// One period, for harmonics whose RMS is 1 on average.
std::vector<double> mains_period(int sample_rate, simulator::Random& random) {
    std::vector<double> period(sample_rate / 50);
    for (int number = 1; number * 50 < 8000; number += 2) {
        const double peak = std::numbers::sqrt2 * random.between(0.2, 1.8);
        const double phase = random.between(0.0, turn);
        for (std::size_t i = 0; i < period.size(); ++i) {
            period[i] += peak * std::sin(turn * number * 50 * static_cast<double>(i) / sample_rate + phase);
        }
    }
    return period;
}

}  // namespace

std::vector<float> samples_of(const Formula& formula) {
    simulator::Random random{formula.seed};
    const std::vector<double> mains = mains_period(formula.sample_rate, random);
    const double keying_hz = formula.keying_hz > 0 ? formula.keying_hz : formula.carrier_hz / 128;
    std::vector<float> samples;
    double phase = 0;
    for (const Formula::Part& part : formula.parts) {
        for (long left = std::lround(part.seconds * formula.sample_rate); left > 0; --left) {
            const double t = static_cast<double>(samples.size()) / formula.sample_rate;
            const bool is_upper = static_cast<long>(2 * t * keying_hz) % 2 == 0;
            const double hertz = formula.carrier_hz + (is_upper ? formula.shift_hz : -formula.shift_hz);
            phase = formula.phase_jumps ? turn * hertz * t : phase + turn * hertz / formula.sample_rate;
            const double tones = part.carrier_mv * std::sin(phase) + part.harmonic_mv * std::sin(3 * phase) +
                                 formula.other_mv * std::sin(turn * formula.other_hz * t);
            const double mv = std::numbers::sqrt2 * tones +
                              part.mains_mv * mains[samples.size() % mains.size()] +
                              (part.noise_mv > 0 ? part.noise_mv * random.normal() : 0);
            samples.push_back(static_cast<float>(std::clamp(mv / formula_full_scale_mv, -1.0, 1.0)));
        }
    }
    return samples;
}

}  // namespace railward::test
