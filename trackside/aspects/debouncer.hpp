#pragma once

#include <optional>

#include "common/units/instant.hpp"
#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

inline constexpr Seconds bounce_time = 0.02_s;

/// Looks away for the bounce time when contacts start to move, and then takes them as they are. It never
/// waits for quiet, so a chattering contact cannot hold back a change.
class Debouncer {
public:
    /// The `flashing` contacts are expected to move, so a change that begins during a flash's bounce still
    /// gets its own bounce time.
    Pattern step(Instant now, Pattern sample, Pattern flashing = 0);

    /// When a change that has begun will be taken.
    std::optional<Instant> settles_at() const { return settles_at_; }

private:
    std::optional<Pattern> taken_;
    std::optional<Instant> settles_at_;
    std::optional<Instant> wary_until_;
    bool only_a_flash_ = false;  ///< has moved since the pattern was last taken
};

}  // namespace railward::trackside
