#pragma once

#include "tools/simulator/train/air_brake.hpp"

namespace railward::simulator {

/// What acts on the train in one step.
struct Commands {
    double throttle = 0;  ///< from -1, full power backwards, to 1
    double service = 0;   ///< from 0 to 1
    bool epv_held = true;
};

/// Moves a train by its forces, in fixed steps of time.
class Dynamics {
public:
    Dynamics(const TrainData& declared, const RealTrain& real, Seconds time_step);

    /// Carries the train on at `speed`, with the power or the brake that holds it there as nearly as may be.
    /// Returns those commands.
    Commands carry(Speed speed, Permil gradient);
    /// `gradient` is the mean under the train.
    void step(const Commands& commands, Permil gradient);

    const RollingStock& stock() const { return stock_; }
    Metres run() const { return run_; }
    Speed speed() const { return speed_; }
    Acceleration braking() const { return stock_.emergency_brake(speed_) * brake_.force(); }
    double power() const { return power_; }
    /// What the train would gain with neither power nor brakes.
    Acceleration coasting(Permil gradient) const;

private:
    RollingStock stock_;
    AirBrake brake_;
    Seconds time_step_;
    Seconds epv_delay_;
    Seconds whistled_;
    double power_ = 0;
    Metres run_;
    Speed speed_;
};

}  // namespace railward::simulator
