#pragma once

#include "common/units/quantity.hpp"

namespace railward::depot {

/// Each counts from the arrival of a unit's last telegram.
struct LiveLimits {
    Seconds stale = 6_s;
    Seconds silent = 30_s;  ///< until the alarm; also until a dispatcher's orders are stale
};

}  // namespace railward::depot
