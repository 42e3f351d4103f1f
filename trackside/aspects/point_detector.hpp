#pragma once

#include "common/units/instant.hpp"
#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

/// Turns one point's debounced detection contacts into its position. Losing an end position counts at once.
class PointDetector {
public:
    static constexpr Pattern left = 1;
    static constexpr Pattern right = 2;
    static constexpr Pattern trailed = 4;
    /// How long an end position must last before it counts.
    static constexpr Seconds proving_time = 0.2_s;

    PointPosition step(Instant now, Pattern closed);

private:
    Pattern closed_ = 0;
    Instant proven_at_;
};

}  // namespace railward::trackside
