#pragma once

#include "tools/simulator/simulation/simulation.hpp"

namespace railward::simulator {

/// What became of the watched train. Times are the first of their kind; places and speeds are the true ones.
struct Outcome {
    std::optional<Seconds> warning_at;
    std::optional<Seconds> service_brake_at;
    std::optional<Seconds> epv_cut_at;
    std::optional<supervision::Cause> braked_for;  ///< by either brake
    std::optional<Speed> speed_at_mark;
    /// Of its mark. None if the train did not end standing, or if it passed a proceed aspect there.
    std::optional<Metres> stopped_short;
    /// The true front lay outside every interval of a unit that claimed to know its position.
    std::optional<Seconds> left_interval_at;
};

/// Watches a simulation from outside, cycle by cycle.
class Observer {
public:
    explicit Observer(const Simulation& simulation) : simulation_(&simulation) {}

    /// Call it after each step.
    void observe();
    bool is_over() const;
    bool is_out_of_time() const;
    Outcome outcome() const;

    /// How far the interval reaches before and behind the true front, on the track that it really is on.
    std::optional<Stretch> interval_around_truth() const;

private:
    const Simulation* simulation_;
    Outcome outcome_;
    Seconds stood_;
};

}  // namespace railward::simulator
