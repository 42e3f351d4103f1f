#include "tests/support/circuit/bench.hpp"

#include <algorithm>
#include <stdexcept>

namespace railward::test {
namespace {

void note(std::vector<Interval<Seconds>>& spells, bool is_so, Interval<Seconds> scan) {
    if (is_so && !spells.empty() && spells.back().high == scan.low) {
        spells.back().high = scan.high;
    } else if (is_so) {
        spells.push_back(scan);
    }
}

}  // namespace

CircuitBench::CircuitBench(const simulator::CircuitScene& scene, circuit::WithoutSamples policy,
                           const std::optional<circuit::Reference>& remembered)
    : synthesiser(scene),
      monitor({.id = "12T",
               .tuning = {circuit::Hertz{scene.carrier_hz}, scene.sample_rate, scene.full_scale_mv},
               .without_samples = policy},
              {}, remembered),
      samples_in_scan_(scene.sample_rate / 100) {}

void CircuitBench::run_until(Seconds end) {
    std::vector<float> samples;
    while (now < end) {
        samples.resize(samples_in_scan_);
        synthesiser.fill(samples);
        if (spoil) {
            spoil(samples);
        }
        const Interval<Seconds> scan{now, Seconds{static_cast<double>(++scans_) / 100}};
        now = scan.high;
        note(held, monitor.step({Instant{} + now, start_ms + 10 * scans_, samples, relay_up}, records), scan);
        note(occupied, monitor.verdict().occupied.holds, scan);
        note(level_occupied, monitor.verdict().level_occupied, scan);
    }
}

std::vector<std::string> CircuitBench::alarm_story() const {
    std::vector<std::string> story;
    for (const records::Record& record : records) {
        if (record.kind == records::Kind::alarm) {
            const records::Alarm alarm = records::decode_alarm(record.payload).value();
            story.push_back((alarm.raised ? "+" : "-") + alarm.fault +
                            (alarm.evidence.empty() ? "" : " with signal"));
        }
    }
    return story;
}

std::vector<circuit::Passage> CircuitBench::passages() const {
    std::vector<circuit::Passage> found;
    for (const records::Record& record : records) {
        if (record.kind == records::Kind::circuit_passage) {
            found.push_back(circuit::decode_passage(record.payload).value());
        }
    }
    return found;
}

std::size_t false_occupations(double carrier_hz, Seconds length, std::uint64_t seed) {
    CircuitBench bench{{.carrier_hz = carrier_hz, .seed = seed}};
    bench.run_until(40_s);
    if (!bench.monitor.reference()) {
        throw std::logic_error{"without a reference, no false occupation would prove nothing"};
    }
    bench.run_until(40_s + length);
    // Until its first window is full, a receiver says occupied.
    return std::ranges::count_if(bench.occupied, [](Interval<Seconds> spell) { return spell.high > 0.5_s; });
}

}  // namespace railward::test
