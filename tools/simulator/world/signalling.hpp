#pragma once

#include <map>
#include <vector>

#include "common/line/states.hpp"
#include "tools/simulator/relays/relay_room.hpp"

namespace railward::simulator {

/// What the signals and points really do, and the relays that say so. Signals start at Stop and points
/// straight.
class Signalling {
public:
    /// The line must outlive it. Each trackside unit has the standard wiring.
    Signalling(const Line& line, Instant now, Random random);

    void show(Instant now, SignalIndex signal, const SignalState& state);
    /// A point that loses its detection still leads where it did.
    void lay(Instant now, PointIndex point, PointPosition position);

    const SignalState& operator[](SignalIndex signal) const { return aspects_[slot(signal)]; }
    /// Where a train goes from the end of `on`; nowhere at the end of the line.
    std::optional<DirectedTrack> onward(DirectedTrack on) const;

    const trackside::Contacts& contacts(Instant now, UnitIndex unit) { return rooms_.at(unit).contacts(now); }

private:
    const Line* line_;
    std::vector<SignalState> aspects_;
    std::vector<Side> blades_;
    std::map<UnitIndex, RelayRoom> rooms_;
};

}  // namespace railward::simulator
