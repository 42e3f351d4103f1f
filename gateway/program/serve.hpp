#pragma once

#include "gateway/program/settings.hpp"

namespace railward::gateway {

/// Announces "listening" and, if it has them, its "depot" and "monitoring"; and then forwards and archives
/// until SIGINT or SIGTERM.
void serve(const ProgramSettings& settings);

}  // namespace railward::gateway
