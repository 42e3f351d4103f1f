#pragma once

#include <string>
#include <vector>

#include "tools/simulator/world/train_plan.hpp"

namespace railward::demo {

/// Where a train is at time zero, and how fast it runs.
struct Approach {
    SignalIndex signal{};
    Metres distance;
    Speed speed;
};

/// A train that runs at a signal at Stop, with a driver who ignores every warning.
struct Trial {
    struct Post {
        SignalIndex signal{};
        Metres at;  ///< from the trial's signal, and so negative before it
    };

    static constexpr UnitIndex trackside{0};
    static constexpr UnitIndex locomotive{1};
    static constexpr UnitIndex dispatcher{2};

    /// Its only units are the three above. The trackside unit has the signals and points of the route.
    LineData line;
    SignalIndex signal{};
    simulator::TrainPlan train;
    std::vector<Post> signals{};  ///< of the route, in order; all but the trial's own are to be cleared
    std::vector<PointSetting> points{};

    const Signal& signal_data() const { return line.signals[slot(signal)]; }
};

/// The line and the trains that are built into the program.
Line example_line();
TrainData freight_train();
TrainData light_engine();

/// The track from the tail at the start of the run-in up to the signal. None if the line is too short.
std::optional<simulator::Route> route_for(const Line& line, const Approach& approach, Metres train_length);

/// The approach must have a route. That route is continued for some way beyond the signal.
Trial set_trial(const Line& line, const Approach& approach, const TrainData& train);

}  // namespace railward::demo
