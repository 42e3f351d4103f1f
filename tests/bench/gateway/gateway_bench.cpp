#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstring>
#include <ctime>

#include "common/base/clock.hpp"
#include "common/telegram/messages.hpp"
#include "gateway/program/settings.hpp"
#include "tests/bench/gateway/crowd.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/signatures/skipped.hpp"

// The real gateway under load from this process, on loopback.
namespace railward::bench {
namespace {

constexpr std::size_t fan_out = 5;

/// The gateway or mosquitto, with mutual TLS.
class Forwarder {
public:
    explicit Forwarder(Protocol protocol) {
        rlimit files{};
        getrlimit(RLIMIT_NOFILE, &files);
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
        authority::create(keys(), "Benchmark");
        const auto credentials =
            authority::issue(keys(), {{"gateway", link::Role::gateway}, {"127.0.0.1"}}, keys());
        protocol == Protocol::link ? start_gateway(credentials) : start_mosquitto(credentials);
    }

    std::filesystem::path keys() const { return folder_ / "keys"; }
    std::uint16_t port() const { return port_; }

    double resident_kb() const {
        const std::string status = read_file(fmt::format("/proc/{}/status", child_->pid()), mebibyte);
        return std::stod(status.substr(status.find("VmRSS:") + std::strlen("VmRSS:"))) * 1.024;
    }

    Seconds processor_time() const {
        clockid_t clock{};
        timespec used{};
        clock_getcpuclockid(child_->pid(), &clock);
        clock_gettime(clock, &used);
        return Seconds{static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9};
    }

private:
    void start_gateway(const link::Credentials& credentials) {
        const gateway::ProgramSettings settings{
            {.credentials = credentials,
             .limits = {.silence = 120_s, .messages_per_second = 1'000'000},
             .most_connections = 6000,
             .connections_per_second = 10'000},
            folder_ / "archive.sqlite"};
        child_.emplace(test::program("railward-gateway"),
                       std::vector<std::string>{folder_.write("gateway.json", to_json(settings).pretty())},
                       folder_ / "log");
        const std::string address = child_->announced("listening", 30_s).value();
        port_ = static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
    }

    void start_mosquitto(const link::Credentials& files) {
        port_ = test::MutePort{}.port();
        const std::string settings = fmt::format(
            "user root\nlistener {} 127.0.0.1\ncafile {}\ncertfile {}\nkeyfile {}\nrequire_certificate true\n"
            "use_identity_as_username true\n",
            port_, files.authority.string(), files.certificate.string(), files.key.string());
        child_.emplace("/usr/sbin/mosquitto", std::vector<std::string>{"-c", folder_.write("conf", settings)},
                       folder_ / "log");
        test::eventually(
            [&] { return read_file(folder_ / "log", mebibyte).find("running") != std::string::npos; });
    }

    test::ScratchFolder folder_;
    std::optional<process::Child> child_;
    std::uint16_t port_ = 0;
};

/// As many trains as trackside units, each of which hears five.
class Network {
public:
    Network(Protocol protocol, const Forwarder& forwarder, std::size_t units)
        : crowd_(protocol, forwarder.port(), forwarder.keys()), units_(units) {
        for (std::size_t unit = 0; unit < units; ++unit) {
            crowd_.join({name(unit), link::Role::trackside});
        }
        for (std::size_t train = 0; train < units; ++train) {
            std::vector<std::string> ahead;
            for (std::size_t i = 0; i < fan_out; ++i) {
                ahead.push_back(name((train + i * 37) % units));
            }
            crowd_.subscribe(crowd_.join({fmt::format("train-{}", train), link::Role::train}), ahead);
        }
        for (const Instant end = steady_now() + 1_s; steady_now() < end;) {
            serve(10);
        }
    }

    /// The units take turns. A telegram's signature, which no gateway checks, carries the time.
    void send_next(Instant due) {
        const std::size_t unit = sent_ % units_;
        const telegram::Telegram telegram{name(unit),           {}, {},
                                          1 + sent_++ / units_, {}, TracksideState{{{Aspect::clear}}, {}}};
        Bytes bytes = encode(telegram, signer_);
        std::memcpy(&bytes[bytes.size() - sizeof due.microseconds], &due.microseconds,
                    sizeof due.microseconds);
        crowd_.publish(unit, bytes);
    }

    void serve(int patience_ms, std::vector<double>* delays_ms = nullptr) {
        crowd_.serve(patience_ms, [&](ByteView bytes) {
            ++delivered_;
            if (delays_ms != nullptr) {
                Instant due;
                std::memcpy(&due.microseconds, bytes.last(sizeof due.microseconds).data(),
                            sizeof due.microseconds);
                delays_ms->push_back(1000 * (steady_now() - due).si());
            }
        });
    }

    std::size_t sent() const { return sent_; }
    double delivered() const { return static_cast<double>(delivered_); }
    std::size_t under_way() const { return sent_ * fan_out - delivered_; }

private:
    static std::string name(std::size_t unit) { return fmt::format("box-{:04}", unit); }

    Crowd crowd_;
    std::size_t units_;
    simulator::SkippedSignatures signer_;
    std::size_t sent_ = 0;
    std::size_t delivered_ = 0;
};

// Targets: p99 20 ms, none lost, 100 KB for each connection. Delays count from when a telegram was due.
void five_thousand_connections(benchmark::State& state) {
    constexpr std::size_t telegrams_per_second = 25'000 / fan_out;
    constexpr std::size_t seconds = 20;
    const Forwarder gateway{Protocol::link};
    const double idle_kb = gateway.resident_kb();
    Network network{Protocol::link, gateway, 2500};
    std::vector<double> delays_ms;
    const Seconds used_before = gateway.processor_time();
    for ([[maybe_unused]] auto once : state) {
        const Instant start = steady_now();
        const auto due = [&] {
            return start + Seconds{static_cast<double>(network.sent()) / telegrams_per_second};
        };
        const auto has_more = [&] { return network.sent() < seconds * telegrams_per_second; };
        while (has_more() || (network.under_way() > 0 && steady_now() < due() + 5_s)) {
            while (has_more() && due() <= steady_now()) {
                network.send_next(due());
            }
            network.serve(1, &delays_ms);
        }
    }
    std::ranges::sort(delays_ms);
    state.counters["p50_ms"] = delays_ms.at(delays_ms.size() / 2);
    state.counters["p99_ms"] = delays_ms.at(delays_ms.size() * 99 / 100);
    state.counters["lost"] = static_cast<double>(network.under_way());
    state.counters["kb_each"] = (gateway.resident_kb() - idle_kb) / 5000;
    state.counters["gateway_cores"] = (gateway.processor_time() - used_before).si() / seconds;
}
BENCHMARK(five_thousand_connections)->Iterations(1)->Unit(benchmark::kSecond);

/// Deliveries a second, with as many under way at a time as suits it best.
double highest_rate(Protocol protocol) {
    const Forwarder forwarder{protocol};
    Network network{protocol, forwarder, 200};
    double best = 0;
    for (const std::size_t window : {2000, 10'000, 50'000}) {
        const Instant start = steady_now();
        const double before = network.delivered();
        while (steady_now() - start < 3_s) {
            while (network.under_way() < window) {
                network.send_next(start);
            }
            network.serve(1);
        }
        best = std::max(best, (network.delivered() - before) / (steady_now() - start).si());
    }
    return best;
}

// Target: 1.5 times.
void beside_mosquitto(benchmark::State& state) {
    double gateway = 0;
    double mosquitto = 0;
    for ([[maybe_unused]] auto once : state) {
        gateway = highest_rate(Protocol::link);
        mosquitto = highest_rate(Protocol::mqtt);
    }
    state.counters["gateway_per_s"] = gateway;
    state.counters["mosquitto_per_s"] = mosquitto;
    state.counters["times"] = gateway / mosquitto;
}
BENCHMARK(beside_mosquitto)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace railward::bench
