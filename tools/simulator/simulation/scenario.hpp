#pragma once

#include <algorithm>
#include <variant>
#include <vector>

#include "common/telegram/bodies.hpp"
#include "tools/simulator/radio/radio.hpp"
#include "tools/simulator/world/relay_health.hpp"
#include "tools/simulator/world/train_plan.hpp"

namespace railward::simulator {

/// Something that happens at a set time. What concerns a driver or an EPV relay is the first train's.
struct Happening {
    struct Show {
        SignalIndex signal{};
        SignalState state;
    };
    struct Lay {
        PointIndex point{};
        PointPosition position{};
    };
    /// A trackside unit or a dispatcher loses its connection, or regains it.
    struct Connect {
        UnitIndex unit{};
        bool connected = false;
    };
    struct Lift {
        std::uint32_t order = 0;
    };
    /// A watched crossing gets one of `LevelCrossings::faults`.
    struct Fail {
        CrossingIndex crossing{};
        std::string fault;
    };
    using What = std::variant<Show, Lay, Connect, telegram::Order, Lift, Handles, supervision::Request, Fail,
                              RelayHealth>;

    /// How things stand from the start.
    static constexpr Seconds at_the_start = -run_in;

    Seconds at;
    What what;
};

struct Scenario {
    std::string name;
    /// Its keys are replaced, and the trains are added. So is a dispatcher, if orders need one.
    LineData line;
    std::vector<TrainPlan> trains;  ///< the first is the one that is watched
    std::vector<Happening> happenings{};
    RadioPlan radio{};
    std::optional<Seconds> duration{};  ///< else until the first train has stopped or left its mark behind
    std::uint64_t seed = 1;

    /// Adds the trains to the line's units, unless they are there.
    void enrol_trains() {
        for (const TrainPlan& train : trains) {
            if (std::ranges::find(line.units, train.unit.id, &Unit::id) == line.units.end()) {
                line.units.push_back({train.unit.id, Role::train});
            }
        }
    }
};

}  // namespace railward::simulator
