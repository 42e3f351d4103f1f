#include "tools/demo/sample_trips.hpp"

#include "common/base/clock.hpp"
#include "gateway/trips/inbox.hpp"
#include "tools/simulator/scenario_file/scenario_file.hpp"
#include "tools/simulator/simulation/whole_run.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> demo_line();
std::span<const EmbeddedFile> demo_trains();
std::span<const EmbeddedFile> demo_scenarios();
}  // namespace railward::embedded

namespace railward::demo {
namespace {

using Path = std::filesystem::path;

/// About eleven hours.
constexpr std::int64_t between_trips_ms = 39'217'000;

void unpack(std::span<const EmbeddedFile> files, const Path& folder) {
    create_directories(folder);
    for (const auto& [name, content] : files) {
        write_file(folder / name, content);
    }
}

void record(const Path& scenario, const Path& trip, std::int64_t started_ms) {
    simulator::Simulation simulation{simulator::read_scenario_file(scenario), simulator::Signatures::checked};
    simulator::Timeline timeline{simulation, trip, [](Seconds, const recorder::Event&) {}, started_ms};
    run_to_the_end(simulation, timeline);
}

}  // namespace

void add_sample_trips(const Path& archive, const Path& folder) {
    // As in examples/, since the scenarios name their line and trains by relative paths.
    unpack(embedded::demo_line(), folder / "trial");
    unpack(embedded::demo_trains(), folder / "trains");
    unpack(embedded::demo_scenarios(), folder / "depot");

    trips::Importer importer{archive, {}, "demo"};
    std::int64_t started_ms = wall_clock_ms() - between_trips_ms * std::ssize(embedded::demo_scenarios());
    for (const EmbeddedFile& scenario : embedded::demo_scenarios()) {
        const Path trip = folder / Path{scenario.name}.replace_extension(".sqlite");
        record(folder / "depot" / scenario.name, trip, started_ms);
        importer.import(trips::read_delivery(trip));
        started_ms += between_trips_ms;
    }
}

}  // namespace railward::demo
