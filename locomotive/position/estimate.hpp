#pragma once

#include <cstdint>

#include "common/line/path.hpp"

namespace railward::position {

/// How the train moves. Positive is the way that the active cab faces.
struct Motion {
    bool known = false;       ///< false until a sensor has given a speed, and when none has for too long
    bool standstill = false;  ///< proven, not merely possible
    Speed speed;
    SpeedInterval speed_bounds;
    Acceleration acceleration;
    Acceleration highest_acceleration;  ///< over the last seconds, with its measuring error
    Metres odometer;                    ///< a sum of movements; never jumps, not even on a change of cab
};

/// One way in which the train may lie on the line.
struct Hypothesis {
    /// Runs the way that the active cab faces. It reaches back past the tail where that track is known, and
    /// ends on the track that holds `front_bounds.high`, or at the end of the line.
    Path path;
    Metres front;
    Stretch front_bounds;
    Metres antenna{};
    Stretch antenna_bounds{};
};

enum class State : std::uint8_t { unknown, ambiguous, located };
constexpr auto names_of(State /*tag*/) {
    return names("unknown", "ambiguous", "located");
}

enum class GnssHealth : std::uint8_t { absent, distrusted, trusted };
constexpr auto names_of(GnssHealth /*tag*/) {
    return names("absent", "distrusted", "trusted");
}

enum class WheelHealth : std::uint8_t { dead, slipping, good };
constexpr auto names_of(WheelHealth /*tag*/) {
    return names("dead", "slipping", "good");
}

struct Estimate {
    static constexpr std::size_t most_hypotheses = 32;
    /// Past this width of an interval the state is unknown.
    static constexpr Metres widest = 400_m;

    State state = State::unknown;
    /// The likeliest first. Unless the state is unknown, the train lies as one of them says. While it is
    /// unknown they are empty, or too wide to rely on but still worth protecting.
    Bounded<Hypothesis, most_hypotheses> hypotheses;
    Motion motion;
    GnssHealth gnss = GnssHealth::absent;
    WheelHealth wheel = WheelHealth::dead;
};

}  // namespace railward::position
