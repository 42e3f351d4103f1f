#include <benchmark/benchmark.h>

#include "common/base/clock.hpp"
#include "tools/campaign/campaign.hpp"
#include "tools/campaign/summary.hpp"

namespace railward::campaign {
namespace {

/// On every core. The runs are independent, so the time of a part can be scaled to the whole.
void approaches(benchmark::State& state) {
    constexpr double whole_campaign = 100'000;
    const Plan plan{static_cast<std::uint64_t>(state.range()), 1};
    while (state.KeepRunning()) {
        const Instant began = steady_now();
        const Counts counts = summarise(play(plan, [](std::uint64_t /*done*/) {})).all;
        state.counters["whole_minutes"] =
            (steady_now() - began).si() / 60 * whole_campaign / static_cast<double>(plan.runs);
        state.counters["failures"] =
            static_cast<double>(counts.overruns + counts.false_brakes + counts.interval_misses);
    }
}
BENCHMARK(approaches)->Arg(5000)->Arg(100'000)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace railward::campaign
