#pragma once

#include "common/base/bounded.hpp"
#include "locomotive/position/limits.hpp"

namespace railward::position {

/// A steady figure for the acceleration, and bounds that answer a sharp change at once.
class AccelerationGauge {
public:
    void add(Instant at, Speed speed);
    /// The next speed comes from another source, so the step to it is no acceleration.
    void interrupt() { past_.clear(); }

    Acceleration mean() const { return mean_; }
    Interval<Acceleration> recent() const { return recent_; }

private:
    struct Past {
        Instant at;
        Speed speed;
    };

    Bounded<Past, 11> past_;
    Acceleration mean_;
    Interval<Acceleration> recent_;
};

}  // namespace railward::position
