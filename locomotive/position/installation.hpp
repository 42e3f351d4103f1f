#pragma once

#include <cstdint>
#include <numbers>
#include <optional>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/units/quantity.hpp"

namespace railward::position {

struct WheelSensor {
    Metres diameter = 1.05_m;  ///< as last measured at the depot; the true one is learned
    std::uint32_t pulses_per_turn = 200;
    std::uint32_t counter_bits = 32;
    /// How far the time of a reading may be out. Worse timing than this looks like slip and slide.
    Seconds timing_error = 0.001_s;

    Metres per_pulse() const { return diameter * std::numbers::pi / pulses_per_turn; }
};

/// How the sensors are fitted to one locomotive.
struct Installation {
    std::optional<WheelSensor> wheel{};
    Metres locomotive_length = 17.55_m;
    Metres antenna_from_cab_a = 3_m;  ///< from the buffers at that end
    /// The longest time from a fix's epoch until its first sentence reaches the unit.
    Seconds gnss_latency = 0.2_s;
};

/// Reads `{"locomotive_length_m", "antenna_from_cab_a_m", "gnss_latency_s", "wheel": {"diameter_m",
/// "pulses_per_turn", "counter_bits", "timing_error_s"}}`. The latency, the wheel and its last two are
/// optional.
Installation read_installation(const json::Field& field);
json::Value to_json(const Installation& installation);

}  // namespace railward::position
