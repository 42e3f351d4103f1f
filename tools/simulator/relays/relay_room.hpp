#pragma once

#include <vector>

#include "tools/simulator/random/random.hpp"
#include "trackside/unit/trackside_unit.hpp"

namespace railward::simulator {

/// The relays that one trackside unit reads. Contacts bounce for up to 20 ms, and lamps flash 40 times a
/// minute. Signals start at Stop, and points without an end position.
class RelayRoom {
public:
    RelayRoom(const Line& line, const trackside::UnitSettings& wiring, Random random);

    /// A speed that the signal cannot show becomes the next lower one, or else Stop. Showing the same again
    /// changes nothing, and nor does a signal or a point of another unit.
    void show(Instant now, SignalIndex signal, const SignalState& state);
    void lay(Instant now, PointIndex point, PointPosition position);

    /// Time must not run backwards.
    const trackside::Contacts& contacts(Instant now);

private:
    /// The relays of one signal or one point.
    struct Group {
        std::vector<trackside::Input> inputs;
        trackside::Pattern steady = 0;
        trackside::Pattern flashing = 0;
        Instant since{};  ///< the flashing began
        Instant changed_at{};
        trackside::Pattern closed = 0;
        trackside::Pattern bouncing = 0;
        Instant bounces_until{};
        bool at_rest = false;
    };
    struct SignalRelays {
        SignalIndex index;
        std::shared_ptr<const trackside::AspectTable> table;
        SignalState wanted;
        Group group;
    };
    struct PointRelays {
        PointIndex index;
        Group group;
    };

    static void energise(Instant now, Group& group, trackside::Pattern steady, trackside::Pattern flashing);
    void sample(Instant now, Group& group);

    Random random_;
    std::vector<SignalRelays> signals_;
    std::vector<PointRelays> points_;
    trackside::Contacts contacts_;
};

}  // namespace railward::simulator
