#pragma once

#include <utility>
#include <vector>

#include "common/line/states.hpp"

namespace railward::trackside {

/// What a unit knows in one scan besides its own lamp and point relays. Nothing of it outlasts the scan:
/// whatever is delegated and not stated has its safe value.
struct Findings {
    std::vector<SignalIndex> held_at_stop{};  ///< whatever their lamps or levers say
    std::vector<std::pair<SignalIndex, SignalState>> signals{};
    std::vector<std::pair<PointIndex, PointPosition>> points{};
    std::vector<std::pair<CrossingIndex, CrossingState>> crossings{};
};

}  // namespace railward::trackside
