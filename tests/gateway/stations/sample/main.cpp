// Writes an archive for the browser tests: six weeks of station A's simulated rack, as its real monitor saw
// them, ending with 1KS stuck down. Prints the times at which the rack's relays truly moved.
#include <fmt/core.h>

#include "gateway/archive/alarms.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/stations/filing.hpp"
#include "tests/support/station_bench/station_bench.hpp"

namespace railward {
namespace {

using test::a::Ending;
using test::a::Relay;
using test::a::Route;

constexpr std::int64_t day_ms = 86'400'000;

void write_archive(const std::filesystem::path& file) {
    test::StationBench bench;
    constexpr std::int64_t start_ms = 1'737'360'000'000;  // 2025-01-20T08:00:00Z
    for (records::RelayEvent& event : bench.findings.events) {
        event.at_ms += start_ms - bench.utc_at_zero_ms;
    }
    bench.utc_at_zero_ms = start_ms;
    const auto utc_ms = [&](Instant at) { return bench.utc_at_zero_ms + at.microseconds / 1000; };
    const records::Record description{records::Kind::station, start_ms, encode(bench.station->description)};
    for (int day = 0; day < 42; ++day) {
        bench.work(Route::exit_from_2, Ending::cancelled);
        bench.utc_at_zero_ms += day_ms;
    }
    bench.signaller.set_route(Route::exit_from_2);
    bench.finish();
    json::Value truth = json::Value::object()
                            .set("proved_ms", utc_ms(bench.rack.moved_at(Relay::KS1)))
                            .set("cleared_ms", utc_ms(bench.rack.moved_at(Relay::Y2SE)));
    bench.run_for(3_s);
    bench.signaller.cancel(Route::exit_from_2);
    bench.finish();
    bench.run_for(5_s);
    bench.rack.stick(Relay::KS1, false);
    bench.signaller.set_route(Route::exit_from_2);
    bench.finish();
    bench.run_for(2_s);

    store::Database archive{file, gateway::archive_format(), store::Access::write};
    archive.transaction([&] {
        stations::file_station(archive, {"station-a"}, description);
        stations::store_events(archive, {bench.station->description.name, bench.findings.events},
                               stations::Delivery::once);
        for (const auto& [at, alarm] : bench.alarms) {
            gateway::store_alarm(archive, "station-a", alarm, utc_ms(at));
        }
    });
    fmt::print("{}\n", truth.compact());
}

}  // namespace
}  // namespace railward

int main(int argc, char** argv) {
    if (argc != 2) {
        return 2;
    }
    railward::write_archive(argv[1]);
}
