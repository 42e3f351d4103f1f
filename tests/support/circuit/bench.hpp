#pragma once

#include <functional>

#include "tools/simulator/circuit/synthesiser.hpp"
#include "trackside/circuit/monitor.hpp"

namespace railward::test {

/// A monitor of the circuit "12T", fed by the circuit model and scanned every 10 ms of simulated time.
struct CircuitBench {
    explicit CircuitBench(const simulator::CircuitScene& scene, circuit::WithoutSamples policy = {},
                          const std::optional<circuit::Reference>& remembered = {});

    void run_until(Seconds end);

    /// "+fault" or "-fault" for each alarm so far.
    std::vector<std::string> alarm_story() const;
    std::vector<circuit::Passage> passages() const;

    simulator::Synthesiser synthesiser;
    circuit::Monitor monitor;
    std::optional<bool> relay_up = true;
    /// May spoil each scan's samples.
    std::function<void(std::vector<float>&)> spoil;
    std::int64_t start_ms = 0;

    Seconds now;
    std::vector<records::Record> records;
    std::vector<Interval<Seconds>> held;      ///< when the signals were held at Stop
    std::vector<Interval<Seconds>> occupied;  ///< by the two criteria together, as known at the time
    std::vector<Interval<Seconds>> level_occupied;

private:
    std::size_t samples_in_scan_;
    std::int64_t scans_ = 0;
};

/// The occupations that a monitor finds in so long a time of empty track, with all the model's interference.
std::size_t false_occupations(double carrier_hz, Seconds length, std::uint64_t seed);

}  // namespace railward::test
