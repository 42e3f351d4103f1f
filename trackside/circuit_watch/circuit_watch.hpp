#pragma once

#include "trackside/watch/watch.hpp"

namespace railward::circuit {

/// One track circuit, from its file as docs/track-circuit.md gives it.
trackside::MakeWatch make_watch;

/// Refuses the same files, but opens no pipe. Returns the inputs that the watch would read.
std::vector<trackside::Input> inputs_of_watch(const json::Field& file, const trackside::Site& site);

}  // namespace railward::circuit
