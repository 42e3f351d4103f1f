#include "tools/simulator/train/dynamics.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

/// From no power to full, or back.
constexpr Seconds power_change = 2_s;

}  // namespace

Dynamics::Dynamics(const TrainData& declared, const RealTrain& real, Seconds time_step)
    : stock_(declared, real),
      brake_(stock_, declared.length, time_step),
      time_step_(time_step),
      epv_delay_(real.epv_delay) {}

Commands Dynamics::carry(Speed speed, Permil gradient) {
    speed_ = speed;
    run_ += speed * time_step_;
    const Acceleration gain = coasting(gradient);
    const Acceleration full_service = stock_.emergency_brake(speed) * stock_.service_share();
    const Commands holding = speed == 0_mps ? Commands{.service = 1}
                                            : Commands{std::clamp(-gain / stock_.pull(speed), 0.0, 1.0),
                                                       std::clamp(gain / full_service, 0.0, 1.0)};
    power_ = holding.throttle;
    brake_.settle_at(holding.service);
    return holding;
}

void Dynamics::step(const Commands& commands, Permil gradient) {
    whistled_ = commands.epv_held ? 0_s : whistled_ + time_step_;
    const bool vented = whistled_ > epv_delay_;
    brake_.step(commands.service, vented);
    // The locomotive pulls on through the whistle, until its pressure switch feels the empty pipe.
    const double most_change = time_step_ / power_change;
    power_ += std::clamp((vented ? 0 : commands.throttle) - power_, -most_change, most_change);

    const Acceleration driving = stock_.pull(speed_) * power_ - RollingStock::weight_along(gradient);
    const Acceleration friction = braking() + stock_.resistance(speed_);
    const Speed unhindered = speed_ + driving * time_step_;
    // Friction opposes the movement, and can end it but not reverse it.
    const Speed lost = std::min(magnitude(unhindered), friction * time_step_);
    const Speed reached = unhindered > 0_mps ? unhindered - lost : unhindered + lost;
    run_ += (speed_ + reached) / 2 * time_step_;
    speed_ = reached;
}

Acceleration Dynamics::coasting(Permil gradient) const {
    return -RollingStock::weight_along(gradient) - stock_.resistance(speed_);
}

}  // namespace railward::simulator
