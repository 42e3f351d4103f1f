#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>

#include "tests/support/heap/allocations.hpp"
#include "tests/support/rig/rig.hpp"

namespace railward::test::rig {
namespace {

/// 49 limits, a signal at Stop and 20 changes of gradient lie within the 5 km ahead of the train.
RigPlan crowded(const TrainData& train) {
    RigPlan plan{.train = train};
    Track& track = plan.line.tracks[slot(beyond)];
    track.gradients.clear();
    for (int i = 0; i < 20; ++i) {
        track.gradients.push_back({{6000_m + 250_m * i, 6250_m + 250_m * i}, {i % 3 * 6.0 - 7}});
    }
    for (int i = 0; i < 49; ++i) {
        track.limits.push_back({{7500_m + 70_m * i, 7530_m + 70_m * i}, from_kmh(90 - i * 37 % 65)});
    }
    plan.line.signals[slot(signal_b)].place.offset = 11000_m;
    plan.line.buffer_stops.clear();
    plan.settings.line_ends = false;
    return plan;
}

/// A whole cycle of supervision, both channels, at places and speeds from unconcerned to being warned.
void cycle_with_50_targets(benchmark::State& state, const TrainData& train) {
    RigPlan plan = crowded(train);
    plan.settings.shadow = true;  // so that no latched brake spares the second channel its work
    Rig rig{plan};
    rig.show(signal_b, {});
    std::vector<double> microseconds;
    microseconds.reserve(state.max_iterations);
    std::size_t fewest_targets = Outlook::most_targets;
    const std::size_t allocated = allocations();
    for (int i = 0; state.KeepRunning(); ++i) {
        const auto began = std::chrono::steady_clock::now();
        benchmark::DoNotOptimize(rig.place(12000_m + 1_m * (i % 1400), from_kmh(30 + i % 61)));
        microseconds.push_back(
            std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - began).count());
        fewest_targets = std::min(fewest_targets, rig.supervisor.outlook().targets.size());
    }
    const auto allocations_made = static_cast<double>(allocations() - allocated);
    std::ranges::sort(microseconds);
    state.counters["allocations"] = allocations_made;
    state.counters["targets"] = static_cast<double>(fewest_targets);
    state.counters["p99_us"] = microseconds[microseconds.size() * 99 / 100];
}

const TrainData m62{"M62", 550_m, 100_kmh, 7_s,
                    PtrBrakes{PtrKind::freight, {116.5}, {3000}, 156, {20}, 0.33}};
const TrainData lambda{"lambda", 550_m, 100_kmh, 7_s, LambdaBrakes{100}};

BENCHMARK_CAPTURE(cycle_with_50_targets, ptr, m62)->Iterations(100'000)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(cycle_with_50_targets, etcs, lambda)->Iterations(100'000)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace railward::test::rig
