#pragma once

#include <cstdint>
#include <optional>

#include "common/line/line_data.hpp"
#include "common/units/instant.hpp"

namespace railward::sensors {

/// What the receiver says of its own fix. Only its admissions are believed.
enum class FixKind : std::uint8_t { dead_reckoning, single, differential, rtk };

struct GnssFix {
    Instant received;     ///< when the epoch's first sentence reached the unit
    Seconds time_of_day;  ///< UTC, by the receiver
    GeoPoint at;
    FixKind kind = FixKind::dead_reckoning;
    std::optional<Speed> speed{};
};

/// A reading of the axle's pulse counter. It counts up towards cab A, down towards cab B, and wraps.
struct WheelCount {
    Instant read;
    std::uint32_t pulses = 0;
};

enum class Cab : std::uint8_t { a, b };

/// What has come in since the last cycle.
struct Readings {
    std::optional<GnssFix> fix{};
    std::optional<WheelCount> wheel{};
    Cab cab = Cab::a;  ///< the active one
};

}  // namespace railward::sensors
