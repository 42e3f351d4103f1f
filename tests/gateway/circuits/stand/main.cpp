// Fills an archive for the browser test: five months of invented passages, and then one that a real monitor
// has made of a synthetic train on rust.
#include <fmt/core.h>

#include "common/base/clock.hpp"
#include "gateway/circuits/circuits.hpp"
#include "tests/gateway/circuits/stand/upload.hpp"
#include "tests/support/circuit/bench.hpp"

namespace railward {
namespace {

constexpr int days = 150;
constexpr int trains_a_day = 12;
constexpr std::int64_t day_ms = 86'400'000;

/// Rust grows through the last 60 days, and is worst for the day's first trains.
std::vector<records::Record> history(const std::string& circuit, double rust_mv, std::int64_t now_ms) {
    simulator::Random random{1};
    std::vector<records::Record> records{
        to_record(circuit::CriteriaReport{circuit, 2300}, now_ms - days * day_ms)};
    for (int day = 0; day < days; ++day) {
        for (int train = 0; train < trains_a_day; ++train) {
            const double rust = rust_mv * std::max(0, day - 90) / 60 / (1 + train);
            const double residual_mv = random.between(28.0, 46.0) + rust * random.between(0.3, 1.0);
            const circuit::Passage passage{circuit,      random.between(40_s, 95_s),
                                           residual_mv,  random.between(500.0, 600.0),
                                           std::nullopt, residual_mv > 60};
            records.push_back(to_record(passage, now_ms - (days - day) * day_ms + train * day_ms / 16));
        }
    }
    return records;
}

std::vector<records::Record> lost_train(std::int64_t now_ms) {
    test::CircuitBench bench{{.trains = {{{40_s, 60_s}, simulator::Surface::rust, 380, 5_s}}}};
    bench.start_ms = now_ms - 600'000;
    for (const Seconds until : {40.4_s, 42.6_s, 58_s, 61.5_s, 70_s}) {
        bench.run_until(until);
        bench.relay_up = !*bench.relay_up;
    }
    return bench.records;
}

}  // namespace
}  // namespace railward

int main(int argc, char** argv) {
    using namespace railward;
    try {
        gateway::Archive archive{argc == 2 ? argv[1] : "", {}};
        gateway::add_circuit_filers(archive);
        const std::int64_t now_ms = wall_clock_ms();
        test::upload_stream(archive, "entry", 1, history("12T", 170, now_ms));
        test::upload_stream(archive, "entry", 2, lost_train(now_ms));
        test::upload_stream(archive, "exit", 3, history("<b>14/T", 0, now_ms));
        archive.finish();
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 2;
    }
}
