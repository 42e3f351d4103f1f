#include "trackside/circuit/meter.hpp"

#include <algorithm>
#include <utility>

#include "trackside/circuit/lanes.hpp"

namespace railward::circuit {
namespace {

constexpr int steps_per_second = 250;
constexpr std::size_t periods_in_level = 5;
/// A multiple of 100 Hz, so that odd and even harmonics of the mains lie alike in both bands.
constexpr Hertz beside_by{200};

/// A period is clipped when more of its samples than this are at the limit. One peak that touches it is not.
constexpr double most_at_limit = 0.01;
constexpr float largest_number = 1e9F;

/// Noise alone seems to repeat by about this share of its power.
constexpr double repeat_by_chance = 0.2;
/// Mains harmonics differ in strength, but not by more than this from one band to the next.
constexpr double most_mains_ratio = 30;

/// A quick test that spares nearly all samples a closer look. It fails for one that is no number.
bool all_below(std::span<const float> samples, float limit) {
    Lanes beyond{};
    for (; samples.size() >= lanes; samples = samples.subspan(lanes)) {
        const Lanes four = load(samples.data());
        beyond += ((four < limit) & (four > -limit)) != 0 ? 0.0F : 1.0F;
    }
    return total(beyond) == 0 &&
           std::ranges::all_of(samples, [limit](float sample) { return std::abs(sample) < limit; });
}

/// A floating-point sample may exceed 1 without having been clipped.
std::size_t count_at_limit(std::span<const float> samples, float limit) {
    const auto is_at_limit = [limit](float sample) {
        return std::abs(sample) >= limit && std::abs(sample) <= 1;
    };
    return all_below(samples, limit) ? 0 : std::ranges::count_if(samples, is_at_limit);
}

/// Traction current repeats every 20 ms, and its phase creeps alike in both bands. A keyed harmonic does not
/// repeat: 20 ms later it is mostly in opposite phase.
double mains_power(Phasor harmonic_repeat, Phasor beside_repeat, double beside) {
    const double hum = std::abs(beside_repeat);
    if (hum <= repeat_by_chance * beside) {
        return 0;
    }
    return std::clamp(std::real(harmonic_repeat * std::conj(beside_repeat)) / hum, 0.0,
                      most_mains_ratio * (hum - repeat_by_chance * beside));
}

}  // namespace

bool is_um71_carrier(Hertz carrier) {
    return std::ranges::any_of(std::array{1700, 2000, 2300, 2600},
                               [&](int nominal) { return std::abs(carrier.si() - nominal) <= 5; });
}

int slowest_sample_rate(Hertz carrier) {
    return static_cast<int>(std::ceil(2 * (3 * carrier.si() + 150)));
}

Meter::Meter(const Tuning& tuning)
    : tuning_(tuning),
      bands_({tuning.carrier, 3 * tuning.carrier, 3 * tuning.carrier - beside_by}, tuning.sample_rate),
      keying_(tuning.carrier, Hertz{steps_per_second}) {}

const Meter::Output& Meter::add(std::span<const float> samples) {
    output_.measurements.clear();
    output_.keyings.clear();
    held_.insert(held_.end(), samples.begin(), samples.end());
    if (!all_below(samples, largest_number)) {
        for (float& sample : std::span{held_}.last(samples.size())) {
            sample = std::abs(sample) < largest_number ? sample : 1;
        }
    }
    for (std::int64_t first = start_of(step_); first - held_from_ + bands_.taps() <= held_.size();
         first = start_of(step_)) {
        take_step(std::span{held_}.subspan(first - held_from_, bands_.taps()));
    }
    if (const std::int64_t spent = start_of(step_) - held_from_; std::cmp_greater(spent, 2 * bands_.taps())) {
        held_.erase(held_.begin(), held_.begin() + spent);
        held_from_ += spent;
    }
    return output_;
}

std::int64_t Meter::start_of(std::int64_t step) const {
    return step * tuning_.sample_rate / steps_per_second;
}

void Meter::take_step(std::span<const float> samples) {
    const std::int64_t advance = start_of(step_) - start_of(step_ - 1);
    const auto [carrier, harmonic, beside] = bands_.next(samples, advance);
    const std::size_t place = step_ % steps_in_period;
    period_.carrier += std::norm(carrier);
    period_.harmonic += std::norm(harmonic);
    period_.beside += std::norm(beside);
    period_.harmonic_repeat += harmonic * std::conj(std::exchange(last_harmonic_[place], harmonic));
    period_.beside_repeat += beside * std::conj(std::exchange(last_beside_[place], beside));
    const auto newest = step_ == 0 ? samples : samples.last(advance);
    period_.at_limit += count_at_limit(newest, tuning_.largest_sample);
    if (const std::optional<Keying> keying = keying_.add(carrier)) {
        output_.keyings.push_back(*keying);
    }
    if (++step_ % steps_in_period == 0) {
        close_period();
    }
}

void Meter::close_period() {
    if (static_cast<double>(period_.at_limit) >
        most_at_limit * Measurement::period.si() * tuning_.sample_rate) {
        clipped_until_step_ = step_ + std::lround(2 * Measurement::reach.si() * steps_per_second);
    }
    std::ranges::copy(std::span{window_}.subspan(1), window_.begin());
    window_.back() = std::exchange(period_, {});
    if (std::cmp_greater_equal(step_, steps_in_period * window_.size())) {
        output_.measurements.push_back(measure());
    }
}

Measurement Meter::measure() const {
    const std::size_t middle = window_.size() / 2;
    Period sum;
    for (const Period& period : window_) {
        sum.harmonic += period.harmonic;
        sum.beside += period.beside;
        sum.harmonic_repeat += period.harmonic_repeat;
        sum.beside_repeat += period.beside_repeat;
    }
    for (const Period& period : std::span{window_}.subspan(middle - periods_in_level / 2, periods_in_level)) {
        sum.carrier += period.carrier;
    }
    const auto power = [this](double total, std::size_t periods) {
        return static_cast<float>(total * tuning_.full_scale_mv * tuning_.full_scale_mv /
                                  static_cast<double>(periods * steps_in_period));
    };
    const double middle_step =
        static_cast<double>(step_) - static_cast<double>(steps_in_period * window_.size() + 1) / 2;
    return {.at = Seconds{middle_step / steps_per_second} + Bands::length / 2,
            .level_mv = std::sqrt(power(sum.carrier, periods_in_level)),
            .harmonic = power(sum.harmonic, window_.size()),
            .brief = power(window_[middle].harmonic, 1),
            .beside = power(sum.beside, window_.size()),
            .mains = power(mains_power(sum.harmonic_repeat, sum.beside_repeat, sum.beside), window_.size()),
            .clipped = step_ <= clipped_until_step_};
}

}  // namespace railward::circuit
