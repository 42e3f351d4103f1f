#pragma once

#include <algorithm>

#include "locomotive/position/estimate.hpp"

namespace railward::supervision {

/// The end of the train that the reverser sends ahead.
enum class Leading : std::uint8_t { front, tail };

/// A limit is judged by the speed that the driver sees, unless the true one may be much higher.
inline Speed judged_speed(Speed shown, Speed highest) {
    return std::max(shown, highest - 5_kmh);
}

/// How the train moves towards the track that its leading end faces.
struct Movement {
    bool standstill = false;
    Speed speed;    ///< estimated, and never negative
    Speed highest;  ///< the worse end of the interval
    Acceleration acceleration;
    Acceleration highest_acceleration;
};

inline Movement movement_of(const position::Motion& motion, Leading leading) {
    if (motion.standstill) {
        return {.standstill = true};
    }
    const double sense = leading == Leading::front ? 1 : -1;
    const Speed fastest = std::max(sense * motion.speed_bounds.low, sense * motion.speed_bounds.high);
    const Acceleration doubt = motion.highest_acceleration - motion.acceleration;
    return {.speed = std::max(0_mps, sense * motion.speed),
            .highest = std::max(0_mps, fastest),
            .acceleration = sense * motion.acceleration,
            .highest_acceleration = sense * motion.acceleration + doubt};
}

}  // namespace railward::supervision
