#include <benchmark/benchmark.h>

#include "tests/support/places.hpp"
#include "tests/support/proving_ground/drive.hpp"
#include "tools/import/import.hpp"
#include "tools/locate/locate.hpp"

namespace railward {
namespace {

/// The same tracks, with all of Cologne's in the map as well.
Line with_cologne(const Line& airport) {
    LineData both = importer::open_line(test::real_data("osm/cologne.osm.pbf")).data();
    const std::size_t first = both.tracks.size();
    both.tracks.insert(both.tracks.end(), airport.data().tracks.begin(), airport.data().tracks.end());
    for (Connection connection : airport.data().connections) {
        for (DirectedTrack* end : {&connection.from, &connection.to}) {
            end->track = static_cast<TrackIndex>(first + slot(end->track));
        }
        both.connections.push_back(connection);
    }
    return Line{std::move(both)};
}

/// Up to 1,000 fixes at 20 m/s and 2.5 Hz, from the start of a track and over the first exit of each.
journey::Journey journey_from(const Line& line, DirectedTrack on) {
    journey::Journey made;
    for (Metres along = 0_m; made.epochs.size() < 1'000; along += 8_m) {
        while (along > line[on].length) {
            if (line[on].exits.empty()) {
                return made;
            }
            along -= line[on].length;
            on = line[on].exits.front().onto;
        }
        const Seconds time = 0.4_s * static_cast<double>(made.epochs.size());
        const Instant at = Instant{} + time;
        made.epochs.push_back({{},
                               at,
                               sensors::GnssFix{at, time, line.where({on.track, line.along(on, along)}),
                                                sensors::FixKind::rtk}});
    }
    return made;
}

std::vector<journey::Journey> real_logs() {
    std::vector<journey::Journey> logs;
    for (const auto& file : std::filesystem::directory_iterator{test::real_data("gnss/logs")}) {
        logs.push_back(journey::read_journey(file.path()));
    }
    return logs;
}

void locate_all(benchmark::State& state, const Line& line, const std::vector<journey::Journey>& logs) {
    const position::TrackMap map{line};
    std::int64_t fixes = 0;
    std::int64_t known = 0;
    for ([[maybe_unused]] auto pass : state) {
        for (const journey::Journey& log : logs) {
            locate::locate(map, log.epochs, [&](const journey::Epoch&, const locate::Finding& finding) {
                ++fixes;
                known += finding.state == position::State::unknown ? 0 : 1;
            });
        }
    }
    state.SetItemsProcessed(fixes);
    state.counters["known_share"] = static_cast<double>(known) / static_cast<double>(fixes);
}

bool has_real_data(benchmark::State& state) {
    const bool there = std::filesystem::exists(test::real_data());
    if (!there) {
        state.SkipWithError("the real data is absent");
    }
    return there;
}

/// The target is 200,000 fixes a second, on either map.
void real_logs_at_the_airport(benchmark::State& state) {
    if (has_real_data(state)) {
        const Line airport = importer::open_line(test::real_data("gnss/network_airport.geojson"));
        locate_all(state, state.range(0) == 0 ? airport : with_cologne(airport), real_logs());
    }
}
BENCHMARK(real_logs_at_the_airport)->ArgName("with_cologne")->Arg(0)->Arg(1);

/// There is no real log from Cologne.
void made_up_journeys_in_cologne(benchmark::State& state) {
    if (has_real_data(state)) {
        const Line cologne = importer::open_line(test::real_data("osm/cologne.osm.pbf"));
        std::vector<journey::Journey> logs;
        for (std::size_t track = 0; track < cologne.data().tracks.size(); track += 200) {
            logs.push_back(journey_from(cologne, {static_cast<TrackIndex>(track)}));
        }
        locate_all(state, cologne, logs);
    }
}
BENCHMARK(made_up_journeys_in_cologne);

/// Each item is one cycle of the locator, the simulated sensors and the check against the truth.
void cycles_with_wheel_and_faults(benchmark::State& state) {
    std::int64_t cycles = 0;
    std::uint64_t seed = 0;
    for ([[maybe_unused]] auto pass : state) {
        cycles += test::proving_ground::drive_at_random(++seed, true).cycles;
    }
    state.SetItemsProcessed(cycles);
}
BENCHMARK(cycles_with_wheel_and_faults);

}  // namespace
}  // namespace railward
