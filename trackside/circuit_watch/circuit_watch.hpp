#pragma once

#include "trackside/watch/watch.hpp"

namespace railward::circuit {

/// One track circuit, from its file as docs/track-circuit.md gives it.
trackside::MakeWatch make_watch;

}  // namespace railward::circuit
