#include "tools/simulator/circuit/synthesiser.hpp"

#include <algorithm>
#include <bit>

namespace railward::simulator {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;

constexpr unsigned carrier_bits = 10;
constexpr unsigned traction_bits = 13;
constexpr double emitter_distortion = 0.001;
constexpr Seconds block_length = 0.005_s;
constexpr Seconds between_arcs = 60_s;

template <unsigned Bits>
double read_wave(const float* wave, std::uint32_t phase) {
    const std::uint32_t index = phase >> (32 - Bits);
    const float fraction = static_cast<float>(phase << Bits) * 0x1p-32F;
    return wave[index] + fraction * (wave[index + 1] - wave[index]);
}

/// Adds a harmonic to one period, whose first point is repeated at its end.
void add_harmonic(std::vector<float>& wave, int number, double rms, double phase) {
    const auto points = static_cast<double>(wave.size() - 1);
    for (std::size_t i = 0; i < wave.size(); ++i) {
        const double angle = 2 * pi * number * static_cast<double>(i) / points + phase;
        wave[i] += static_cast<float>(sqrt2 * rms * std::sin(angle));
    }
}

std::uint32_t phase_step(double hertz, int sample_rate) {
    return static_cast<std::uint32_t>(std::llround(hertz / sample_rate * 0x1p32));
}

}  // namespace

double Synthesiser::Wander::next(Random& random) {
    if (left <= 0_s) {
        left = random.between(pace.low, pace.high);
        slope = (random.between(range.low, range.high) - value) * (block_length / left);
    }
    left -= block_length;
    value = std::clamp(value + slope, range.low, range.high);
    return value;
}

Synthesiser::Synthesiser(CircuitScene scene)
    : scene_(std::move(scene)),
      random_(scene_.seed),
      carrier_wave_((1U << carrier_bits) + 1),
      own_(emitter(scene_.carrier_hz, scene_.code)),
      // One track alternates 1,700 and 2,300 Hz, and the other 2,000 and 2,600 Hz.
      next_section_(emitter(scene_.carrier_hz + (scene_.carrier_hz < 2150 ? 600 : -600), {})),
      next_track_(emitter(scene_.carrier_hz + (scene_.carrier_hz < 2450 ? 300 : -300), {})),
      first_locomotive_(traction_wave()),
      second_locomotive_(traction_wave()),
      block_(std::lround(block_length.si() * scene_.sample_rate)),
      given_(block_.size()),
      block_time_(static_cast<double>(block_.size()) / scene_.sample_rate) {
    add_harmonic(carrier_wave_, 1, 1, 0);
    add_harmonic(carrier_wave_, 3, emitter_distortion, 0);
    for (const Shunting& train : scene_.trains) {
        const double best_mv = std::min(clean_residual_mv, train.residual_mv);
        contacts_.push_back({Contact::leaving(best_mv, scene_.level_mv, train.surface),
                             Contact::leaving(train.residual_mv, scene_.level_mv, train.surface)});
    }
}

Synthesiser::Emitter Synthesiser::emitter(double carrier_hz, std::optional<int> code) {
    const double keying_hz = code ? 10.3 + 1.1 * *code : carrier_hz / 128;
    const auto any_phase = [this] { return static_cast<std::uint32_t>(random_.bits()); };
    return {phase_step(carrier_hz, scene_.sample_rate),
            phase_step(scene_.shift_hz, scene_.sample_rate),
            phase_step(keying_hz, scene_.sample_rate),
            any_phase(),
            any_phase(),
            any_phase()};
}

/// With an RMS of 1. A rectifier's harmonics are mostly odd and fall with their number, and no two are alike.
Synthesiser::Wave Synthesiser::traction_wave() {
    Wave wave((1U << traction_bits) + 1);
    double power = 0;
    for (int number = 1; number * 50.1 < std::min(scene_.sample_rate / 2, 10'000); ++number) {
        const double rms = random_.between(0.3, 1.7) * (number % 2 == 1 ? 1 : 0.3) / std::sqrt(number);
        add_harmonic(wave, number, rms, random_.between(0.0, 2 * pi));
        power += rms * rms;
    }
    for (float& point : wave) {
        point /= static_cast<float>(std::sqrt(power));
    }
    return wave;
}

void Synthesiser::fill(std::span<float> samples) {
    const double scale = 1 / scene_.full_scale_mv;
    while (!samples.empty()) {
        if (given_ == block_.size()) {
            make_block();
        }
        const auto part = std::span{block_}.subspan(given_, std::min(samples.size(), block_.size() - given_));
        std::ranges::transform(part, samples.begin(), [scale](double mv) {
            return static_cast<float>(std::min(std::max(mv * scale, -1.0), 1.0));
        });
        given_ += part.size();
        samples = samples.subspan(part.size());
    }
}

void Synthesiser::make_block() {
    const Seconds now{static_cast<double>(made_) / scene_.sample_rate};
    std::ranges::fill(block_, 0);
    add_carrier(own_, scene_.level_mv * weather_.next(random_));
    add_carrier(next_section_, scene_.neighbour_mv);
    add_carrier(next_track_, scene_.neighbour_mv / 2);
    shunt(now);
    add_traction();
    add_noise(now);
    made_ += static_cast<std::int64_t>(block_.size());
    given_ = 0;
}

void Synthesiser::add_carrier(Emitter& from, double level_mv) {
    auto [step, shift, keying_step, upper, lower, keying] = from;
    const float* const wave = carrier_wave_.data();
    const bool phase_jumps = scene_.phase_jumps;
    for (double& mv : block_) {
        const bool is_upper = std::bit_cast<std::int32_t>(keying += keying_step) >= 0;
        const std::uint32_t phase = is_upper ? upper : lower;
        mv += level_mv * read_wave<carrier_bits>(wave, phase);
        upper = (phase_jumps ? upper : phase) + step + shift;
        lower = (phase_jumps ? lower : phase) + step - shift;
    }
    from = {step, shift, keying_step, upper, lower, keying};
}

/// Where trains overlap, the best contact counts.
void Synthesiser::shunt(Seconds now) {
    const double roughness = roughness_.next(random_);
    Contact contact;
    for (std::size_t i = 0; i < contacts_.size(); ++i) {
        const auto& [during, surface, residual_mv, onset] = scene_.trains[i];
        if (during.low <= now && now < during.high) {
            const Seconds from_end = std::min(now - during.low, during.high - now);
            const double share = (from_end < onset ? from_end / onset : 1) * roughness;
            const double resistance =
                std::lerp(1 / contacts_[i].clean.conductance, 1 / contacts_[i].worst.conductance, share);
            contact = 1 / resistance > contact.conductance ? Contact{1 / resistance, surface} : contact;
        }
    }
    if (contact.conductance > 0) {
        std::ranges::transform(block_, block_.begin(), [&](double mv) { return contact.voltage_mv(mv); });
    }
}

/// The return current is not balanced between the rails, and reaches the receiver whatever shunts them.
void Synthesiser::add_traction() {
    const std::uint32_t step = phase_step(mains_hz_.next(random_), scene_.sample_rate);
    const double first_mv = scene_.traction_mv * first_power_.next(random_);
    const double second_mv = scene_.traction_mv * second_power_.next(random_);
    std::uint32_t phase = mains_phase_;
    for (double& mv : block_) {
        phase += step;
        mv += first_mv * read_wave<traction_bits>(first_locomotive_.data(), phase) +
              second_mv * read_wave<traction_bits>(second_locomotive_.data(), phase);
    }
    mains_phase_ = phase;
}

void Synthesiser::add_noise(Seconds now) {
    if (random_.chance(block_time_ / between_arcs)) {
        arc_until_ = now + random_.between(0.01_s, 1.5_s);
        arc_strength_ = random_.between(3.0, 30.0);
    }
    // Even noise is far quicker to draw than normal noise, and any band of it is normal.
    const double width_mv = std::sqrt(12.0) * scene_.noise_mv * (now < arc_until_ ? arc_strength_ : 1);
    Random draws = random_.fork();
    for (double& mv : block_) {
        mv += width_mv * (draws.share() - 0.5);
    }
}

}  // namespace railward::simulator
