#pragma once

#include <algorithm>

#include "common/units/instant.hpp"

namespace railward::supervision {

/// The highest speed error of the last second or two. Without a wheel the error grows until each fix, and
/// curves that followed it would start and end the warning with every fix.
class RecentPeak {
public:
    Speed hold(Instant now, Speed error) {
        if (now - began_ >= period) {
            began_ = now;
            earlier_ = latest_;
            latest_ = error;
        }
        latest_ = std::max(latest_, error);
        return std::max(earlier_, latest_);
    }

private:
    static constexpr Seconds period = 1_s;

    Instant began_;
    Speed earlier_;
    Speed latest_;
};

}  // namespace railward::supervision
