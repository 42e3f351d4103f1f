#pragma once

#include <vector>

#include "common/telegram/bodies.hpp"
#include "locomotive/position/estimate.hpp"

namespace railward::locomotive {

/// Every piece of track that the train may be standing on, for the other trains to keep clear of.
std::vector<telegram::Occupancy> occupancy_of(const Line& line, const position::Estimate& estimate,
                                              Metres train_length);

}  // namespace railward::locomotive
