#pragma once

#include <complex>
#include <optional>

#include "common/base/bounded.hpp"
#include "locomotive/sensors/readings.hpp"
#include "tools/simulator/sensors/sensor_plan.hpp"
#include "tools/simulator/sensors/true_state.hpp"

namespace railward::simulator {

/// A receiver that marks every fix as differential, however wrong, unless it is in a tunnel.
class GnssReceiver {
public:
    GnssReceiver(SensorPlan plan, Random random);

    /// The newest fix that has arrived since the last call. `time` counts from the first call.
    std::optional<sensors::GnssFix> read(const TrueState& truth, Seconds time);

private:
    /// North and east, so that multiplying by `std::polar(1, angle)` turns it clockwise.
    using Ground = std::complex<double>;

    Ground noise(double deviation);
    void follow(const TrueState& truth, Seconds elapsed);
    std::optional<sensors::GnssFix> take_fix(const TrueState& truth, Seconds time);

    SensorPlan plan_;
    Random random_;
    Seconds first_time_of_day_;
    Seconds next_epoch_;
    Seconds last_epoch_;
    std::optional<GeoPoint> last_place_;
    Ground metres_per_degree_;
    Ground course_{1, 0};
    Ground wander_;
    std::vector<Ground> offsets_;  ///< of each fault
    std::optional<sensors::GnssFix> last_fix_;
    Bounded<sensors::GnssFix, 16> on_the_way_;
};

}  // namespace railward::simulator
