#pragma once

#include "common/units/interval.hpp"

namespace railward::position {

/// A reading of the odometer. Only the difference of two means anything.
struct Travel {
    Metres best;
    Metres short_by;  ///< the sum of all by which the train may have got less far
    Metres over_by;   ///< and farther

    Travel reversed() const { return {-best, over_by, short_by}; }

    /// How far the train has run since an earlier reading.
    Stretch since(const Travel& earlier) const {
        const Metres run = best - earlier.best;
        return {run - (short_by - earlier.short_by), run + (over_by - earlier.over_by)};
    }
};

}  // namespace railward::position
