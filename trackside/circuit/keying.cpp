#include "trackside/circuit/keying.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace railward::circuit {
namespace {

using std::numbers::pi;

constexpr Seconds block_time = 2_s;

// The rates that are tried, a little wider than the codes' 10.3 to 29 Hz.
constexpr double lowest_rate_hz = 9;
constexpr double rate_step_hz = 0.25;
constexpr std::size_t rates = 88;

/// A jump in phase looks like a far greater shift than any emitter makes, and is cut down to this.
constexpr double widest_shift_hz = 16;
constexpr double least_shift_hz = 3;
/// A carrier turns much the same from step to step; noise does not.
constexpr double least_steadiness = 0.85;

/// The amplitude at each rate, by Goertzel's recurrence.
std::array<double, rates> spectrum(const std::vector<double>& weighted, Hertz phasor_rate) {
    std::array<double, rates> factor{};
    for (std::size_t k = 0; k < rates; ++k) {
        const double rate_hz = lowest_rate_hz + rate_step_hz * static_cast<double>(k);
        factor[k] = 2 * std::cos(2 * pi * rate_hz / phasor_rate.si());
    }
    std::array<double, rates> last{};
    std::array<double, rates> before{};
    for (const double value : weighted) {
        for (std::size_t k = 0; k < rates; ++k) {
            const double next = value + factor[k] * last[k] - before[k];
            before[k] = last[k];
            last[k] = next;
        }
    }
    std::array<double, rates> amplitude{};
    for (std::size_t k = 0; k < rates; ++k) {
        const double squared = last[k] * last[k] + before[k] * before[k] - factor[k] * last[k] * before[k];
        amplitude[k] = 2 * std::sqrt(std::max(0.0, squared));
    }
    return amplitude;
}

int nearest_code(const Keying& keying) {
    return std::clamp(static_cast<int>(std::lround((keying.rate.si() - 10.3) / 1.1)), 0, 17);
}

Hertz rate_of(int code) {
    return Hertz{10.3 + 1.1 * code};
}

/// Whether `rate` is what was measured, and its `rival` does not fit clearly better.
bool fits(const Keying& keying, Hertz rate, Hertz rival) {
    return magnitude(keying.rate - rate) < std::min(Hertz{0.3}, magnitude(keying.rate - rival) + Hertz{0.04});
}

}  // namespace

std::optional<int> code_of(const Keying& keying) {
    const int code = nearest_code(keying);
    return fits(keying, rate_of(code), keying.carrier / 128) ? std::optional{code} : std::nullopt;
}

bool flips_every_64_periods(const Keying& keying) {
    return fits(keying, keying.carrier / 128, rate_of(nearest_code(keying)));
}

KeyingMeter::KeyingMeter(Hertz carrier, Hertz phasor_rate)
    : carrier_(carrier), phasor_rate_(phasor_rate), weights_(std::lround((block_time * phasor_rate).si())) {
    const auto count = static_cast<double>(weights_.size());
    for (std::size_t i = 0; i < weights_.size(); ++i) {
        weights_[i] = (1 - std::cos(2 * pi * static_cast<double>(i) / count)) / count;
    }
}

std::optional<Keying> KeyingMeter::add(Phasor phasor) {
    turns_.push_back(phasor * std::conj(last_));
    last_ = phasor;
    if (turns_.size() < weights_.size()) {
        return std::nullopt;
    }
    const std::optional<Keying> keying = measure();
    turns_.clear();
    return keying;
}

std::optional<Keying> KeyingMeter::measure() const {
    std::vector<double> offsets;  // from the nominal carrier, weighted
    double mean = 0;
    double lengths = 0;
    Phasor sum;
    for (const Phasor turn : turns_) {
        const double offset = std::arg(turn) / (2 * pi) * phasor_rate_.si();
        offsets.push_back(weights_[offsets.size()] * std::clamp(offset, -widest_shift_hz, widest_shift_hz));
        mean += offsets.back();
        lengths += std::sqrt(std::norm(turn));
        sum += turn;
    }
    if (std::abs(sum) <= least_steadiness * lengths) {
        return std::nullopt;
    }
    for (std::size_t i = 0; i < offsets.size(); ++i) {
        offsets[i] -= weights_[i] * mean;
    }
    const std::array<double, rates> amplitude = spectrum(offsets, phasor_rate_);
    const auto* const peak = std::max_element(amplitude.begin() + 1, amplitude.end() - 1);
    const double shift_hz = *peak * pi / 4;  // a square wave's fundamental is 4/π of its height
    if (shift_hz < least_shift_hz) {
        return Keying{carrier_ + Hertz{mean}};
    }
    const double bend = 2 * peak[0] - peak[-1] - peak[1];
    const double between = bend > 0 ? (peak[1] - peak[-1]) / (2 * bend) : 0;
    const double place = static_cast<double>(peak - amplitude.begin()) + between;
    return Keying{carrier_ + Hertz{mean}, Hertz{shift_hz}, Hertz{lowest_rate_hz + rate_step_hz * place}};
}

}  // namespace railward::circuit
