#pragma once

#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/signal_watch.hpp"

namespace railward::supervision {

/// Which mode the unit is in, and what that mode allows. docs/supervision.md has the transitions.
class Modes {
public:
    explicit Modes(const Settings& settings) : settings_(settings) {}

    /// `run` is the distance that the leading end has made since the unit started.
    void advance(Instant now, Metres run, bool ready_for_full_supervision);
    void passed(const SignalWatch::Passed& passed);
    void trip_acknowledged();
    void isolate(bool isolated);
    /// Ends whatever was allowed for the movement so far, as a change of cab does.
    void end_movement();
    void withdraw_permit() { permit_.reset(); }

    /// For a standing train: whether the mode could be changed so, given the stops in `outlook`.
    bool allows(Request request, const Outlook& outlook) const;
    void grant(Request request, const Outlook& outlook);

    Mode mode() const;
    /// Infinite in full supervision.
    Speed speed() const;
    /// The distances at which signals may be passed at Stop.
    Stretch signals_excused() const;
    /// Whether the driver has taken `target` upon himself.
    bool excuses(const Target& target, const Outlook& outlook) const;

private:
    /// An order to pass one Stop. The places are values of `run`.
    struct Permit {
        Metres stop_at;
        Metres covers_each_way;
        Metres expires_at;
        Instant expires;
    };

    Stretch permitted_distances() const;
    std::optional<Metres> nearest_passable_stop(const Outlook& outlook) const;

    const Settings& settings_;
    Instant now_;
    Metres run_;
    bool ready_ = false;
    bool isolated_ = false;
    bool tripped_ = false;
    bool shunting_ = false;
    std::optional<Mode> on_sight_;  ///< lasts until the train passes a signal at a proceed aspect
    std::optional<Permit> permit_;
};

}  // namespace railward::supervision
