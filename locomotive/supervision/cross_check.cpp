#include "locomotive/supervision/cross_check.hpp"

#include <algorithm>
#include <iterator>

namespace railward::supervision {

Demand cross_check(const second_channel::ForwardCheck& check, const Outlook& outlook,
                   const braking::GradientProfile& gradients, const Movement& movement,
                   double measured_share) {
    Bounded<second_channel::Slope, braking::GradientProfile::capacity> slopes;
    for (const auto& [from, gradient] : gradients.changes()) {
        slopes.push_back({from, gradient});
    }
    Bounded<second_channel::Obstacle, Outlook::most_targets> obstacles;
    std::ranges::transform(outlook.targets, std::back_inserter(obstacles), [](const Target& target) {
        return second_channel::Obstacle{target.distance, target.speed};
    });
    const auto overrun = check.overrun({.speed = judged_speed(movement.speed, movement.highest),
                                        .highest_speed = movement.highest,
                                        .acceleration = movement.acceleration,
                                        .measured_share = measured_share,
                                        .slopes = {slopes.data(), slopes.size()},
                                        .obstacles = {obstacles.data(), obstacles.size()}});
    if (!overrun) {
        return {};
    }
    Target reason = outlook.targets[*overrun];
    reason.cause = Cause::second_channel;
    return {Alert::emergency_brake, reason, 0_s};
}

}  // namespace railward::supervision
