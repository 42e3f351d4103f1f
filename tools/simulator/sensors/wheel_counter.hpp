#pragma once

#include <optional>

#include "locomotive/position/installation.hpp"
#include "locomotive/sensors/readings.hpp"
#include "tools/simulator/sensors/sensor_plan.hpp"
#include "tools/simulator/sensors/true_state.hpp"

namespace railward::simulator {

/// The pulse counter on a driven and braked axle. It starts just short of wrapping round.
class WheelCounter {
public:
    WheelCounter(const SensorPlan& plan, const position::WheelSensor& sensor, Random random);

    /// `time` counts from the first call.
    std::optional<sensors::WheelCount> read(const TrueState& truth, Seconds time);

private:
    const SensorFault* active(SensorFault::Kind kind, Seconds time) const;
    void follow_effort(const TrueState& truth, Seconds elapsed);
    double wanted_slip(Seconds time);
    void turn(const TrueState& truth, Seconds time);

    std::vector<SensorFault> faults_;
    position::WheelSensor sensor_;
    Metres per_pulse_;
    Random random_;
    std::optional<TrueState> last_;
    double pulses_;
    double direction_ = 1;

    Effort effort_ = Effort::coasting;  ///< only as far as it is strong enough to break the wheel away
    Seconds effort_for_;
    bool broken_away_ = false;
    Seconds next_change_;
    double remnant_ = 0;  ///< the share of a slide that is left while the protection releases the brake
    double slip_ = 0;     ///< as a share; negative in a slide
    double slip_rate_ = 0;
};

}  // namespace railward::simulator
