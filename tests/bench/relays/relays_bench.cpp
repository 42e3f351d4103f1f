#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <ctime>
#include <thread>

#include "common/base/clock.hpp"
#include "tests/support/station_bench/station_bench.hpp"
#include "tools/simulator/live_rack/live_rack.hpp"
#include "trackside/relay_watch/listeners.hpp"

namespace railward {
namespace {

using namespace relays;

constexpr int relay_count = 4096;
constexpr int chain_length = 8;
constexpr int chains = relay_count / chain_length;
constexpr int readings_a_second = 80;
constexpr int steps_a_second = 100;
/// Each chain's button is held for half of this, and so every relay moves once every two seconds.
constexpr int cycle_s = 4;

/// Chains of relays, each fed from a button through the one before, by a rung of seven contacts and a timer.
Monitor large_monitor(Instant now) {
    std::string variables;
    std::string rungs;
    std::string buttons;
    std::string relays;
    Calibration calibration;
    for (int i = 0; i < relay_count; ++i) {
        const int chain = i / chain_length;
        const std::string before =
            i % chain_length == 0 ? fmt::format("B{}", chain) : fmt::format("R{}", i - 1);
        if (i % chain_length == 0) {
            variables += fmt::format("B{} : BOOL;\n", chain);
            buttons += fmt::format(R"({}{{"name": "B{}", "contact": {}}})", i == 0 ? "" : ",", chain, chain);
        }
        variables += fmt::format("R{0} : BOOL; S{0} : TOF;\n", i);
        rungs += fmt::format(
            "S{0}(IN := {1} AND (B{2} OR R{0} OR NOT B{2}) AND (NOT B{3} OR B{3} OR R{4}), PT := T#20ms); "
            "R{0} := S{0}.Q;\n",
            i, before, chain, (chain + 1) % chains, (i + 100) % relay_count);
        relays += fmt::format(R"({0}{{"name": "R{1}", "node": {1}, "pick_up_ms": 300, "drop_ms": 300}})",
                              i == 0 ? "" : ",", i);
        calibration[std::to_string(i)] = {{{RelayState::down, {{{-80, -40}, {780, 820}, {-110, -85}}}},
                                           {RelayState::up, {{{-800, -760}, {780, 820}, {-90, -65}}}}},
                                          5,
                                          true};
    }
    const auto logic = ladder::parse_logic(
        fmt::format("PROGRAM Large VAR {} END_VAR {} END_PROGRAM", variables, rungs), "large.st");
    const std::string file =
        fmt::format(R"({{"name": "Large", "buttons": [{}], "relays": [{}]}})", buttons, relays);
    return {read_station(json::Field::parse(file, "large.json"), logic), calibration, now};
}

bool is_pressed(int chain, double seconds) {
    return std::fmod(seconds + cycle_s * (1 + static_cast<double>(chain) / chains), cycle_s) < cycle_s / 2.0;
}

/// One cycle's datagrams, by the step before which they come.
std::vector<std::vector<std::string>> large_traffic() {
    simulator::Random random{1};
    std::vector<std::vector<std::string>> steps(std::size_t{cycle_s} * steps_a_second);
    for (int reading = 0; reading < cycle_s * readings_a_second; ++reading) {
        for (int i = 0; i < relay_count; ++i) {
            const double time = (reading + static_cast<double>(i) / relay_count) / readings_a_second;
            const bool is_up = is_pressed(i / chain_length, time - 0.1 * (1 + i % chain_length));
            steps[static_cast<std::size_t>(time * steps_a_second)].push_back(
                fmt::format("{}:{:.2f},{:.2f},{:.2f}", i, (is_up ? -783 : -58) + random.normal(),
                            799 + random.normal(), (is_up ? -79 : -97) + random.normal()));
        }
    }
    return steps;
}

struct Totals {
    double events = 0;
    double alarms = 0;
};

void step(Monitor& monitor, Instant now, Seconds elapsed, Totals& totals) {
    std::vector<bool> buttons(chains);
    for (int chain = 0; chain < chains; ++chain) {
        buttons[chain] = is_pressed(chain, elapsed.si());
    }
    Findings findings;
    monitor.step({now, now.microseconds / 1000}, buttons, findings);
    totals.events += static_cast<double>(findings.events.size());
    totals.alarms += static_cast<double>(findings.alarms.size());
}

double cpu_seconds(clockid_t clock) {
    timespec time{};
    if (clock_gettime(clock, &time) != 0) {
        return NAN;
    }
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

void count(benchmark::State& state, const Monitor& monitor, const Totals& totals, double cpu,
           double seconds) {
    state.counters["cores"] = cpu / seconds;
    state.counters["readings_a_second"] = static_cast<double>(monitor.traffic().readings) / seconds;
    state.counters["events_a_second"] = totals.events / seconds;
    state.counters["alarms"] = totals.alarms;
}

/// Each iteration is four seconds of the rack. The target is under half a core.
void monitor_4096_relays(benchmark::State& state) {
    const auto traffic = large_traffic();
    Instant now;
    Monitor monitor = large_monitor(now);
    Totals totals;
    const double began = cpu_seconds(CLOCK_THREAD_CPUTIME_ID);
    while (state.KeepRunning()) {
        for (const std::vector<std::string>& datagrams : traffic) {
            now = now + step_period;
            for (const std::string& datagram : datagrams) {
                monitor.hear(now, datagram);
            }
            step(monitor, now, now - Instant{}, totals);
        }
    }
    count(state, monitor, totals, cpu_seconds(CLOCK_THREAD_CPUTIME_ID) - began, (now - Instant{}).si());
}
BENCHMARK(monitor_4096_relays)->Unit(benchmark::kMillisecond)->Iterations(5);

/// What the socket adds to that, scaled to the same rate from the datagrams that a loopback sender manages.
/// The sender's own time is not counted.
void receive_4096_nodes(benchmark::State& state) {
    constexpr int datagrams_a_second = relay_count * readings_a_second;
    Listeners listeners{{UdpSettings{"127.0.0.1"}}};
    double cpu = -cpu_seconds(CLOCK_PROCESS_CPUTIME_ID);
    std::atomic<bool> has_sent = false;
    std::thread nodes{[&] {
        const simulator::station_a::NodeSocket socket{listeners.udp->port()};
        for (int i = 0; i < 2 * datagrams_a_second; ++i) {
            socket.send("1234:-783.28,798.77,-78.83");
        }
        cpu -= cpu_seconds(CLOCK_THREAD_CPUTIME_ID);
        has_sent = true;
    }};
    double received = 0;
    while (state.KeepRunning()) {
        while (!has_sent) {
            std::this_thread::sleep_for(std::chrono::milliseconds{10});
            listeners.mailbox.collect(steady_now(), [&](const Mailbox::Letter& /*letter*/) { ++received; });
        }
    }
    nodes.join();
    state.counters["cores"] = (cpu + cpu_seconds(CLOCK_PROCESS_CPUTIME_ID)) / received * datagrams_a_second;
    state.counters["share_received"] = received / (2 * datagrams_a_second);
}
BENCHMARK(receive_4096_nodes)->Unit(benchmark::kMillisecond)->Iterations(1);

/// The target is no alarm.
void healthy_route_operations(benchmark::State& state) {
    test::Soak soak;
    while (state.KeepRunning()) {
        soak = test::work_healthy_routes(state.range(), 1);
    }
    state.counters["false_alarms"] = static_cast<double>(soak.alarms.size());
    state.counters["signals_cleared"] = static_cast<double>(soak.signals_cleared);
    state.counters["fumbles"] = static_cast<double>(soak.fumbles);
    state.counters["hours"] = soak.simulated.si() / 3600;
    if (!soak.alarms.empty()) {
        state.SetLabel(soak.alarms.front());
    }
}
BENCHMARK(healthy_route_operations)->Arg(10'000)->Unit(benchmark::kSecond)->Iterations(1);

}  // namespace
}  // namespace railward
