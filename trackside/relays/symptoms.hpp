#pragma once

#include <cstdint>
#include <optional>

#include "common/telegram/wire.hpp"
#include "trackside/relays/sensors.hpp"

// Faults that the replica cannot show, because the logic obeys them or the windows allow them.
namespace railward::relays {

/// A track circuit that shows occupied, or clear, for less time than any train would make it.
class BobbingCheck {
public:
    explicit BobbingCheck(SensedIndex track) : track_(track) {}
    void step(Instant now, const Station& station, const Sensors& sensors, Findings& findings);

private:
    SensedIndex track_;
    RelayState state_ = RelayState::unknown;
    std::optional<Instant> changed_at_;  ///< unless that change only ended a bob
    Tally bobs_;
    AlarmLamp lamp_;
};

/// A point that is too long without an end position, or with both.
class ThrowCheck {
public:
    explicit ThrowCheck(const WatchedPoint& point) : point_(&point) {}
    void step(const Station& station, const Sensors& sensors, Findings& findings);

private:
    void check_detection(const Station& station, const Sensors& sensors, Findings& findings);

    const WatchedPoint* point_;
    std::optional<SensedIndex> lies_;  ///< the detection that was up last
    bool is_moving_ = false;
    bool is_late_ = false;
    SensedIndex slow_from_ = 0;
    AlarmLamp lamp_;
    AlarmLamp neither_lamp_;
    AlarmLamp both_lamp_;
};

/// Compares the mean pick-up time of each week with that of a relay's first. A relay that seldom works has
/// longer weeks.
class CreepCheck {
public:
    void add(std::int64_t utc_ms, Seconds pick_up);
    /// Call it after `add`, and after `read`.
    void report(const Station& station, SensedIndex relay, Findings& findings);

    void write(telegram::WireWriter& wire) const;
    void read(telegram::WireReader& wire);

private:
    struct Week {
        std::int64_t began_ms = 0;
        std::uint64_t count = 0;
        std::uint64_t sum_ms = 0;
        std::uint64_t sum_of_squares = 0;

        double mean_ms() const { return static_cast<double>(sum_ms) / static_cast<double>(count); }
        double variance_of_mean() const;
    };

    /// How much slower than the first it is, where 1 is just too much.
    double excess(const Week& week) const;

    Week first_;
    Week last_;
    Week current_;
    bool is_creeping_ = false;
    AlarmLamp lamp_;
};

}  // namespace railward::relays
