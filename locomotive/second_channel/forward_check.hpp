#pragma once

#include <optional>
#include <span>

#include "locomotive/second_channel/declared_forces.hpp"

namespace railward::second_channel {

/// The first slope also holds before its start, and the last without end.
struct Slope {
    Metres from;
    Permil gradient;
};

struct Obstacle {
    Metres distance;
    Speed speed;
};

/// Distances count from the front of the train.
struct Situation {
    Speed speed;
    Speed highest_speed;
    Acceleration acceleration;
    double measured_share = 1;
    std::span<const Slope> slopes;  ///< at least one
    std::span<const Obstacle> obstacles;
};

struct Allowances {
    double weakest_brakes = 1;
    Seconds epv_delay_spread;
};

/// The second channel. Where the first draws curves back from each target, this one opens the EPV in thought
/// and steps the train forward in time. It allows a little less than the first, so it speaks only when the
/// first has failed to.
class ForwardCheck {
public:
    ForwardCheck(const TrainData& train, const Allowances& allowances);

    /// The position in `obstacles` of one that the train would overrun, even if the EPV circuit opened now.
    std::optional<std::size_t> overrun(const Situation& situation) const;

private:
    class Trial;

    DeclaredForces forces_;
    Metres length_;
    Seconds whistle_;
    double weakest_brakes_;
};

}  // namespace railward::second_channel
