#include "gateway/stations/filing.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "common/base/error.hpp"
#include "common/records/station.hpp"

namespace railward::stations {
namespace {

using records::RelayEvent;

constexpr std::size_t most_at_one_time = 1000;
/// A megabyte: it stays in SQLite's cache, and is soon written.
constexpr std::int64_t most_newer_events = 50'000;

struct Entry {
    std::int64_t relay = 0;
    const RelayEvent* event = nullptr;

    auto moment() const { return std::tuple{relay, event->witness, event->at_ms}; }
    int state() const { return static_cast<int>(event->state); }
};

std::int64_t station_id(store::Database& database, const std::string& name) {
    store::Statement row = database.query("SELECT id FROM stations WHERE name = ?", {name});
    return row.next() ? row.integer(0) : database.insert("INSERT INTO stations (name) VALUES (?)", {name});
}

/// In the order of the table, which is the quickest to store them in.
std::vector<Entry> entries_of(store::Database& database, std::int64_t station,
                              const records::RelayEvents& batch) {
    store::Statement find =
        database.query("SELECT id FROM relays WHERE station = ? AND name = ?", {station, ""});
    std::unordered_map<std::string_view, std::int64_t> ids;
    std::vector<Entry> entries;
    entries.reserve(batch.events.size());
    bool has_grown = false;
    for (const RelayEvent& event : batch.events) {
        const auto [known, is_first] = ids.try_emplace(event.variable);
        if (is_first && find.again({station, event.variable}).next()) {
            known->second = find.integer(0);
        } else if (is_first) {
            known->second = database.insert("INSERT INTO relays (station, name) VALUES (?, ?)",
                                            {station, event.variable});
            has_grown = true;
        }
        entries.push_back({known->second, &event});
    }
    if (has_grown &&
        database.query("SELECT 1 FROM relays WHERE station = ? LIMIT 1 OFFSET ?", {station, most_relays})
            .next()) {
        refuse("{} would have more than {} relays; check that the names are those of relays", batch.station,
               most_relays);
    }
    std::ranges::stable_sort(entries, {}, &Entry::moment);
    return entries;
}

void insert(store::Database& database, const Entry& entry, std::size_t turn) {
    if (turn >= most_at_one_time) {
        refuse("{} changes more than {} times in one millisecond; check the clock", entry.event->variable,
               most_at_one_time);
    }
    database.run("INSERT INTO newer_relay_events VALUES (?, ?, ?, ?, ?, ?)",
                 {entry.relay, static_cast<int>(entry.event->witness), entry.event->at_ms, turn,
                  entry.state(), entry.event->pick_up_ms});
}

/// How many of `changes`, from the first, the archive has already among the `stored` states of their moment.
std::size_t repeats(const std::vector<int>& stored, std::span<const Entry> changes, Delivery delivery) {
    if (delivery == Delivery::once) {
        return !stored.empty() && stored.back() == changes.front().state() ? 1 : 0;
    }
    for (auto from = stored.begin(); from != stored.end(); ++from) {
        const auto [old, arrived] =
            std::ranges::mismatch(std::span{from, stored.end()}, changes, {}, {}, &Entry::state);
        if (old == std::span{from, stored.end()}.end() || arrived == changes.end()) {
            return arrived - changes.begin();
        }
    }
    return 0;
}

std::vector<int> states_stored_at(const Entry& entry, store::Statement& query) {
    std::vector<int> states;
    query.again({entry.relay, static_cast<int>(entry.event->witness), entry.event->at_ms});
    while (query.next()) {
        states.push_back(static_cast<int>(query.integer(0)));
    }
    return states;
}

std::int64_t integer_in(store::Statement row) {
    row.next();
    return row.integer(0);
}

void move_newer_events(store::Database& database) {
    if (integer_in(database.query("SELECT count(*) FROM newer_relay_events")) >= most_newer_events) {
        database.run("INSERT INTO older_relay_events SELECT * FROM newer_relay_events");
        database.run("DELETE FROM newer_relay_events");
    }
}

}  // namespace

std::size_t store_events(store::Database& database, const records::RelayEvents& batch, Delivery delivery) {
    if (batch.events.empty()) {
        return 0;
    }
    const std::int64_t station = station_id(database, batch.station);
    std::vector<Entry> entries = entries_of(database, station, batch);
    const auto is_the_same = [](const Entry& a, const Entry& b) {
        return a.moment() == b.moment() && a.state() == b.state();
    };
    entries.erase(std::ranges::unique(entries, is_the_same).begin(), entries.end());

    const std::int64_t last_ms = integer_in(
        database.query("SELECT coalesce(last_event_ms, -1) FROM stations WHERE id = ?", {station}));
    store::Statement states_at = database.query(
        "SELECT state, turn FROM relay_events WHERE relay = ? AND witness = ? AND at_ms = ? ORDER BY turn",
        {0, 0, 0});
    std::size_t stored = 0;
    for (auto first = entries.begin(); first != entries.end();) {
        // The changes of one relay at one time: a logger that counts in seconds may have several.
        const std::span<const Entry> changes{
            first, std::find_if(first, entries.end(),
                                [&](const Entry& entry) { return entry.moment() != first->moment(); })};
        const std::vector<int> before =
            first->event->at_ms > last_ms ? std::vector<int>{} : states_stored_at(*first, states_at);
        std::size_t turn = before.size();
        for (const Entry& entry : changes.subspan(repeats(before, changes, delivery))) {
            insert(database, entry, turn++);
            ++stored;
        }
        first += std::ssize(changes);
    }
    move_newer_events(database);
    database.run("UPDATE stations SET last_event_ms = max(coalesce(last_event_ms, 0), ?) WHERE id = ?",
                 {std::ranges::max_element(batch.events, {}, &RelayEvent::at_ms)->at_ms, station});
    return stored;
}

void file_station(store::Database& database, const gateway::Origin& origin, const records::Record& record) {
    const std::optional<records::Station> described = records::decode_station(record.payload);
    if (!described) {
        refuse("the station's description is damaged or of a newer version");
    }
    const std::int64_t station = station_id(database, described->name);
    database.run(
        "INSERT INTO station_descriptions (station, from_ms, unit, payload) SELECT ?1, ?2, ?3, ?4 WHERE NOT "
        "EXISTS "
        "(SELECT 1 FROM station_descriptions WHERE unit = ?3 AND payload = ?4 "
        "AND id = (SELECT max(id) FROM station_descriptions WHERE station = ?1))",
        {station, record.at_ms, origin.unit, ByteView{record.payload}});
}

void file_relay_events(store::Database& database, const gateway::Origin& /*origin*/,
                       const records::Record& record) {
    const std::optional<records::RelayEvents> batch = records::decode_relay_events(record.payload);
    if (!batch) {
        refuse("the relay events are damaged or of a newer version");
    }
    store_events(database, *batch, Delivery::once);
}

}  // namespace railward::stations
