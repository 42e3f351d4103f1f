#pragma once

#include "common/units/quantity.hpp"

// Lets a program end in order on SIGINT or SIGTERM.
namespace railward::stop {

/// From now on the first such signal only asks the program to stop; a second of the same kind ends it at
/// once. A reader who has gone (SIGPIPE) or a file that may grow no further (SIGXFSZ) only makes a write
/// fail.
void catch_signals();

bool requested();

/// Sleeps for `patience`, or less if a stop is requested. Returns whether it is.
bool wait(Seconds patience);

}  // namespace railward::stop
