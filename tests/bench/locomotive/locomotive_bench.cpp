#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <cmath>

#include "tests/bench/locomotive/ring_run.hpp"
#include "tests/support/gauge/gauge.hpp"
#include "tests/support/places.hpp"
#include "tools/demo/choice.hpp"
#include "tools/demo/rig.hpp"
#include "tools/import/import.hpp"

// The locomotive unit with all of Cologne's track in its line data.
namespace railward::test {
namespace {

std::optional<Line> cologne(benchmark::State& state) {
    const std::filesystem::path map = real_data("osm/cologne.osm.pbf");
    if (!exists(map)) {
        state.SkipWithError("the real data is absent");
        return std::nullopt;
    }
    return importer::open_line(map);
}

/// The demo's trial: the real program, with its recorder and its upload, at 60 km/h towards a signal.
void real_program(benchmark::State& state) {
    constexpr Seconds watched = 30_s;
    const std::optional<Line> line = cologne(state);
    if (!line) {
        return;
    }
    const ScratchFolder folder;
    demo::Rig rig{demo::choose_trial(*line, std::nullopt, "Cologne"),
                  {program("railward").parent_path(), folder / ""}};
    const pid_t unit = rig[demo::Program::locomotive].pid();
    const auto used_by = [&](Seconds time) {
        while (rig.world().truth().time < time && !rig.failure()) {
            std::this_thread::sleep_for(std::chrono::milliseconds{50});
        }
        return processor_time(unit);
    };
    while (state.KeepRunning()) {
        const Seconds for_the_start = used_by(0_s);
        state.counters["start_cpu_s"] = for_the_start.si();
        state.counters["core_pct"] = 100 * ((used_by(watched) - for_the_start) / watched);
    }
    state.counters["resident_MB"] = resident_mb(unit);
    state.counters["peak_MB"] = peak_mb(unit);
    state.counters["kmh"] = to_kmh(rig.world().truth().speed);
}
BENCHMARK(real_program)->Iterations(1)->Unit(benchmark::kSecond);

double heap_in_use_mb() {
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6;
}

/// Each hour counts with the least heap that it used, since blocks come and go on their way to the disk. The
/// first fills SQLite's cache.
void a_day_of_running(benchmark::State& state) {
    constexpr int hours = 24;
    constexpr int cycles_an_hour = 36'000;
    const std::optional<Line> line = cologne(state);
    if (!line) {
        return;
    }
    const ScratchFolder folder;
    RingRun train{*line, folder / "trip.sqlite"};
    std::vector<double> least_mb(1 + hours, INFINITY);
    double supervised = 0;
    while (state.KeepRunning()) {
        for (int cycle = 0; cycle < (1 + hours) * cycles_an_hour; ++cycle) {
            supervised += train.cycle() ? 1 : 0;
            if (double& least = least_mb[cycle / cycles_an_hour]; cycle % 300 == 0) {
                least = std::min(least, heap_in_use_mb());
            }
        }
    }
    train.finish();
    state.counters["growth_MB"] = least_mb.back() - least_mb[1];
    state.counters["supervised_pct"] = 100 * supervised / ((1 + hours) * cycles_an_hour);
    state.counters["lap_km"] = train.lap().si() / 1000;
    state.counters["km"] = train.run().si() / 1000;
    state.counters["trip_MB"] = static_cast<double>(file_size(folder / "trip.sqlite")) / 1e6;
}
BENCHMARK(a_day_of_running)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace railward::test
