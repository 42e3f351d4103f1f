#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <thread>

#include "common/base/clock.hpp"
#include "common/telegram/messages.hpp"
#include "tests/support/crowd/crowd.hpp"
#include "tests/support/gauge/gauge.hpp"
#include "tools/simulator/signatures/skipped.hpp"

// The real gateway under load from this process, on loopback.
namespace railward::test {
namespace {

constexpr std::size_t fan_out = 5;

/// Its signature, which no gateway checks, carries the time.
Bytes stamped_telegram(std::string unit, std::uint64_t sequence, Instant due) {
    const telegram::Telegram telegram{std::move(unit), {}, {},
                                      sequence,        {}, TracksideState{{{Aspect::clear}}, {}}};
    Bytes bytes = encode(telegram, simulator::SkippedSignatures{});
    std::memcpy(&bytes[bytes.size() - sizeof due.microseconds], &due.microseconds, sizeof due.microseconds);
    return bytes;
}

Instant stamp_of(ByteView telegram) {
    Instant due;
    std::memcpy(&due.microseconds, telegram.last(sizeof due.microseconds).data(), sizeof due.microseconds);
    return due;
}

/// As many trains as trackside units, each of which hears five.
class Network {
public:
    Network(const Forwarder& forwarder, std::size_t units) : crowd_(forwarder) {
        for (std::size_t unit = 0; unit < units; ++unit) {
            crowd_.join({units_.emplace_back(fmt::format("box-{:04}", unit)), link::Role::trackside});
            serve(0);
        }
        for (std::size_t train = 0; train < units; ++train) {
            std::vector<std::string> ahead;
            ahead.reserve(fan_out);
            for (std::size_t i = 0; i < fan_out; ++i) {
                ahead.push_back(units_[(train + i * 37) % units]);
            }
            crowd_.subscribe(crowd_.join({fmt::format("train-{}", train), link::Role::train}), ahead);
            serve(0);
        }
        for (const Instant end = steady_now() + 0.5_s; steady_now() < end;) {
            serve(10);
        }
    }

    /// The units take turns.
    void send_next(Instant due) {
        const std::size_t unit = sent_ % units_.size();
        crowd_.publish(unit, stamped_telegram(units_[unit], 1 + sent_++ / units_.size(), due));
    }

    void serve(int patience_ms, std::vector<double>* delays_ms = nullptr) {
        crowd_.serve(patience_ms, [&](ByteView bytes) {
            ++delivered_;
            if (delays_ms != nullptr) {
                delays_ms->push_back(1000 * (steady_now() - stamp_of(bytes)).si());
            }
        });
    }

    /// The delays in milliseconds. They count from when a telegram was due, so a late sender hides nothing.
    std::vector<double> run(double deliveries_per_second, Seconds time) {
        std::vector<double> delays_ms;
        const Instant start = steady_now();
        const Instant end = start + time;
        const auto due = [&] {
            return start + Seconds{static_cast<double>(sent_ * fan_out) / deliveries_per_second};
        };
        while (due() < end || (under_way() > 0 && steady_now() < end + 5_s)) {
            while (due() < std::min(end, steady_now())) {
                send_next(due());
            }
            serve(1, &delays_ms);
        }
        return delays_ms;
    }

    double delivered() const { return static_cast<double>(delivered_); }
    std::size_t under_way() const { return sent_ * fan_out - delivered_; }

private:
    Crowd crowd_;
    std::vector<std::string> units_;
    std::size_t sent_ = 0;
    std::size_t delivered_ = 0;
};

void count_delays(benchmark::State& state, const Network& network, const std::vector<double>& delays_ms) {
    state.counters["p50_ms"] = quantile(delays_ms, 0.5);
    state.counters["p99_ms"] = quantile(delays_ms, 0.99);
    state.counters["lost"] = static_cast<double>(network.under_way());
}

void five_thousand_connections(benchmark::State& state) {
    constexpr double connections = 5000;
    constexpr Seconds time = 20_s;
    const Forwarder gateway{link::ServerSettings{.most_connections = 6000, .connections_per_second = 10'000}};
    const double idle_mb = resident_mb(gateway.pid());
    Network network{gateway, static_cast<std::size_t>(connections / 2)};
    const Seconds for_handshakes = processor_time(gateway.pid());
    while (state.KeepRunning()) {
        count_delays(state, network, network.run(25'000, time));
    }
    state.counters["kb_each"] = 1000 * (resident_mb(gateway.pid()) - idle_mb) / connections;
    state.counters["gateway_cores"] = (processor_time(gateway.pid()) - for_handshakes) / time;
    state.counters["handshake_ms"] = 1000 * for_handshakes.si() / connections;
}
BENCHMARK(five_thousand_connections)->Iterations(1)->Unit(benchmark::kSecond);

void flood_until_cut_off(const Forwarder& gateway, const std::stop_token& stop) {
    Crowd flooder{gateway};
    flooder.join({"flooder", link::Role::trackside});
    for (std::uint64_t sequence = 1; !stop.stop_requested(); ++sequence) {
        flooder.publish(0, stamped_telegram("flooder", sequence, {}));
        if (sequence % 100 == 0) {
            flooder.serve(1);
        }
    }
}

/// The flooder calls again as soon as it is cut off.
void beside_a_flood(benchmark::State& state) {
    const Forwarder gateway{link::ServerSettings{.connections_per_second = 10'000}};
    Network network{gateway, 200};
    std::atomic<int> floods = 0;
    const std::jthread flooding{[&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            try {
                flood_until_cut_off(gateway, stop);
            } catch (const Crowd::HungUp&) {
                ++floods;
            }
        }
    }};
    while (state.KeepRunning()) {
        count_delays(state, network, network.run(2000, 5_s));
    }
    state.counters["floods_cut_off"] = floods.load();
}
BENCHMARK(beside_a_flood)->Iterations(1)->Unit(benchmark::kSecond);

struct Rate {
    double per_second = 0;
    double per_processor_second = 0;       ///< of the forwarder alone
    double load_per_processor_second = 0;  ///< of this process

    auto operator<=>(const Rate&) const = default;
};

/// With as many deliveries under way at a time as suit it best.
Rate highest_rate(const Forwarder& forwarder) {
    Network network{forwarder, 200};
    Rate best;
    for (const std::size_t window : {2000, 10'000, 50'000}) {
        const Instant start = steady_now();
        const Seconds used = processor_time(forwarder.pid());
        const Seconds used_by_load = processor_time(getpid());
        const double before = network.delivered();
        while (steady_now() - start < 2_s) {
            while (network.under_way() < window) {
                network.send_next(start);
            }
            network.serve(1);
        }
        const double delivered = network.delivered() - before;
        best = std::max(best, {delivered / (steady_now() - start).si(),
                               delivered / (processor_time(forwarder.pid()) - used).si(),
                               delivered / (processor_time(getpid()) - used_by_load).si()});
    }
    return best;
}

/// Mosquitto gets the better of its two settings for Nagle's algorithm.
void beside_mosquitto(benchmark::State& state) {
    Rate gateway;
    Rate mosquitto;
    while (state.KeepRunning()) {
        gateway = highest_rate(Forwarder{link::ServerSettings{.limits = {.messages_per_second = 1'000'000},
                                                              .connections_per_second = 10'000}});
        for (const bool sends_at_once : {false, true}) {
            mosquitto = std::max(mosquitto, highest_rate(Forwarder{Forwarder::Mosquitto{sends_at_once}}));
        }
    }
    state.counters["gateway_per_s"] = gateway.per_second;
    state.counters["mosquitto_per_s"] = mosquitto.per_second;
    state.counters["times"] = gateway.per_second / mosquitto.per_second;
    state.counters["times_by_cpu"] = gateway.per_processor_second / mosquitto.per_processor_second;
    state.counters["gateway_per_cpu_s"] = gateway.per_processor_second;
    state.counters["load_per_cpu_s"] = gateway.load_per_processor_second;
}
BENCHMARK(beside_mosquitto)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace railward::test
