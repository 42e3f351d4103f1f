#pragma once

#include "locomotive/program/settings.hpp"

namespace railward::locomotive {

/// Announces "cab page" and "trip log", and then protects the train until SIGINT or SIGTERM.
void protect(const ProgramSettings& settings);

}  // namespace railward::locomotive
