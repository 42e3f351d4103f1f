#pragma once

#include <unistd.h>

#include <tuple>

namespace railward::depot {

/// Lowers the calling thread's priority, as `nice` does on Linux, so that forwarding gets a processor first.
inline void give_way() {
    std::ignore = nice(5);
}

}  // namespace railward::depot
