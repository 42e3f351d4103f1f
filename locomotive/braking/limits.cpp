#include "locomotive/braking/limits.hpp"

#include <algorithm>

#include "locomotive/braking/ceiling.hpp"
#include "locomotive/braking/curve.hpp"

namespace railward::braking {
namespace {

// SUBSET-026, A.3.1 and 3.13.9.3
constexpr Seconds t_warning = 2_s;
constexpr Seconds t_driver = 4_s;
constexpr Seconds least_t_indication = 5_s;
constexpr Acceleration most_acceleration_without_traction = 0.4_mps2;

/// How fast the train is, and how far it has run, when the emergency brake takes effect.
struct RunOn {
    Speed v_bec;
    Metres d_bec;
};

/// 3.13.9.3.2
RunOn run_on(Motion motion, Speed target_speed, Seconds t_traction, Seconds t_be) {
    const Seconds t_berem = std::max(0_s, t_be - t_traction);
    const Speed start = motion.speed + motion.speed_error;
    const Speed under_power = std::max(0_mps2, motion.acceleration) * t_traction;
    const Speed coasting =
        std::clamp(motion.acceleration, 0_mps2, most_acceleration_without_traction) * t_berem;
    const Speed at_cut_off = std::max(start + under_power, target_speed);
    return {at_cut_off + coasting, std::max(start + under_power / 2, target_speed) * t_traction +
                                       (at_cut_off + coasting / 2) * t_berem};
}

}  // namespace

PtrDistances ptr_distances(const PtrModel& model, const TrainData& train, const GradientProfile& under_train,
                           Goal goal, Speed speed) {
    const Speed target_speed = goal.limit.value_or(0_mps);
    if (speed <= target_speed) {
        return {};
    }
    const BrakingCurve curve{model, 1, under_train, {goal.at, target_speed}, speed};
    PtrDistances distances{0_m, curve.distance_from(speed)};

    // The rules know one gradient, so take the lowest of the whole distance. A longer preparation can reach a
    // lower one still, but each stretch only once.
    Metres before;
    do {
        before = distances.preparation;
        const Permil gradient = under_train.lowest({goal.at - distances.total(), goal.at - 0.001_m});
        distances.preparation = speed * (train.epv_delay + model.build_up(speed, gradient, target_speed));
    } while (distances.preparation > before);
    return distances;
}

EtcsLimits etcs_limits(const EtcsModel& model, const TrainData& train, const GradientProfile& under_train,
                       Goal goal, Motion motion) {
    const Speed target_speed = goal.limit.value_or(0_mps);
    const Seconds t_be = train.epv_delay + model.build_up(motion.speed, {}, target_speed);
    const Seconds t_bs = model.service_build_up_for(target_speed);
    const Seconds t_bs2 = train.service_brake_command ? t_bs : 0_s;
    const Seconds t_traction = train.traction_cut_off
                                   ? std::max(0_s, train.traction_cut_off_time - t_warning - t_bs2)
                                   : train.traction_cut_off_time;
    const auto [v_bec, d_bec] = run_on(motion, target_speed, t_traction, t_be);

    const Speed foot_speed = goal.limit ? target_speed + emergency_margin(target_speed) : 0_mps;
    const BrakingCurve ebd{model, 1, under_train, {goal.at, foot_speed}, v_bec};
    const Metres ebi = ebd.distance_from(v_bec) + d_bec;
    const Metres sbi = ebi + motion.speed * t_bs2;
    const Metres permitted = sbi + motion.speed * t_driver;
    return {.ebd = ebd.distance_from(motion.speed),
            .ebi = ebi,
            .sbi = sbi,
            .warning = sbi + motion.speed * t_warning,
            .permitted = permitted,
            .indication = permitted + motion.speed * std::max(0.8 * t_bs, least_t_indication)};
}

}  // namespace railward::braking
