#pragma once

#include "locomotive/program/settings.hpp"

namespace railward::locomotive {

/// Announces "cab page" and "trip log", and then protects the train until SIGINT or SIGTERM. Each revision of
/// the line data that it takes up begins a new trip, which it announces too.
void protect(const ProgramSettings& settings);

}  // namespace railward::locomotive
