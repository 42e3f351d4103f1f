#include "locomotive/supervision/curves.hpp"

#include <algorithm>

#include "locomotive/braking/ceiling.hpp"

namespace railward::supervision {
namespace {

using braking::BrakingCurve;

/// T_driver of SUBSET-026, A.3.1.
constexpr Seconds driver_reaction = 4_s;
/// A driver who follows the permitted speed keeps a tenth of the service brake in hand.
constexpr double planned_use_of_service_brake = 0.9;
/// The permitted speed always allows for these two. Else it would invite a standing train to start, and fall
/// away as soon as it did.
constexpr Acceleration gentle_start = 0.1_mps2;
constexpr Speed starting_speed_error = 0.3_mps;
/// The room that a moving train claims leaps when its driver applies power, so a driver is kept well off it.
constexpr Metres oncoming_leeway = 200_m;
/// How far back the measurement of the acceleration reaches.
constexpr Seconds acceleration_age = 3_s;
/// Keeps a curve's top above the speed that is asked of it, in spite of rounding.
constexpr Speed headroom = 0.01_mps;

/// The highest value at which `holds` is still true. It must hold at `range.low` and not at `range.high`.
template <class Q, class Predicate>
Q last_that_holds(Interval<Q> range, Q precision, Predicate holds) {
    while (range.width() > precision) {
        const Q middle = (range.low + range.high) / 2;
        (holds(middle) ? range.low : range.high) = middle;
    }
    return range.low;
}

Speed tolerated_at(const Target& target) {
    return target.speed == 0_mps ? 0_mps : target.speed + braking::emergency_margin(target.speed);
}

Target anywhere(Speed speed) {
    return {.distance = Metres::infinite(), .speed = speed};
}

/// The most that the gradient may have been holding the train back while its acceleration was measured.
Permil steepest_climb(const braking::GradientProfile& gradients, Metres length, Metres oldest_front) {
    Permil steepest = gradients.mean({-length, 0_m});
    for (const Metres front : {oldest_front / 2, oldest_front}) {
        steepest = std::max(steepest, gradients.mean({front - length, front}));
    }
    return steepest;
}

}  // namespace

Curves::Progress Curves::Progress::after(Seconds time, Acceleration acceleration) const {
    return {run + (speed + acceleration * time / 2) * time, speed + acceleration * time};
}

Curves::Progress Curves::Progress::after(const RunOn& run_on) const {
    return after(run_on.powered, run_on.under_power).after(run_on.coasting, run_on.while_coasting);
}

Curves::Curves(const Brakes& brakes, const Settings& settings, const Movement& movement,
               const braking::GradientProfile& gradients, Metres doubt)
    : brakes_(brakes),
      settings_(settings),
      movement_(movement),
      gradients_(gradients),
      under_train_(gradients.under_train(brakes.train.length)),
      tail_(-doubt - brakes.train.length),
      // A model's own safety factors already allow for weak brakes, so only the rest is taken off.
      emergency_share_(brakes.measured_share *
                       std::min(1.0, settings.margins.weakest_brakes / brakes.model.safety_factor())),
      planned_share_(emergency_share_ * brakes.model.service_share() * planned_use_of_service_brake),
      driver_lead_(driver_reaction + std::max(settings.warning_time, brakes.model.service_build_up())) {
    const Metres oldest_front = -doubt - movement.highest * acceleration_age;
    held_back_ = brakes.model.slope(steepest_climb(gradients, brakes.train.length, oldest_front));
}

Seconds Curves::time_to_intervention(const Target& target, Seconds foresight) const {
    const bool is_stop = target.speed == 0_mps;
    const Speed foot_speed = tolerated_at(target);
    const Speed judged = judged_speed(movement_.speed, movement_.highest);
    const Acceleration gain = std::max(0_mps2, movement_.acceleration);
    const RunOn unbraked = run_on(target, movement_.highest_acceleration);
    // The worst case is not held against a train that keeps to the tolerance that it will have inside a
    // limit, and is not gathering speed so fast as to leave it.
    const Speed met_up_to =
        std::min(target.speed + braking::warning_margin(target.speed), foot_speed - gain * unbraked.powered);
    const auto meets_limit_after = [&](Seconds wait) {
        return !is_stop && judged + gain * wait <= met_up_to;
    };
    if (movement_.highest == 0_mps || meets_limit_after(foresight)) {
        return Seconds::infinite();
    }

    // The interval moves on at the judged speed; it is the stop that must allow for the highest.
    const auto braked_after = [&](Seconds wait) {
        const Metres run = Progress{0_m, judged}.after(wait, gain).run;
        return Progress{run, movement_.highest + gain * wait}.after(unbraked);
    };
    const Metres room = target.distance - settings_.margins.stand_off;
    const BrakingCurve curve =
        curve_to(unbraked, {room, foot_speed}, emergency_share_, braked_after(foresight).speed);
    const auto is_in_time = [&](Seconds wait) {
        const Progress braked = braked_after(wait);
        if (meets_limit_after(wait) || braked.speed <= foot_speed) {
            return true;
        }
        return braked.run + curve.distance_from(braked.speed) < room - target.closing * wait;
    };
    if (!is_in_time(0_s)) {
        return 0_s;
    }
    if (is_in_time(foresight)) {
        return Seconds::infinite();
    }
    constexpr Seconds precision = 0.05_s;
    return precision + last_that_holds(Interval{0_s, foresight}, precision, is_in_time);
}

Speed Curves::permitted_speed(const Target& target, Speed at_most) const {
    if (at_most <= target.speed) {
        return at_most;
    }
    const RunOn unbraked = planned_run_on(target);
    const Metres room = target.distance - settings_.margins.stand_off;
    const BrakingCurve curve = curve_to(unbraked, {room, target.speed}, planned_share_,
                                        planned_reaction(at_most).after(unbraked).speed);
    const auto is_permitted = [&](Speed speed) {
        const Progress braked = planned_reaction(speed).after(unbraked);
        const Metres braking = curve.distance_from(braked.speed);
        Metres needed = braked.run + braking;
        if (target.closing > 0_mps) {
            // An oncoming train may keep coming until this one stands.
            const Seconds until_braked = driver_lead_ + unbraked.powered + unbraked.coasting;
            needed +=
                oncoming_leeway + target.closing * (until_braked + 2 * braking / (braked.speed + headroom));
        }
        return needed < room;
    };
    return is_permitted(at_most) ? at_most
                                 : last_that_holds(Interval{target.speed, at_most}, 0.1_kmh, is_permitted);
}

Metres Curves::slowing_distance(Speed speed) const {
    const Progress told = planned_reaction(movement_.speed).after(driver_reaction, 0_mps2);
    return settings_.margins.stand_off +
           on_worst_gradient(told.after(planned_run_on(anywhere(speed))), planned_share_, speed);
}

Metres Curves::stopping_distance() const {
    const RunOn unbraked = run_on(anywhere(0_mps), movement_.highest_acceleration);
    return movement_.standstill
               ? 0_m
               : on_worst_gradient(Progress{0_m, movement_.highest}.after(unbraked), emergency_share_, 0_mps);
}

Metres Curves::margin_to(const Target& target) const {
    const RunOn unbraked = run_on(target, movement_.highest_acceleration);
    const Progress braked = Progress{0_m, movement_.highest}.after(unbraked);
    const BrakingCurve::Foot foot{target.distance - settings_.margins.stand_off, tolerated_at(target)};
    const Speed fastest = std::max(braked.speed, tolerated_at(target) + headroom);
    return target.distance - braked.run -
           curve_to(unbraked, foot, emergency_share_, fastest).distance_from(fastest);
}

Permil Curves::lowest_gradient_to(const Target& target) const {
    return gradients_.lowest({tail_, std::max(0_m, target.distance)});
}

/// The lowest gradient anywhere up to the target counts, not the one just ahead: then a limit never jumps
/// towards the driver as the train advances.
Curves::RunOn Curves::run_on(const Target& target, Acceleration present) const {
    const Acceleration downhill = -brakes_.model.slope(lowest_gradient_to(target));
    const Acceleration coasting = std::max(0_mps2, downhill);  // the driver may release the brakes
    const Acceleration powered = std::max(coasting, present + held_back_ + downhill);

    // The gradient's effect is in the accelerations, so the model is asked for its time on level track.
    const Seconds build_up = brakes_.model.build_up(movement_.highest, 0_permil, target.speed);
    const Margins& margins = settings_.margins;
    const Seconds whistle = margins.reaction + brakes_.train.epv_delay + margins.epv_delay_spread;
    const Seconds decay = std::min(build_up, margins.traction_decay);
    return {whistle + decay, powered, build_up - decay, coasting};
}

Curves::RunOn Curves::planned_run_on(const Target& target) const {
    return run_on(target, std::max(gentle_start, movement_.highest_acceleration));
}

Curves::Progress Curves::planned_reaction(Speed shown) const {
    const Speed error = std::max(starting_speed_error, movement_.highest - movement_.speed);
    return {shown * driver_lead_, shown + error};
}

/// A curve normally ends where it reaches `speed`. If a descent on the way may beat the brakes, the train
/// would not keep to that speed, so the curve is drawn back all the way.
BrakingCurve Curves::curve_to(const RunOn& unbraked, BrakingCurve::Foot foot, double share,
                              Speed speed) const {
    const bool holds = brakes_.band_at(speed).brakes * share > unbraked.while_coasting;
    return {brakes_.model, share, under_train_, foot, holds ? speed + headroom : Speed::infinite()};
}

Metres Curves::on_worst_gradient(const Progress& braked, double share, Speed speed) const {
    braking::GradientProfile worst;
    worst.add(0_m, lowest_gradient_to(anywhere(speed)));
    const BrakingCurve curve{brakes_.model, share, worst, {0_m, speed}, braked.speed + headroom};
    return braked.run + curve.distance_from(braked.speed);
}

}  // namespace railward::supervision
