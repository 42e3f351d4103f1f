#include "tools/simulator/simulation/timeline.hpp"

#include <fmt/core.h>

#include "common/base/clock.hpp"

namespace railward::simulator {
namespace {

recorder::Trip trip_of(const Simulation& simulation, std::int64_t started_ms) {
    const TrainPlan& plan = simulation.scenario().trains.front();
    recorder::Trip trip{plan.unit.id, started_ms, recorder::Pace::simulated, plan.driver_id};
    if (const locomotive::Credentials* credentials = simulation.credentials()) {
        const Line& line = simulation.line();
        trip.provenance = {&credentials->signer, line[line.find_unit(trip.unit).value()].key.value(),
                           credentials->epoch, plan.unit};
    }
    return trip;
}

}  // namespace

Timeline::Timeline(const Simulation& simulation, const std::optional<std::filesystem::path>& trip,
                   Listener listener, std::optional<std::int64_t> started_ms)
    : simulation_(&simulation), listener_(std::move(listener)) {
    if (trip) {
        recorder_.emplace(*trip, trip_of(simulation, started_ms.value_or(wall_clock_ms())),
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
