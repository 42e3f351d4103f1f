#pragma once

#include <optional>
#include <vector>

#include "common/line/line.hpp"
#include "common/line/states.hpp"
#include "common/units/instant.hpp"

namespace railward {

/// What a train knows of the signals, points and crossings. Whatever is unreported or too old reads as its
/// safe value.
class Lineside {
public:
    Lineside(const Line& line, Seconds age_limit);

    /// `sampled` is the earliest that the unit can have read its contacts, on the train's clock.
    void report(UnitIndex unit, const TracksideState& state, Instant sampled);
    void advance_to(Instant now) { now_ = now; }

    /// A longer limit holds at once, but revives nothing. A shorter one holds once it has run from `now`,
    /// since what came over the slower bearer is older than it allows, through no fault.
    void change_age_limit(Instant now, Seconds age_limit);

    /// None if the unit has never been heard.
    std::optional<Seconds> age(UnitIndex unit) const;
    bool is_fresh(std::optional<UnitIndex> unit) const;

    SignalState operator[](SignalIndex signal) const;
    PointPosition operator[](PointIndex point) const;
    CrossingState operator[](CrossingIndex crossing) const;

private:
    struct Report {
        Instant sampled;
        bool has_lapsed = false;  ///< under an earlier age limit
    };
    struct Grace {
        Seconds age_limit;
        Instant until;
    };

    Seconds age_limit_at(Instant time) const;

    const Line* line_;
    Seconds age_limit_;
    std::optional<Grace> grace_;
    Instant now_;
    std::vector<std::optional<Report>> reports_;
    std::vector<SignalState> signals_;
    std::vector<PointPosition> points_;
    std::vector<CrossingState> crossings_;
};

}  // namespace railward
