#pragma once

#include "locomotive/supervision/curves.hpp"
#include "locomotive/supervision/outlook.hpp"

namespace railward::supervision {

/// The reaction that one thing calls for.
struct Demand {
    Alert alert = Alert::none;
    Target reason{};
    Seconds countdown = Seconds::infinite();

    /// Keeps the more severe, and of two equals the more urgent.
    void raise(const Demand& other);
};

/// What the speed of the train calls for, the most restrictive target winning.
struct Verdict {
    Demand demand;
    Speed permitted;
    std::optional<Target> target{};
};

/// The alert of the cycle `before` stays on a little longer than it would take to start one, so that it does
/// not flicker.
Verdict judge(const Outlook& outlook, const Curves& curves, const position::Motion& motion,
              const Settings& settings, Alert before);

}  // namespace railward::supervision
