#include "locomotive/supervision/verdict.hpp"

#include <algorithm>

#include "locomotive/braking/ceiling.hpp"

namespace railward::supervision {
namespace {

constexpr Seconds warning_hysteresis = 2_s;
constexpr Speed ceiling_hysteresis = 1_kmh;
/// The part of the warning that a driver has to himself, before a wired service brake steps in.
constexpr Seconds unaided_warning = 4_s;
/// The width of a speedometer's needle.
constexpr Speed unnoticed_excess = 1_kmh;

Demand for_ceiling(const Target& ceiling, const position::Motion& motion, const Settings& settings,
                   bool warned) {
    const Speed fastest = std::max(-motion.speed_bounds.low, motion.speed_bounds.high);
    const Speed excess = judged_speed(magnitude(motion.speed), fastest) - ceiling.speed;
    const Speed left = braking::emergency_margin(ceiling.speed) - excess;
    if (left < 0_mps) {
        return {Alert::emergency_brake, ceiling, 0_s};
    }
    const Acceleration gain = motion.speed < 0_mps ? -motion.acceleration : motion.acceleration;
    const bool foreseeable = excess > 0_mps && gain * settings.warning_time > left;
    const Seconds countdown = foreseeable ? left / gain : Seconds::infinite();
    if (excess > braking::service_margin(ceiling.speed)) {
        return {Alert::service_brake, ceiling, countdown};
    }
    if (foreseeable ||
        excess + (warned ? ceiling_hysteresis : 0_mps) > braking::warning_margin(ceiling.speed)) {
        return {Alert::warning, ceiling, countdown};
    }
    return {};
}

Demand for_target(const Target& target, const Curves& curves, Speed speed, const Settings& settings,
                  bool warned) {
    const Seconds foresight = settings.warning_time + (warned ? warning_hysteresis : 0_s);
    const Seconds left = curves.time_to_intervention(target, foresight);
    if (!is_finite(left)) {
        return {};
    }
    if (left == 0_s) {
        return {Alert::emergency_brake, target, left};
    }
    const bool had_his_time = left <= settings.warning_time - unaided_warning;
    return {had_his_time && speed >= target.speed ? Alert::service_brake : Alert::warning, target, left};
}

}  // namespace

void Demand::raise(const Demand& other) {
    if (other.alert > alert || (other.alert == alert && other.countdown < countdown)) {
        *this = other;
    }
}

Verdict judge(const Outlook& outlook, const Curves& curves, const position::Motion& motion,
              const Settings& settings, Alert before) {
    const bool warned = before >= Alert::warning;
    const Speed speed = magnitude(motion.speed);
    Verdict verdict{for_ceiling(outlook.ceiling, motion, settings, warned), outlook.ceiling.speed};
    const auto consider = [&](const Target& target) {
        verdict.demand.raise(for_target(target, curves, speed, settings, warned));
        const Speed permitted = curves.permitted_speed(target, verdict.permitted);
        if (permitted < verdict.permitted) {
            verdict.permitted = permitted;
            verdict.target = target;
        }
    };
    const Target* nearest = nullptr;
    for (const Target& target : outlook.targets) {
        consider(target);
        if (target.speed < outlook.ceiling.speed &&
            (nearest == nullptr || target.distance < nearest->distance)) {
            nearest = &target;
        }
    }
    consider({Cause::unexplored_track, {}, outlook.horizon});

    if (speed > verdict.permitted + (before == Alert::none ? unnoticed_excess : 0_mps)) {
        verdict.demand.raise({Alert::overspeed, verdict.target.value_or(outlook.ceiling)});
    }
    if (verdict.demand.alert >= Alert::warning) {
        // A train that gathers speed fast can be warned below the permitted speed, which must not urge it on.
        verdict.permitted = std::min(verdict.permitted, std::max(speed, verdict.demand.reason.speed));
    }
    if (!verdict.target && nearest != nullptr) {
        verdict.target = *nearest;
    }
    return verdict;
}

}  // namespace railward::supervision
