#pragma once

#include "common/line/line_data.hpp"

// Making room among a track's limits and gradients for those that correct them.
namespace railward::importer {

void clear_limits(Track& track, Stretch over, Directions directions);
void clear_gradients(Track& track, Stretch over);

/// How much of the track has no limit for a train that runs in `direction`.
Metres length_without_limit(const Track& track, Direction direction);
Metres length_without_gradient(const Track& track);

}  // namespace railward::importer
