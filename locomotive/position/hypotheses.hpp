#pragma once

#include <optional>

#include "locomotive/position/odometry.hpp"
#include "locomotive/position/paths.hpp"
#include "locomotive/position/track_map.hpp"

namespace railward::position {

/// Where the train's ends are, counted from the antenna the way that the active cab faces.
struct Outline {
    sensors::Cab cab = sensors::Cab::a;
    Metres to_front;
    Metres to_tail;  ///< backwards
};

/// What a set of hypotheses makes of a fix. The figures are those of the hypothesis that it suits best.
struct Verdict {
    bool possible = false;  ///< the fix lies where one of them allows
    bool trusted = false;
    Seconds agreed_for{};
    Metres agreed_over{};
    Metres run{};  ///< since the fix before, if both agreed
    Seconds elapsed{};
    Metres aside{};
};

/// Every way in which the train may lie, given one fix that they all started from.
class Hypotheses {
public:
    explicit Hypotheses(const TrackMap& map) : map_(&map) {}

    /// Starts afresh on each track near the fix, facing each way.
    void seed(const Sighting& sighting, const Odometry& odometry, sensors::Cab cab);
    void clear() { candidates_.clear(); }

    /// Moves them on with the odometry.
    void advance(const Odometry& odometry, const Outline& outline, const Lineside& lineside);
    /// Once GNSS has agreed for long enough, narrows them and drops those that it rules out.
    Verdict judge(const Sighting& sighting, const Odometry& odometry);

    bool empty() const { return candidates_.empty(); }
    /// Whether the train must be on one of them, and each is narrow enough to rely on.
    bool is_usable() const;
    void report(const Outline& outline, Bounded<Hypothesis, Estimate::most_hypotheses>& into) const;

private:
    struct Fit {
        Projection projection;
        bool within_bounds = false;
        bool trusted = false;
    };
    using Fits = Bounded<Fit, Estimate::most_hypotheses>;

    Travel oriented(const Travel& travel) const { return towards_a_ ? travel : travel.reversed(); }
    Mark mark_of(const Sighting& sighting, const Odometry& odometry) const;
    Fit weigh(Candidate& candidate, const Sighting& sighting, Mark mark, const Odometry& odometry) const;
    Seconds probation(const Candidate& candidate, const Odometry& odometry) const;
    void narrow(Candidate& candidate, WheelHealth wheel) const;
    void rule_out(const Sighting& sighting, const Fits& fits, std::size_t best);

    const TrackMap* map_;
    Candidates candidates_;
    Travel travel_;  ///< along the paths
    bool towards_a_ = true;
    bool complete_ = true;
    bool ever_trusted_ = false;
};

/// How far from a track a fix may lie and still be on it.
Metres track_gate(sensors::FixKind kind);

}  // namespace railward::position
