#include "tools/simulator/simulation/timeline.hpp"

#include <fmt/core.h>

#include "common/base/clock.hpp"

namespace railward::simulator {

Timeline::Timeline(const Simulation& simulation, const std::optional<std::filesystem::path>& trip,
                   Listener listener)
    : simulation_(&simulation), listener_(std::move(listener)) {
    if (trip) {
        const std::string& unit = simulation.scenario().trains.front().unit.id;
        recorder_.emplace(*trip, recorder::Trip{unit, wall_clock_ms(), recorder::Pace::simulated},
                          simulation.line());
    } else {
        journal_.emplace(simulation.line());
    }
}

void Timeline::follow() {
    const recorder::Cycle cycle = simulation_->cycle();
    for (const recorder::Event& event : recorder_ ? recorder_->record(cycle) : journal_->observe(cycle)) {
        listener_(simulation_->time(), event);
    }
}

void Timeline::finish() {
    if (recorder_) {
        recorder_->finish();
    }
}

void print_event(Seconds at, const recorder::Event& event) {
    fmt::print("{:7.1f} s  {}\n", at.si(), event.sentence);
}

}  // namespace railward::simulator
