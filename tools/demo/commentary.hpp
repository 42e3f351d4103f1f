#pragma once

#include "locomotive/recorder/event.hpp"
#include "tools/demo/trial.hpp"
#include "tools/simulator/live/live_world.hpp"

namespace railward::demo {

/// One line of the timeline.
struct Remark {
    Seconds at;
    std::string text;
};

/// How a trial ended. The times are the unit's, and the distance is the true one.
struct Result {
    std::optional<Seconds> warning_at;
    std::optional<Seconds> epv_cut_at;
    std::optional<recorder::Reason> braked_for;
    /// Negative for an overrun. None while the trial runs, and if someone at the desk stepped in.
    std::optional<Metres> stopped_short;
};

/// Makes a short timeline of the unit's events and what the train really does. It has no clock.
class Commentary {
public:
    explicit Commentary(const Trial& trial);

    /// `events` are those since the last call.
    std::vector<Remark> follow(const std::vector<recorder::Event>& events, const simulator::Truth& truth);
    /// Someone has touched the desk, so whatever follows is no longer the trial.
    void step_in() { is_over_ = true; }

    bool is_over() const { return is_over_; }
    const Result& result() const { return result_; }

private:
    void hear(const recorder::Event& event);
    bool is_telling(const recorder::Event& event);
    void watch_valve(const simulator::Truth& truth);
    void watch_slowing(const simulator::Truth& truth);
    void watch_for_the_end(const simulator::Truth& truth);

    std::string opening_;
    Seconds epv_delay_;
    std::optional<Speed> half_speed_;  ///< until it has been told
    std::vector<Remark> remarks_;
    Result result_;
    std::optional<supervision::Cause> overspeed_for_;
    std::optional<Seconds> stands_since_;
    bool standstill_proven_ = false;
    bool vented_ = false;
    bool is_over_ = false;
};

}  // namespace railward::demo
