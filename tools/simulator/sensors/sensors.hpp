#pragma once

#include "tools/simulator/sensors/gnss_receiver.hpp"
#include "tools/simulator/sensors/wheel_counter.hpp"

namespace railward::simulator {

/// A locomotive's GNSS receiver and wheel counter.
class Sensors {
public:
    Sensors(const SensorPlan& plan, const position::Installation& installation, Random random);

    /// Call it about every 100 ms. The readings name cab A; the caller knows better.
    sensors::Readings read(const TrueState& truth);

private:
    GnssReceiver receiver_;
    std::optional<WheelCounter> counter_;
    std::optional<Instant> start_;
};

}  // namespace railward::simulator
