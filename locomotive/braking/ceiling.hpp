#pragma once

#include <algorithm>

#include "common/units/interval.hpp"

// How far a train may exceed a speed limit before each reaction (SUBSET-026, 3.13.9.2 and A.3.1).
namespace railward::braking {

/// A margin that grows linearly over a range of speeds and is constant outside it.
constexpr Speed ramp(SpeedInterval margin, SpeedInterval over, Speed speed) {
    return margin.low + margin.width() * std::clamp((speed - over.low) / over.width(), 0.0, 1.0);
}

/// dV_warning
constexpr Speed warning_margin(Speed limit) {
    return ramp({4_kmh, 5_kmh}, {110_kmh, 140_kmh}, limit);
}

/// dV_sbi
constexpr Speed service_margin(Speed limit) {
    return ramp({5.5_kmh, 10_kmh}, {110_kmh, 210_kmh}, limit);
}

/// dV_ebi
constexpr Speed emergency_margin(Speed limit) {
    return ramp({7.5_kmh, 15_kmh}, {110_kmh, 210_kmh}, limit);
}

/// V_ura: by how much ETCS allows a speedometer to read low.
constexpr Speed under_reading(Speed speed) {
    return ramp({2_kmh, 12_kmh}, {30_kmh, 500_kmh}, speed);
}

}  // namespace railward::braking
