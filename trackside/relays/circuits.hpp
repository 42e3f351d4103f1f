#pragma once

#include <functional>
#include <vector>

#include "common/units/quantity.hpp"
#include "trackside/ladder/logic.hpp"

// The circuit of each relay, traced back through the logic.
namespace railward::relays {

using ladder::VariableId;
using IsUp = std::function<bool(VariableId)>;

/// All that a coil depends on, as far back as the nearest things that have a sensor.
struct Feed {
    std::vector<VariableId> sensed;
    std::vector<VariableId> unsensed_inputs;
    Seconds timers;  ///< their presets together: for so long the feed remembers what its contacts did
    /// It passes a latch or a counter that no sensor shows, and so may remember for ever.
    bool has_hidden_memory = false;
};

struct Contact {
    VariableId variable = 0;
    bool is_back = false;  ///< made while its relay is down

    bool operator==(const Contact&) const = default;
};

class Circuits {
public:
    Circuits() = default;
    /// By variable: `is_sensed` if it has a sensor, `is_real` if it is a button or a relay and no mere wire.
    Circuits(std::shared_ptr<const ladder::Logic> logic, std::vector<bool> is_sensed,
             std::vector<bool> is_real);

    Feed feed(VariableId coil) const;
    /// Whether its rungs say steadily how it should stand. An edge lasts one scan, which no relay follows.
    bool is_steady(VariableId coil) const;

    /// Whether the coil should be up, given how the contacts stand.
    template <class Standing>
    bool calls_for(VariableId coil, const Standing& is_up) const {
        bool called = is_up(coil);
        for (const ladder::Rung* rung : rungs_[coil]) {
            const bool is_fed = conducts(rung->network, is_up);
            if (rung->coil == ladder::Coil::plain || rung->coil == ladder::Coil::negated) {
                called = is_fed == (rung->coil == ladder::Coil::plain);
            } else if (is_fed) {
                called = rung->coil == ladder::Coil::set;
            }
        }
        return called;
    }

    /// What feeds the off-delay timer that is the coil's whole circuit, and so its slow release; or nothing.
    const ladder::Network* before_slow_release(VariableId coil) const;

    /// The contacts of which any one, by failing, would turn the coil's feed over; from the supply onwards.
    /// If no one of them would, all that have a part in it.
    std::vector<Contact> suspects(VariableId coil, const IsUp& is_up) const;

private:
    class FeedTrace;
    class SuspectTrace;

    std::shared_ptr<const ladder::Logic> logic_;
    std::vector<bool> is_sensed_;
    std::vector<bool> is_real_;
    std::vector<std::vector<const ladder::Rung*>> rungs_;  ///< by the variable that they drive
};

}  // namespace railward::relays
