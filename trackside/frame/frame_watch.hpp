#pragma once

#include "trackside/watch/watch.hpp"

namespace railward::frame {

/// Reads the reed switches under a frame's levers, reports its signals and points, and checks each move.
/// docs/lever-frames.md gives the file.
trackside::MakeWatch make_watch;

}  // namespace railward::frame
