#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <openssl/ssl.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "common/base/clock.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/link/client.hpp"
#include "common/telegram/messages.hpp"
#include "common/trip/chain.hpp"
#include "gateway/depot/access/users.hpp"
#include "gateway/depot/api/priority.hpp"
#include "gateway/trips/filing.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/trip_story/trip_story.hpp"
#include "tools/stage/stage.hpp"

// A real gateway with 10,000 trips in its archive, asked over HTTPS.
namespace railward {
namespace {

using test::TripStory;

constexpr int stored_trips = 10'000;
const std::string long_trip = fmt::format("/api/trips/{}", stored_trips);

/// The list never reads a trip's blocks, so these are short. Two in three have findings.
std::vector<Bytes> short_trip(int number) {
    TripStory story{fmt::format("M62-{}", number % 40), fmt::format("D-{}", number % 150)};
    story.log.header->started_ms -= std::int64_t{number} * 3'000'000;
    story.now.lat = 57 + number % 500 * 0.002;
    story.now.link_up = number % 3 != 1;
    if (number % 3 == 0) {
        story.warn_of_signal(std::to_string(number % 200))
            .run(5)
            .brake_for_signal(std::to_string(number % 200));
    }
    return trip::to_blocks(story.run(7).end().log);
}

trip::Contents eight_hours() {
    TripStory story;
    for (int step = 0; step < 8 * 360; ++step) {
        story.now.speed_kmh = 55 + 24 * std::sin(step / 40.0);
        story.now.signal = fmt::format("S{}", step / 12);
        story.now.signal_distance_m = 1800 - step % 12 * 150;
        story.now.lon = 24 + 0.3 * std::sin(step / 300.0);
        if (step % 500 == 250) {
            story.warn_of_signal().run(5).brake_for_signal().run(5).end_alert();
        } else {
            story.event("driver_action", "acknowledge", "The driver pressed the acknowledge button").run(10);
        }
    }
    return story.log;
}

/// A block for each sample, with as many bytes of inputs as bring the trip to the recorder's limit of 5 MB an
/// hour.
std::vector<Bytes> long_trip_blocks() {
    const trip::Contents log = eight_hours();
    trip::Sealer sealer{nullptr};
    std::vector<Bytes> blocks{sealer.seal(std::array{trip::to_record(*log.header)})};
    auto event = log.events.begin();
    for (const trip::Sample& sample : log.samples) {
        std::vector<trip::Record> records(5, {trip::Kind::cycle, sample.at_ms * 1000, Bytes(85)});
        records.push_back(trip::to_record(sample));
        for (; event != log.events.end() && event->at_ms <= sample.at_ms; ++event) {
            records.push_back(trip::to_record(*event));
        }
        blocks.push_back(sealer.seal(records));
    }
    return blocks;
}

class FullDepot {
public:
    FullDepot() {
        fill();
        stage_.open_depot();
        token_ = depot::Users{stage_.folder() / "users.sqlite"}.add_token({"bench", depot::Role::viewer});
        box_.emplace(stage_.admit(box_id_));
        train_.emplace(stage_.admit(train_id_));
        box_->take(10_s);
        train_->take(10_s);
        train_->send(telegram::encode(telegram::Subscription{train_id_, {box_id_}}));
    }

    /// On a new connection. Returns the size of the answer.
    std::size_t get(const std::string& target) const {
        const std::string host = fmt::format("127.0.0.1:{}", demo::port_of(stage_.depot().url));
        const std::unique_ptr<BIO, decltype(&BIO_free_all)> stream{BIO_new_ssl_connect(tls_.get()),
                                                                   BIO_free_all};
        BIO_ctrl(stream.get(), BIO_C_SET_CONNECT, 0, std::string{host}.data());
        BIO_puts(stream.get(),
                 fmt::format(
                     "GET {} HTTP/1.1\r\nHost: {}\r\nAuthorization: Bearer {}\r\nConnection: close\r\n\r\n",
                     target, host, token_)
                     .c_str());
        std::string answer;
        std::array<char, 16384> part{};
        for (std::size_t got = 0; BIO_read_ex(stream.get(), part.data(), part.size(), &got) == 1;) {
            answer.append(part.data(), got);
        }
        if (!answer.starts_with("HTTP/1.1 200")) {
            throw std::runtime_error{fmt::format("{} was answered with {:.600}", target, answer)};
        }
        return answer.size();
    }

    /// From the trackside unit's sending of a new aspect until the train has it.
    Seconds forward_an_aspect() {
        const Aspect aspect = ++sequence_ % 2 == 0 ? Aspect::stop : Aspect::clear;
        Bytes telegram = telegram::encode({box_id_,
                                           fingerprint_,
                                           telegram::Epoch{1},
                                           sequence_,
                                           {},
                                           TracksideState{{{aspect}}, {PointPosition::left}}},
                                          key_);
        const Instant sent = steady_now();
        box_->send(std::move(telegram));
        if (!train_->take(10_s)) {
            throw std::runtime_error{"an aspect was not forwarded"};
        }
        return steady_now() - sent;
    }

private:
    void fill() const {
        store::Database archive{stage_.archive_file(), gateway::archive_format(), store::Access::write};
        archive.transaction([&] {
            for (int number = 1; number < stored_trips; ++number) {
                trips::import_trip(archive, {short_trip(number)}, {}, 0);
            }
            trips::import_trip(archive, {long_trip_blocks()}, {}, 0);
        });
    }

    test::ScratchFolder folder_;
    demo::Stage stage_{test::loop_station::data(),
                       {test::program("railward-gateway").parent_path(), folder_ / ""}};
    std::string box_id_ = stage_.line()[test::loop_station::box].id;
    std::string train_id_ = stage_.line()[test::loop_station::train_1].id;
    crypto::SigningKey key_ = crypto::SigningKey::read(stage_.signing_key(box_id_));
    telegram::Fingerprint fingerprint_ = telegram::fingerprint(stage_.line());
    std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> tls_{SSL_CTX_new(TLS_client_method()), SSL_CTX_free};
    std::string token_;
    std::optional<link::Client> box_;
    std::optional<link::Client> train_;
    std::uint64_t sequence_ = 0;
};

FullDepot& full_depot() {
    static FullDepot depot;
    return depot;
}

/// Targets: 100 ms for a list, and 1 s for the trip of eight hours.
void ask(benchmark::State& state, const std::string& target) {
    const FullDepot& site = full_depot();
    std::size_t bytes = 0;
    while (state.KeepRunning()) {
        bytes = site.get(target);
    }
    state.counters["answer_kB"] = static_cast<double>(bytes) / 1000;
}

void few_times(benchmark::internal::Benchmark* run) {
    run->Unit(benchmark::kMillisecond)->UseRealTime()->Iterations(5);
}
BENCHMARK_CAPTURE(ask, list, "/api/trips")->Apply(few_times);
BENCHMARK_CAPTURE(ask, list_last_page, "/api/trips?offset=9950")->Apply(few_times);
BENCHMARK_CAPTURE(ask, list_by_driver_and_finding, "/api/trips?driver=D-3&finding=emergency_brake")
    ->Apply(few_times);
BENCHMARK_CAPTURE(ask, list_to_review, "/api/trips?has_findings=true&reviewed=false&from=2025-06-01")
    ->Apply(few_times);
BENCHMARK_CAPTURE(ask, fleet, "/api/fleet")->Apply(few_times);
BENCHMARK_CAPTURE(ask, eight_hour_trip, long_trip)->Apply(few_times);

/// Target: no slower with the readers, who ask without a pause for the list and for the long trip.
void forward_aspects(benchmark::State& state) {
    FullDepot& site = full_depot();
    std::atomic<int> answers = 0;
    std::vector<std::jthread> readers;
    readers.reserve(state.range(0));
    for (int reader = 0; reader < state.range(0); ++reader) {
        readers.emplace_back([&, reader](const std::stop_token& stop) {
            // Real readers have computers of their own.
            depot::give_way();
            for (; !stop.stop_requested(); ++answers) {
                site.get(reader % 2 == 0 ? long_trip : "/api/trips");
            }
        });
    }
    std::vector<double> delays_us;
    while (state.KeepRunning()) {
        for (const Instant end = steady_now() + 4_s; steady_now() < end;) {
            std::this_thread::sleep_for(std::chrono::milliseconds{4});
            delays_us.push_back(site.forward_an_aspect().si() * 1e6);
        }
    }
    std::ranges::sort(delays_us);
    state.counters["median_us"] = delays_us[delays_us.size() / 2];
    state.counters["p99_us"] = delays_us[delays_us.size() * 99 / 100];
    state.counters["aspects"] = static_cast<double>(delays_us.size());
    state.counters["answers"] = answers.load();
}
BENCHMARK(forward_aspects)->ArgName("readers")->Arg(0)->Arg(4)->Unit(benchmark::kSecond)->Iterations(1);

}  // namespace
}  // namespace railward
