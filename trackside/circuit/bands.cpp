#include "trackside/circuit/bands.hpp"

#include <numbers>
#include <numeric>
#include <utility>

namespace railward::circuit {
namespace {

using std::numbers::pi;

/// Passes a third harmonic, which is shifted by 33 Hz and keyed at up to 29 Hz, and stops the next carrier,
/// which is 300 Hz away.
constexpr Hertz cut_off{85};
constexpr double kaiser_beta = 5.65;

/// In samples. The number of taps is even, so none lies at the middle.
double before_middle(std::size_t tap, std::size_t half) {
    return static_cast<double>(half - tap) - 0.5;
}

/// The first half of a sinc in a Kaiser window.
std::vector<double> low_pass(std::size_t half, int sample_rate) {
    std::vector<double> taps(half);
    for (std::size_t i = 0; i < half; ++i) {
        const double offset = before_middle(i, half);
        const double share = offset / before_middle(0, half);
        const double window = std::cyl_bessel_i(0, kaiser_beta * std::sqrt(1 - share * share));
        taps[i] = window * std::sin(2 * pi * cut_off.si() * offset / sample_rate) / offset;
    }
    return taps;
}

}  // namespace

Bands::Bands(const std::array<Hertz, count>& centres, int sample_rate)
    : weights_(static_cast<std::size_t>(length.si() * sample_rate) / (2 * lanes)) {
    const std::vector<double> half = low_pass(taps() / 2, sample_rate);
    const double gain = std::numbers::sqrt2 / (2 * std::accumulate(half.begin(), half.end(), 0.0));
    for (std::size_t band = 0; band < count; ++band) {
        mixers_[band].radians_per_sample = 2 * pi * centres[band].si() / sample_rate;
        for (std::size_t i = 0; i < half.size(); ++i) {
            const double angle = mixers_[band].radians_per_sample * before_middle(i, half.size());
            Weights& weights = weights_[i / lanes][band];
            weights.of_sums[i % lanes] = static_cast<float>(gain * half[i] * std::cos(angle));
            weights.of_differences[i % lanes] = static_cast<float>(gain * half[i] * std::sin(angle));
        }
    }
}

std::array<Phasor, Bands::count> Bands::next(std::span<const float> samples, std::int64_t advance) {
    const float* early = samples.first(taps()).data();
    const float* late = early + taps();
    std::array<Lanes, count> real{};
    std::array<Lanes, count> imaginary{};
    for (const std::array<Weights, count>& weights : weights_) {
        late -= lanes;
        const Lanes sums = load(early) + reversed(load(late));
        const Lanes differences = load(early) - reversed(load(late));
        early += lanes;
#pragma GCC unroll 3
        for (std::size_t band = 0; band < count; ++band) {
            real[band] += sums * weights[band].of_sums;
            imaginary[band] += differences * weights[band].of_differences;
        }
    }
    std::array<Phasor, count> phasors;
#pragma GCC unroll 3
    for (std::size_t band = 0; band < count; ++band) {
        Mixer& mixer = mixers_[band];
        if (std::exchange(mixer.advance, advance) != advance) {
            mixer.turn = std::polar(1.0, -mixer.radians_per_sample * static_cast<double>(advance));
        }
        mixer.phase *= mixer.turn;
        phasors[band] = Phasor{total(real[band]), total(imaginary[band])} * mixer.phase;
    }
    return phasors;
}

}  // namespace railward::circuit
