#include "tests/support/station_bench/station_bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace railward::test {
namespace {

std::string brief(const records::Alarm& alarm) {
    return fmt::format("{} {}", alarm.subject, alarm.fault);
}

FaultTrial fail(StationBench bench, a::Relay relay, bool up, Failure failure) {
    if (failure == Failure::jumps) {
        bench.rack.set(relay, up);
    }
    bench.rack.stick(relay, up);
    // Long enough after the alarm for any that would follow from the relays behind.
    const auto has_played_out = [&] {
        return !bench.alarms.empty() && bench.now > bench.alarms.front().at + 12_s;
    };
    std::optional<Instant> wanted_since;
    for (Instant end = bench.now + 10_s; bench.now < end && !has_played_out();) {
        bench.step();
        end = bench.signaller.is_idle() ? end : bench.now + 10_s;
        if (!wanted_since && bench.rack[relay] == up) {
            wanted_since = failure == Failure::jumps ? bench.now : bench.rack.wanted_since(relay);
        }
    }
    FaultTrial trial{fmt::format("{} {}", name_of(relay), up ? "up" : "down"), std::string{name_of(relay)}};
    for (const auto& [at, alarm] : bench.alarms) {
        if (alarm.raised) {
            trial.alarms.push_back(alarm.subject);
        }
    }
    if (!bench.alarms.empty() && wanted_since) {
        const auto& [at, alarm] = bench.alarms.front();
        trial.has_right_state =
            json::Field::parse(alarm.detail, "detail").text_or("seen", "") == (up ? "up" : "down");
        trial.past_window =
            at - *wanted_since - bench.station->sensed[*bench.station->find(name_of(relay))].window(!up);
    }
    return trial;
}

}  // namespace

StationBench::StationBench(std::uint64_t seed, Seconds warm_up,
                           std::shared_ptr<const relays::Station> its_station, double loss)
    : station(std::move(its_station)),
      random(seed),
      rack(random.fork()),
      signaller(random.fork()),
      instruments(*station, now, random.fork(), loss),
      monitor(station, a::example_bands(), now) {
    run_for(warm_up);
}

void StationBench::step() {
    now = now + relays::step_period;
    signaller.step(now, rack);
    rack.step(now);
    if (is_network_up) {
        instruments.sample(now, rack,
                           [this](Instant at, std::string_view datagram) { monitor.hear(at, datagram); });
    }
    const std::vector<bool> unread;
    monitor.step({now, utc_at_zero_ms + now.microseconds / 1000},
                 are_contacts_read ? instruments.contacts(now, rack) : unread, findings);
    for (records::Alarm& alarm : findings.alarms) {
        alarms.push_back({now, std::move(alarm)});
    }
    findings.alarms.clear();
}

void StationBench::run_for(Seconds time) {
    for (const Instant end = now + time; now < end;) {
        step();
    }
}

void StationBench::finish() {
    while (!signaller.is_idle()) {
        step();
    }
}

void StationBench::work(a::Route route, a::Ending ending) {
    signaller.work(route, ending);
    finish();
}

void StationBench::restart() {
    const Bytes memory = monitor.memory();
    monitor = {station, a::example_bands(), now};
    alarms.clear();
    monitor.recall(memory, findings);
}

std::vector<std::string> StationBench::raised() const {
    std::vector<std::string> found;
    for (const Raised& one : alarms) {
        if (one.alarm.raised) {
            found.push_back(brief(one.alarm));
        }
    }
    return found;
}

std::vector<std::string> StationBench::open() const {
    std::vector<std::string> found;
    for (const Raised& one : alarms) {
        std::erase(found, brief(one.alarm));
        if (one.alarm.raised) {
            found.push_back(brief(one.alarm));
        }
    }
    return found;
}

Soak work_healthy_routes(std::size_t operations, std::uint64_t seed) {
    StationBench bench{seed};
    const Instant began = bench.now;
    Soak soak;
    for (; soak.operations < operations; ++soak.operations) {
        const auto any_route = [&] { return a::all_routes.at(bench.random.below(a::all_routes.size())); };
        if (bench.random.chance(0.1)) {
            ++soak.fumbles;
            bench.signaller.fumble(any_route());
            bench.finish();
        }
        if (!bench.rack[a::Relay::Z1] || !bench.rack[a::Relay::IBZ]) {
            bench.signaller.release_artificially();
            bench.signaller.pause(4_s);
        }
        const a::Route route = any_route();
        const a::Ending usual = bench.random.chance(0.5) ? a::Ending::train : a::Ending::cancelled;
        const Instant last_moved = bench.rack.moved_at(signal_relay(route));
        bench.work(route, bench.random.chance(0.01) ? a::Ending::released_artificially : usual);
        soak.signals_cleared += bench.rack.moved_at(signal_relay(route)) > last_moved ? 1 : 0;
        bench.findings.events.clear();
    }
    soak.simulated = bench.now - began;
    for (const auto& [at, alarm] : bench.alarms) {
        soak.alarms.push_back(fmt::format("{:.2f} s: {}", (at - began).si(), alarm.sentence));
    }
    return soak;
}

std::vector<FaultTrial> fail_each_relay(a::Route route, a::Ending ending, Failure failure,
                                        std::uint64_t seed) {
    // The thermal relay is judged once the monitor has run for as long as its timers.
    StationBench healthy{seed, ending == a::Ending::released_artificially ? 185_s : 3_s};
    healthy.signaller.work(route, ending);
    std::vector<FaultTrial> trials;
    std::map<std::pair<a::Relay, bool>, StationBench> starts;
    healthy.signaller.pause(1_s);
    while (!healthy.signaller.is_idle()) {
        const a::Rack before = healthy.rack;
        healthy.step();
        healthy.findings.events.clear();
        for (std::size_t i = 0; i < a::coil_count; ++i) {
            const auto relay = static_cast<a::Relay>(i);
            // It sticks as its feed changes, or jumps back once it has moved.
            if (failure == Failure::sticks ? healthy.rack.wanted_since(relay) && !before.wanted_since(relay)
                                           : !healthy.rack.wanted_since(relay) &&
                                                 healthy.now == healthy.rack.moved_at(relay) + 0.5_s) {
                starts.try_emplace({relay, healthy.rack[relay] == (failure == Failure::sticks)}, healthy);
            }
        }
    }
    trials.reserve(starts.size());
    for (const auto& [fault, start] : starts) {
        trials.push_back(fail(start, fault.first, fault.second, failure));
    }
    return trials;
}

}  // namespace railward::test
