#pragma once

#include <cstdint>

#include "common/units/instant.hpp"

// For the programs' shells. Unit logic is given the time and never reads it.
namespace railward {

/// Never steps, and keeps counting through a suspend, so that data ages truthfully.
Instant steady_now();

/// Milliseconds since 1970 in UTC. For records only: it may step.
std::int64_t wall_clock_ms();

}  // namespace railward
