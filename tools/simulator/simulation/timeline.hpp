#pragma once

#include <filesystem>
#include <functional>

#include "locomotive/recorder/recorder.hpp"
#include "tools/simulator/simulation/simulation.hpp"

namespace railward::simulator {

/// Tells the watched train's events as they happen, and keeps its trip log if there is to be one.
class Timeline {
public:
    using Listener = std::function<void(Seconds at, const recorder::Event&)>;

    /// The trip begins now, unless `started_ms` gives another time, in UTC since 1970.
    Timeline(const Simulation& simulation, const std::optional<std::filesystem::path>& trip,
             Listener listener, std::optional<std::int64_t> started_ms = std::nullopt);

    /// Call it after each step.
    void follow();
    void finish();

private:
    const Simulation* simulation_;
    Listener listener_;
    std::optional<recorder::Journal> journal_;
    std::optional<recorder::Recorder> recorder_;
};

/// A listener that prints a line for each event.
void print_event(Seconds at, const recorder::Event& event);

}  // namespace railward::simulator
