#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/base/names.hpp"
#include "common/json/field.hpp"
#include "common/units/quantity.hpp"
#include "tools/simulator/random/random.hpp"

namespace railward::simulator {

struct SensorFault {
    enum class Kind : std::uint8_t {
        outage,        ///< no fixes
        jump,          ///< fixes lie `size` metres off
        frozen,        ///< the last fix is repeated
        drift,         ///< fixes wander off at `size` m/s, and are marked as good
        tunnel,        ///< the receiver admits to dead reckoning, which drifts at `size` m/s
        slide,         ///< while braking, the wheel turns slower than it rolls by up to the share `size`
        slip,          ///< while powering, it turns faster by up to the share `size`
        wheel_dead,    ///< the counter cannot be read
        wheel_frozen,  ///< it can be read, but does not count
    };

    Kind kind = Kind::outage;
    Seconds from;  ///< since the first reading
    Seconds lasting;
    double size = 0;
    double bearing = 0;  ///< of a jump or drift, in degrees clockwise from the way that the train last moved
    /// A drift that leaves the reported speed true. A slide or slip that no protection checks, so that it
    /// holds.
    bool steady = false;

    bool is_active(Seconds at) const { return from <= at && at < from + lasting; }
};
constexpr auto names_of(SensorFault::Kind /*tag*/) {
    return names("outage", "jump", "frozen", "drift", "tunnel", "slide", "slip", "wheel_dead",
                 "wheel_frozen");
}

/// How good one run's sensors are, and what goes wrong with them. The defaults are healthy.
struct SensorPlan {
    Seconds fix_period = 1_s;
    Seconds latency = 0.1_s;
    Metres noise = 0.3_m;          ///< deviation east and north, new with each fix
    Metres wander = 0.8_m;         ///< deviation east and north, changing over about a minute
    Speed speed_noise = 0.05_mps;  ///< deviation
    double wheel_error = 0;        ///< the share by which the true diameter exceeds the installation's
    std::vector<SensorFault> faults{};
};

/// Any sound receiver, and a wheel whose diameter is off by up to 3 %.
SensorPlan draw_healthy_sensors(Random& random);

/// The same with GNSS faults, slide and slip, which may overlap. They begin between `from` and `until`.
/// Nothing can tell a receiver that is wrong from the start, so `from` should be 10 s or more.
SensorPlan draw_faulty_sensors(Random& random, Seconds from, Seconds until);

/// Reads `{"fix_period_s", "latency_s", "noise_m", "wander_m", "speed_noise_mps", "wheel_error_pct",
/// "faults": [{"kind", "from_s", "for_s", "by_m" or "at_mps" or "by_pct", "bearing_deg", "steady"}]}`.
SensorPlan read_sensor_plan(const json::Field& field);

/// For a person: "drift of 2.5 m/s from 40 s for 60 s".
std::string describe(const SensorFault& fault);

}  // namespace railward::simulator
