#pragma once

#include <span>

#include "common/line/line_data.hpp"

// Making room among a track's limits and gradients for those that correct them.
namespace railward::importer {

void clear_limits(Track& track, std::span<const SpeedLimit> coming);
void clear_gradients(Track& track, std::span<const Gradient> coming);

inline void clear_limits(Track& track, Stretch over, Directions directions) {
    clear_limits(track, std::array{SpeedLimit{over, {}, directions}});
}
inline void clear_gradients(Track& track, Stretch over) {
    clear_gradients(track, std::array{Gradient{over, {}}});
}

/// How much of the track has no limit for a train that runs in `direction`.
Metres length_without_limit(const Track& track, Direction direction);
Metres length_without_gradient(const Track& track);

}  // namespace railward::importer
