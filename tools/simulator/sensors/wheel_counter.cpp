#include "tools/simulator/sensors/wheel_counter.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

using Kind = SensorFault::Kind;

constexpr double creep = 0.003;
/// Gentler braking asks for less adhesion than even leaves on the line give.
constexpr Acceleration least_sliding_deceleration = 0.2_mps2;
/// For the cylinders to fill or the engine to take up its load.
constexpr Seconds build_up = 3_s;
/// Past the peak of adhesion a wheel runs away quickly.
constexpr Seconds break_away_time = 0.25_s;
/// A wheel spins as hard at a standstill as at this speed.
constexpr Speed least_slip_basis = 10_mps;

}  // namespace

WheelCounter::WheelCounter(const SensorPlan& plan, const position::WheelSensor& sensor, Random random)
    : faults_(plan.faults),
      sensor_(sensor),
      per_pulse_(sensor.diameter * (1 + plan.wheel_error) * std::numbers::pi / sensor.pulses_per_turn),
      random_(random),
      pulses_(random_.between(-30'000.0, 0.0)) {}

const SensorFault* WheelCounter::active(Kind kind, Seconds time) const {
    const auto found = std::ranges::find_if(
        faults_, [&](const SensorFault& f) { return f.kind == kind && f.is_active(time); });
    return found == faults_.end() ? nullptr : &*found;
}

std::optional<sensors::WheelCount> WheelCounter::read(const TrueState& truth, Seconds time) {
    const bool frozen = active(Kind::wheel_frozen, time) != nullptr;
    if (last_ && truth.now > last_->now && !frozen) {
        turn(truth, time);
    }
    last_ = truth;
    if (active(Kind::wheel_dead, time)) {
        return std::nullopt;
    }
    const Seconds late = frozen ? 0_s : random_.between(-sensor_.timing_error, sensor_.timing_error) / 2;
    const auto count = static_cast<std::int64_t>(std::floor(pulses_ + truth.speed * late / per_pulse_));
    return sensors::WheelCount{truth.now,
                               static_cast<std::uint32_t>(count) & (~0U >> (32 - sensor_.counter_bits))};
}

void WheelCounter::follow_effort(const TrueState& truth, Seconds elapsed) {
    const Acceleration gain = (magnitude(truth.speed) - magnitude(last_->speed)) / elapsed;
    Effort effort = truth.effort;
    if ((effort == Effort::braking && gain > -least_sliding_deceleration) ||
        (effort == Effort::powering && gain < -least_sliding_deceleration / 4)) {
        effort = Effort::coasting;
    }
    effort_for_ = effort == effort_ ? effort_for_ + elapsed : 0_s;
    effort_ = effort;
}

double WheelCounter::wanted_slip(Seconds time) {
    const bool brakes = effort_ == Effort::braking;
    const bool strained = effort_ != Effort::coasting && effort_for_ >= build_up;
    const SensorFault* fault = strained ? active(brakes ? Kind::slide : Kind::slip, time) : nullptr;
    if (!fault) {
        broken_away_ = false;
        next_change_ = time;
        return 0;
    }
    if (time >= next_change_) {
        broken_away_ = !broken_away_ || fault->steady;
        next_change_ = time + random_.between(0.4_s, 1_s);
        remnant_ = brakes ? random_.between(0.0, 0.5) : 0;
    }
    slip_rate_ = std::max(fault->size, std::abs(slip_)) / break_away_time.si();
    return fault->size * (brakes ? -1 : 1) * (broken_away_ ? 1 : remnant_);
}

void WheelCounter::turn(const TrueState& truth, Seconds time) {
    const Seconds elapsed = truth.now - last_->now;
    follow_effort(truth, elapsed);
    const double before = slip_;
    const double wanted = wanted_slip(time);
    slip_ += std::clamp(wanted - slip_, -slip_rate_ * elapsed.si(), slip_rate_ * elapsed.si());
    const double slip = (before + slip_) / 2;

    const Metres run = truth.run - last_->run;
    direction_ = run == 0_m ? direction_ : std::copysign(1.0, run.si());
    const Metres basis = slip > 0 ? std::max(magnitude(run), least_slip_basis * elapsed) * direction_ : run;
    const double strain = effort_ == Effort::braking ? -creep : creep;
    pulses_ += (run * (effort_ == Effort::coasting ? 1 : 1 + strain) + basis * slip) / per_pulse_;
}

}  // namespace railward::simulator
