#pragma once

#include <optional>
#include <span>

#include "common/line/line.hpp"
#include "locomotive/supervision/target.hpp"
#include "locomotive/train/train_data.hpp"
#include "tools/journey/journey.hpp"

namespace railward::replay {

/// When the unit began to react in one way.
struct Reaction {
    Timestamp time;  ///< of the log's last epoch before it
    supervision::Cause cause{};
    std::optional<Metres> distance;  ///< from the estimated front, if the signal lay ahead
    Speed speed;
};

struct Replayed {
    std::optional<Reaction> warning{};  ///< the last to begin before the brake
    std::optional<Reaction> brake{};
    int earlier_warnings = 0;  ///< that ended by themselves
    bool signal_came_in_sight = false;
};

/// Runs a journey through positioning and supervision with GNSS alone. A signal at Stop stands at `stop` for
/// both directions, and nothing else restricts the train but its own top speed.
Replayed replay(const Line& line, const TrainData& train, std::span<const journey::Epoch> epochs, Place stop);

}  // namespace railward::replay
