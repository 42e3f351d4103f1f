#pragma once

#include <optional>

#include "common/base/bounded.hpp"
#include "locomotive/position/earth.hpp"
#include "locomotive/position/limits.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::position {

inline constexpr Seconds longest_jump = 15_s;

/// A speed over the ground, which has no sign.
struct Pace {
    Instant at;
    Speed speed;
    Speed error;
    bool reported = false;  ///< by the receiver, and not worked out from its positions
};

/// A fix with its time on the unit's clock, and what its own history says of it.
struct Sighting {
    Instant at;
    Seconds timing_error;
    EarthVector where;
    sensors::FixKind kind{};  ///< for dead reckoning, that of the fix which it set out from
    bool reckoned = false;
    bool repeated = false;  ///< exactly as the last, as from a standing receiver or a frozen one
    Metres doubt;           ///< what recent jumps and dead reckoning may have added to its error
    std::optional<Pace> pace{};
    std::optional<Pace> fresher_pace{};   ///< over a shorter time, where RTK fixes allow it
    std::optional<EarthVector> course{};  ///< of length 1; none while it barely moves
};

/// Checks a GNSS receiver against itself, with neither map nor wheel: for late, frozen and jumping fixes,
/// and for dead reckoning.
class Receiver {
public:
    explicit Receiver(Seconds latency) : latency_(latency) {}

    /// None for a fix that is of no use. `moving` says that the train is known to move.
    std::optional<Sighting> take(Instant now, const sensors::GnssFix& fix, bool moving);

private:
    struct Past {
        Instant at;
        EarthVector where;
    };

    std::optional<Instant> epoch_of(const sensors::GnssFix& fix);
    void watch_for_jump(Past newest);
    Seconds watch_reckoning(Instant at, bool reckoned);
    void measure_movement(Sighting& sighting) const;
    std::optional<Pace> freshest_pace() const;

    Seconds latency_;
    Instant epoch_ = long_ago;  ///< the latest that the last fix can have been taken
    Instant on_time_ = long_ago;
    Seconds time_of_day_;
    bool stepped_back_ = false;  ///< its time has, since the last fix that was on time
    GeoPoint last_point_;
    bool frozen_ = false;
    sensors::FixKind kind_ = sensors::FixKind::single;

    Bounded<Past, 16> past_;
    Metres scatter_;
    Instant scattered_ = long_ago;
    EarthVector jumped_by_;  ///< in sum, so that a jump back cancels
    Instant jumped_ = long_ago;
    Instant sound_ = long_ago;  ///< the last fix that owed nothing to dead reckoning
    Instant reckoned_ = long_ago;
};

}  // namespace railward::position
