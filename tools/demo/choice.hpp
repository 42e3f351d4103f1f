#pragma once

#include "locomotive/supervision/target.hpp"
#include "tools/demo/trial.hpp"

namespace railward::demo {

/// What a trial shows in simulated time.
struct Rehearsal {
    /// What would spoil it: a warning for something else, or one that comes before the trial has begun.
    std::optional<std::string> distraction;
    std::optional<supervision::Cause> braked_for;
    Metres stopped_short;  ///< negative for an overrun
};

Rehearsal rehearse(const Trial& trial);

/// The fastest, longest and plainest approach, up to 1,503 m at 60 km/h, whose rehearsal has no distraction.
/// Where the train stops plays no part in the choice. It is for the freight train, or else for a light
/// engine.
///
/// `signal` is an id or a name; without one, any will do. Refuses a line that has no such approach with an
/// `InputError`, in which `origin` names the line.
Trial choose_trial(const Line& line, const std::optional<std::string>& signal, const std::string& origin);

}  // namespace railward::demo
