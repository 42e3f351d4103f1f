#include <benchmark/benchmark.h>

#include "tests/support/circuit/bench.hpp"
#include "trackside/circuit/sample_format.hpp"

namespace railward {
namespace {

constexpr int seconds = 600;
constexpr int sample_rate = 32000;

/// All that a unit does for one circuit, from raw bytes in 10 ms scans to records, with a train on rust.
void one_channel(benchmark::State& state) {
    std::vector<float> signal(std::size_t{seconds} * sample_rate);
    simulator::Synthesiser{{.trains = {{{60_s, 90_s}, simulator::Surface::rust, 380, 5_s}}}}.fill(signal);
    const Bytes wav = circuit::to_wav(signal, sample_rate);
    constexpr std::size_t bytes_in_scan = 2 * sample_rate / 100;
    while (state.KeepRunning()) {
        circuit::RawDecoder decoder{{}};
        circuit::Monitor monitor{{"12T", {circuit::Hertz{2300}, sample_rate, 2000}}, {}};
        std::vector<float> samples;
        std::vector<records::Record> records;
        Instant now;
        for (ByteView rest = ByteView{wav}.last(2 * signal.size()); !rest.empty();
             rest = rest.subspan(bytes_in_scan)) {
            samples.clear();
            decoder.decode(rest.first(bytes_in_scan), samples);
            now = now + 0.01_s;
            benchmark::DoNotOptimize(monitor.step({now, 0, samples, true}, records));
        }
    }
    state.counters["seconds_of_signal"] = {seconds, benchmark::Counter::kIsIterationInvariantRate};
}
BENCHMARK(one_channel)->Unit(benchmark::kMillisecond);

void a_day_of_empty_track(benchmark::State& state) {
    while (state.KeepRunning()) {
        const auto carrier_hz = static_cast<double>(state.range(0));
        state.counters["false_occupations"] =
            static_cast<double>(test::false_occupations(carrier_hz, 24 * 3600_s, state.range(0)));
    }
}
BENCHMARK(a_day_of_empty_track)->DenseRange(1700, 2600, 300)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace railward
