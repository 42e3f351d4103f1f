#include "locomotive/position/wheel.hpp"

namespace railward::position {
namespace {

constexpr auto sharpest_jerk = 1_mps2 / 1_s;
constexpr Acceleration gentlest_braking = 0.12_mps2;

}  // namespace

std::optional<Wheel::Rates> Wheel::Window::add(Sample newest, Metres error) {
    if (samples_.empty() || newest.at - samples_.back().at >= span_ / 5) {
        if (full(samples_)) {
            samples_.erase(samples_.begin());
        }
        samples_.push_back(newest);
    }
    const auto span_before = [this](const auto& from, Instant end) {
        return std::find_if(from, samples_.rend(), [&](const Sample& s) { return end - s.at >= span_; });
    };
    const auto middle = span_before(samples_.rbegin(), newest.at);
    const auto oldest = middle == samples_.rend() ? middle : span_before(middle, middle->at);
    if (oldest == samples_.rend()) {
        return std::nullopt;
    }
    const Seconds late = newest.at - middle->at;
    const Seconds early = middle->at - oldest->at;
    const Seconds apart = (late + early) / 2;
    const Speed speed = (newest.distance - middle->distance) / late;
    const Speed before = (middle->distance - oldest->distance) / early;
    return Rates{newest.at - late / 2, speed, 2 * error / late, (speed - before) / apart,
                 (2 * error / late + 2 * error / early) / apart};
}

Metres Wheel::distance_error() const {
    return sensor_.per_pulse() / 2 + (quick_ ? magnitude(quick_->speed) * sensor_.timing_error : 0_m);
}

/// The shorter way round the counter.
std::int64_t Wheel::pulses_since_last(std::uint32_t pulses) const {
    const std::uint32_t unused_bits = 32 - sensor_.counter_bits;
    return static_cast<std::int32_t>((pulses - last_.pulses) << unused_bits) >> unused_bits;
}

bool Wheel::take(const sensors::WheelCount& count) {
    const Seconds elapsed = count.read - last_.read;
    if (elapsed <= 0_s) {
        return false;
    }
    if (elapsed > longest_gap) {
        short_window_.clear();
        long_window_.clear();
        quick_.reset();
        turned_ = count.read;
    } else {
        distance_ += sensor_.per_pulse() * static_cast<double>(pulses_since_last(count.pulses));
    }
    last_ = count;

    // A standing locomotive may rock across the edge of one pulse.
    if (magnitude(distance_ - resting_at_) > 1.5 * sensor_.per_pulse()) {
        resting_at_ = distance_;
        turned_ = count.read;
    }
    const Sample sample{count.read, distance_};
    const Metres error = distance_error();
    if (const auto rates = short_window_.add(sample, error)) {
        follow_acceleration(*rates, elapsed);
        quick_ = rates;
    }
    if (const auto trend = long_window_.add(sample, error)) {
        if ((trend->speed < 0_mps ? trend->acceleration : -trend->acceleration) > gentlest_braking) {
            slowed_ = count.read;
        }
    }
    return true;
}

void Wheel::follow_acceleration(const Rates& rates, Seconds elapsed) {
    const auto beyond_error = [&](Acceleration a) {
        return a - std::clamp(a, -rates.acceleration_error, rates.acceleration_error);
    };
    if (!quick_) {
        usual_ = beyond_error(rates.acceleration);
    }
    const Acceleration departure = rates.acceleration - usual_;
    lurch_ = beyond_error(departure);
    gain_ = departure * elapsed;
    usual_ += std::clamp(departure, -sharpest_jerk * elapsed, sharpest_jerk * elapsed);
    usual_ = still_for() > 0.25_s ? 0_mps2 : std::clamp(usual_, -hardest_braking, hardest_braking);
}

}  // namespace railward::position
