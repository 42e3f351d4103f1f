#pragma once

#include "tools/simulator/random/random.hpp"
#include "tools/simulator/train/rolling_stock.hpp"

namespace railward::campaign {

inline constexpr Speed top_speed = 120_kmh;

TrainData reference_train();

/// From a light engine to 6,000 t, freight or passenger, by any of the three brake models.
TrainData draw_train(simulator::Random& random);

/// Brakes and EPV that differ from the declared ones, and power enough to keep most of `speed` up `climb`.
simulator::RealTrain draw_real_train(simulator::Random& random, const TrainData& declared, Speed speed,
                                     Permil climb);

}  // namespace railward::campaign
