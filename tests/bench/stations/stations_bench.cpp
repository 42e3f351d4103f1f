#include <benchmark/benchmark.h>
#include <fcntl.h>

#include <atomic>
#include <chrono>
#include <random>

#include "common/base/error.hpp"
#include "common/link/client.hpp"
#include "common/records/relay_events.hpp"
#include "common/upload/courier.hpp"
#include "gateway/stations/routes.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tools/stage/stage.hpp"

namespace railward {
namespace {

constexpr std::int64_t midnight_ms = 1'740'787'200'000;
constexpr std::int64_t day_ms = 86'400'000;

/// A unit's outbox after an outage: records of 1,000 events each, of relays drawn at random.
class Backlog final : public upload::Source {
public:
    Backlog(std::size_t events, std::size_t relays) {
        std::mt19937 random{1};
        std::vector<bool> is_up(relays);
        std::int64_t at_ms = midnight_ms;
        while (records_.size() < events / 1000) {
            records::RelayEvents batch{"Junction"};
            while (batch.events.size() < 1000) {
                const std::size_t relay = random() % relays;
                is_up[relay].flip();
                at_ms += 10;
                batch.events.push_back({fmt::format("R{}", relay), at_ms, records::Witness::seen,
                                        is_up[relay] ? records::RelayState::up : records::RelayState::down});
            }
            records_.push_back({records::Kind::relay_events, at_ms, encode(batch)});
        }
    }

    std::optional<upload::Batch> waiting(std::size_t room) override {
        upload::Batch batch{.first = archived_ + 1};
        for (std::size_t i = archived_, filled = 0; i < records_.size() && filled < room; ++i) {
            filled += batch.records.emplace_back(records_[i]).payload.size();
        }
        return batch.records.empty() ? std::nullopt : std::optional{batch};
    }
    void archived(upload::Stream /*stream*/, std::uint64_t count) override { archived_ = count; }
    bool is_empty() const { return archived_ == records_.size(); }

private:
    std::vector<records::Record> records_;
    std::atomic<std::size_t> archived_ = 0;
};

std::int64_t events_in(const std::filesystem::path& file) {
    const store::Database archive{file, gateway::archive_format(), store::Access::read};
    store::Statement row = archive.query("SELECT count(*) FROM relay_events");
    row.next();
    return row.integer(0);
}

// Target: 50,000 a second. From a unit's courier over mutual TLS to the real gateway, until its last receipt.
void commit_uploaded_events(benchmark::State& state) {
    constexpr std::int64_t events = 1'000'000;
    const test::ScratchFolder folder;
    create_directory(folder / "stage");
    demo::Stage stage{test::loop_station::data(),
                      {test::program("railward-gateway").parent_path(), folder / "stage"}};
    stage.open_depot();
    Backlog backlog{events, static_cast<std::size_t>(state.range(0))};
    while (state.KeepRunning()) {
        link::Client client{stage.admit("box")};
        upload::Courier courier{backlog, upload::Manners::trickle,
                                [&](Bytes message) { return client.send(std::move(message)); }};
        while (!backlog.is_empty() && !stage.failure()) {
            const std::optional<link::Client::Event> event = client.take(0.01_s);
            if (event && event->kind == link::Client::Event::Kind::connected) {
                courier.reconnected();
            } else if (event) {
                courier.receive(event->message);
            }
        }
    }
    if (events_in(stage.archive_file()) != events) {
        state.SkipWithError("the archive does not hold every event");
    }
    state.SetItemsProcessed(events);
}
BENCHMARK(commit_uploaded_events)
    ->ArgName("relays")
    ->Arg(384)
    ->Arg(4096)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

/// 100 relays that each move 10,000 times a day for 20 days. Written by SQL alone, which is much the
/// quickest.
void fill(const std::filesystem::path& file) {
    store::Database archive{file, gateway::archive_format(), store::Access::write};
    archive.run("INSERT INTO stations VALUES (1, 'Junction', NULL)");
    archive.run(
        "CREATE TEMP TABLE steps AS WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT "
        "200000) SELECT i FROM n");
    for (int relay = 1; relay <= 100; ++relay) {
        archive.run("INSERT INTO relays VALUES (?1, 1, 'R' || ?1)", {relay});
        archive.run(
            "INSERT INTO older_relay_events SELECT ?, 0, ? + i * 8640, 0, 1 + i % 2, iif(i % 2, 120, NULL) "
            "FROM "
            "steps",
            {relay, midnight_ms});
    }
}

// Target: 100 ms. Through the API's handler to its JSON, each time with the file dropped from the page cache.
void one_day_of_20_million_events(benchmark::State& state) {
    const test::ScratchFolder folder;
    fill(folder / "archive.sqlite");
    const Descriptor file{open((folder / "archive.sqlite").c_str(), O_RDONLY | O_CLOEXEC)};
    gateway::Archive archive{folder / "archive.sqlite", {}};
    test::DepotApi api{archive};
    stations::add_station_routes(api.routes);
    std::mt19937 random{1};
    while (state.KeepRunning()) {
        const auto from_ms = static_cast<std::int64_t>(midnight_ms + random() % 20 * day_ms);
        const std::string target = fmt::format("/api/stations/Junction/events?relay=R{}&from={}&to={}",
                                               1 + random() % 100, from_ms, from_ms + day_ms);
        posix_fadvise(file.number(), 0, 0, POSIX_FADV_DONTNEED);
        const auto start = std::chrono::steady_clock::now();
        const test::Reply reply = api.get(target);
        state.SetIterationTime(
            std::chrono::duration<double>{std::chrono::steady_clock::now() - start}.count());
        if (reply.json()["traces"].items().at(0)["at_ms"].items().size() != 10'000) {
            state.SkipWithError("the day does not have its 10,000 events");
        }
    }
}
BENCHMARK(one_day_of_20_million_events)->Iterations(50)->UseManualTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace railward
