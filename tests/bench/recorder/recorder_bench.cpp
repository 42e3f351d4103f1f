#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <random>

#include "common/trip/file.hpp"
#include "locomotive/recorder/recorder.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/places.hpp"
#include "tools/simulator/simulation/simulation.hpp"

namespace railward::recorder {
namespace {

using simulator::Simulation;

constexpr Seconds an_hour = 3600_s;

/// 90 km of plain line with a clear signal every 1.5 km, shared out among so many trackside units that all
/// are always in range.
simulator::Scenario long_run(std::uint32_t units, Seconds fix_period) {
    simulator::Scenario scenario{
        .line = {.name = "long", .assumed_limit = 100_kmh, .assumed_descent = 0_permil}};
    Track& track = scenario.line.tracks.emplace_back(Track{"main", "main", {}});
    for (int i = 0; i <= 900; ++i) {
        track.vertices.push_back({{56 + i * 0.0009, 24 + std::round(1e5 * std::sin(i / 20.0)) / 1e7}});
    }
    for (std::uint32_t i = 0; i < units; ++i) {
        scenario.line.units.push_back({fmt::format("post-{}", i)});
    }
    for (std::uint32_t i = 0; i < 58; ++i) {
        const std::string name = std::to_string(2 * i + 1);
        scenario.line.signals.push_back(
            {name, name, {{}, 2000_m + 1500_m * i}, Directions::forward, UnitIndex{i % units}});
        scenario.happenings.push_back({simulator::Happening::at_the_start,
                                       simulator::Happening::Show{SignalIndex{i}, {Aspect::clear}}});
    }
    simulator::TrainPlan& plan = scenario.trains.emplace_back(simulator::plan_train(
        "M62-1093", read_train_file(test::source_file("examples/trains/m62-3000t.json"))));
    plan.mark = {{}, 85'000_m};
    plan.before_mark = 83'500_m;
    plan.speed = plan.driver.speed = 60_kmh;
    plan.sensors.fix_period = fix_period;
    return scenario;
}

/// A twin of the simulated unit, run as the real program runs it: no two intervals are alike, the brake
/// pipe's reading wavers, and each telegram brings a cycle of its own.
class LiveTwin {
public:
    LiveTwin(const Simulation& simulation, const std::filesystem::path& file)
        : map_(simulation.line()),
          unit_(map_, simulation.scenario().trains.front().unit, *simulation.credentials()),
          recorder_(file,
                    {"M62-1093", 0, Pace::simulated, "4711",
                     Provenance{&simulation.credentials()->signer, *simulation.line().data().units.back().key,
                                simulation.credentials()->epoch, simulation.scenario().trains.front().unit}},
                    simulation.line()) {}

    void follow(const Cycle& simulated) {
        now_ = std::max(now_, simulated.now);
        locomotive::Inputs inputs = simulated.exchange->inputs;
        inputs.contacts->brake_demand = static_cast<double>(random_() % 16) / 16'000;
        step(inputs);
        for (const locomotive::Arrival& arrival : simulated.exchange->arrivals) {
            exchange_.arrivals.push_back({later(), arrival.message});
            if (arrival.message && unit_.receive(now_, *arrival.message)) {
                step({.contacts = inputs.contacts});
            }
        }
    }

    void finish(benchmark::State& state) {
        recorder_.finish();
        std::ranges::sort(microseconds_);
        state.counters["record_median_us"] = microseconds_[microseconds_.size() / 2];
        state.counters["record_p99_us"] = microseconds_[microseconds_.size() * 99 / 100];
    }

private:
    Instant later() { return now_ = {now_.microseconds + static_cast<std::int64_t>(random_() % 2000)}; }

    void step(const locomotive::Inputs& inputs) {
        const Instant now = later();
        const supervision::Status& status = unit_.step(now, inputs);
        exchange_.inputs = inputs;
        exchange_.transmitted = later();
        exchange_.sent = unit_.transmit(now_);
        const auto began = std::chrono::steady_clock::now();
        recorder_.record({now,
                          status,
                          unit_.estimate(),
                          unit_.train(),
                          inputs.contacts,
                          {},
                          true,
                          "4711",
                          &unit_,
                          &exchange_});
        microseconds_.push_back(
            std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - began).count());
        exchange_.arrivals.clear();
    }

    position::TrackMap map_;
    locomotive::LocomotiveUnit unit_;
    Recorder recorder_;
    locomotive::Exchange exchange_;
    Instant now_;
    std::minstd_rand random_;
    std::vector<double> microseconds_;
};

/// The arguments are the trackside units in range, each with a signed telegram a second, and the fixes a
/// second.
void an_hour_of_running(benchmark::State& state) {
    const test::ScratchFolder folder;
    const auto file = folder / "trip.sqlite";
    while (state.KeepRunning()) {
        Simulation simulation{
            long_run(static_cast<std::uint32_t>(state.range(0)), 1_s / static_cast<double>(state.range(1))),
            simulator::Signatures::checked};
        LiveTwin twin{simulation, file};
        while (simulation.time() < an_hour - simulator::run_in) {
            simulation.step();
            twin.follow(simulation.cycle());
        }
        twin.finish(state);
    }
    const std::vector<Bytes> blocks = trip::read_file_blocks(file);
    for (const Bytes& block : blocks) {
        state.counters["upload_MB"] += static_cast<double>(block.size()) / 1e6;
        state.counters["telegrams"] += static_cast<double>(std::ranges::count(
            trip::split_block(block).records, trip::Kind::message, &trip::RecordView::kind));
    }
    state.counters["file_MB"] = static_cast<double>(file_size(file)) / 1e6;
    state.counters["km"] = trip::read_blocks(blocks).samples.back().odometer_m.value() / 1000;
}

/// The blocks of 80 s of running, over and over.
void decode_eight_hours(benchmark::State& state) {
    const test::ScratchFolder folder;
    Simulation simulation{long_run(4, 1_s), simulator::Signatures::checked};
    LiveTwin twin{simulation, folder / "trip.sqlite"};
    while (simulation.time() < 100_s) {
        simulation.step();
        twin.follow(simulation.cycle());
    }
    twin.finish(state);
    const std::vector<Bytes> some = trip::read_file_blocks(folder / "trip.sqlite");
    std::vector<Bytes> blocks(36'000);
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        blocks[i] = some[some.size() - 2 - i % 100];
    }
    while (state.KeepRunning()) {
        state.counters["samples"] = static_cast<double>(trip::read_blocks(blocks).samples.size());
    }
}

BENCHMARK(an_hour_of_running)
    ->Args({1, 1})
    ->Args({4, 1})
    ->Args({4, 10})
    ->Args({7, 1})
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK(decode_eight_hours)->Iterations(5)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railward::recorder
