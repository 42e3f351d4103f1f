#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include "common/line_file/line_file.hpp"
#include "tests/support/places.hpp"
#include "tools/import/import.hpp"

namespace railward {
namespace {

std::filesystem::path cologne() {
    return test::real_data("osm/cologne.osm.pbf");
}

/// Target: 3 s and 300 MB. It runs first, so that the process's peak memory is its own.
void import_cologne(benchmark::State& state) {
    if (!exists(cologne())) {
        state.SkipWithError("the real data is absent");
    }
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(line_to_text(importer::import_line({cologne()}).line));
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}
BENCHMARK(import_cologne)->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime();

void load_cologne_line_file(benchmark::State& state) {
    if (!exists(cologne())) {
        state.SkipWithError("the real data is absent");
        return;
    }
    const std::string text = line_to_text(importer::open_line(cologne()));
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(line_from_text(text, "cologne"));
    }
}
BENCHMARK(load_cologne_line_file)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railward
