#pragma once

#include "locomotive/supervision/outlook.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/surroundings.hpp"

namespace railward::supervision {

/// Turns a level crossing that does not protect its road into a stop, and after that stop into a limit.
///
/// A working crossing is open until the train is in its approach section, which is often too late to stop. So
/// it is trusted to close, until a report that was *certainly* sampled after it should have says otherwise.
class CrossingWatch {
public:
    /// A track circuit drops, the alarm starts and the trackside unit sees it within this time.
    static constexpr Seconds detection_time = 3_s;

    CrossingWatch(const Line& line, const Settings& settings) : line_(line), settings_(settings) {}

    /// Returns the crossing that the driver is to be told of.
    std::optional<CrossingAhead> watch(const Surroundings& around, Outlook& outlook);

private:
    struct Seen {
        CrossingIndex crossing{};
        Passage passage = Passage::stop;
        std::optional<Instant> entered{};  ///< by then, the train was in the approach section
        bool overdue = false;              ///< it should have closed, and has not since
        bool stopped = false;              ///< the train has made its stop, and has kept slow since
        bool in_sight = true;
    };

    Seen& memory_of(CrossingIndex crossing);
    void time_closing(Seen& seen, const CrossingSighting& sighting, const Surroundings& around) const;
    void note_stop(Seen& seen, const CrossingSighting& sighting, const position::Motion& motion) const;
    void decide(Seen& seen, const CrossingSighting& sighting, const Surroundings& around) const;
    void restrict(const CrossingAhead& ahead, Metres distance, Outlook& outlook) const;

    const Line& line_;
    const Settings& settings_;
    Bounded<Seen, 2 * Outlook::most_crossings> seen_;  ///< those in sight now, and in the last cycle
};

}  // namespace railward::supervision
