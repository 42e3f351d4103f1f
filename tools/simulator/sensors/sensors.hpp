#pragma once

#include "locomotive/position/installation.hpp"
#include "locomotive/sensors/readings.hpp"
#include "tools/simulator/sensors/sensor_plan.hpp"
#include "tools/simulator/sensors/true_state.hpp"

namespace railward::simulator {

/// A locomotive's GNSS receiver and wheel counter.
class Sensors {
public:
    Sensors(const SensorPlan& plan, const position::Installation& installation, Random random);

    /// Call it about every 100 ms. The readings name cab A; the caller knows better.
    sensors::Readings read(const TrueState& truth);
};

}  // namespace railward::simulator
