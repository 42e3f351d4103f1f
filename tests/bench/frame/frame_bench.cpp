#include <benchmark/benchmark.h>

#include "tests/support/places.hpp"
#include "tools/frame/search.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::frame {
namespace {

// Target: 2 s.
void check_edgware_road(benchmark::State& state) {
    const std::filesystem::path table = test::real_data("locking/edgware_road.csv");
    if (!exists(table)) {
        state.SkipWithError("the real data is absent");
        return;
    }
    for ([[maybe_unused]] auto round : state) {
        const Survey found = survey(read_locking(table), SIZE_MAX);
        state.counters["states"] = static_cast<double>(found.reachable_states);
        state.counters["violations"] = static_cast<double>(found.violations.size());
    }
}
BENCHMARK(check_edgware_road)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railward::frame
