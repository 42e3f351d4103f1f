#pragma once

#include "locomotive/supervision/outlook.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/surroundings.hpp"

namespace railward::supervision {

/// Turns aspects into targets, and remembers the aspect at which the train entered each signal's section.
///
/// A signal returns to Stop when the train passes it, at a moment that the unit knows only roughly. So the
/// aspect counts that it showed when the front first *may* have reached it: the train has then "taken" it.
class SignalWatch {
public:
    struct Journey {
        Metres run;  ///< by the leading end, since the unit started
        Metres train_length;
        Stretch excused;  ///< signals at these distances may be passed at Stop
    };
    /// What the train has certainly passed in this cycle.
    struct Passed {
        std::optional<SignalIndex> at_stop{};
        bool excused_stop = false;
        bool call_on = false;
        bool proceed = false;
    };

    SignalWatch(const Line& line, const Settings& settings) : line_(line), settings_(settings) {}

    Passed watch(const Surroundings& around, const Journey& journey, Outlook& outlook);
    /// For a train that has changed direction.
    void forget();
    bool holds_a_speed() const { return !held_.empty(); }

private:
    struct Seen {
        SignalIndex signal{};
        SignalState shown{};  ///< in the last cycle
        std::optional<SignalState> taken{};
        bool passed = false;  ///< it stays so, although the interval may widen back over the signal
        bool in_sight = false;
    };
    /// An aspect's speed. It holds until the tail has cleared the next signal.
    struct HeldSpeed {
        Target limit;
        Metres until_run = Metres::infinite();
    };

    Seen& memory_of(const Sighting& sighting);
    void take(Seen& seen, const Sighting& sighting, SignalState shown, bool standstill,
              Stretch excused) const;
    void pass(const Seen& seen, bool certain, const Journey& journey, Passed& passed);
    void hold(const Target& limit);
    Target target_of(SignalIndex signal, SignalState state, Metres distance) const;
    Target target_ahead(const Sighting& sighting, SignalState shown, const Lineside& lineside) const;

    const Line& line_;
    const Settings& settings_;
    Bounded<Seen, 2 * Outlook::most_signals> seen_;  ///< those in sight now, and in the last cycle
    Bounded<HeldSpeed, 4> held_;
};

}  // namespace railward::supervision
