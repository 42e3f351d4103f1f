#include "gateway/stations/history.hpp"

#include <algorithm>
#include <unordered_set>

#include "common/base/error.hpp"
#include "common/records/relay_events.hpp"
#include "common/records/station.hpp"
#include "common/text/text_file.hpp"

namespace railward::stations {
namespace {

using json::Value;
using records::RelayState;
using records::Witness;

constexpr std::string_view of_a_station =
    "equipment IN ('relay', 'sensor') AND iif(json_valid(detail), detail ->> '$.station', NULL) COLLATE "
    "NOCASE";

std::optional<std::int64_t> maybe_integer(const store::Statement& row, int column) {
    return row.is_null(column) ? std::nullopt : std::optional{row.integer(column)};
}

template <class Item, class Write>
Value list_of(const std::vector<Item>& items, Write write) {
    Value list = Value::list();
    for (const Item& item : items) {
        list.add(write(item));
    }
    return list;
}

/// The last one sent by then. For an earlier time, which only a logger can know of, the first.
store::Statement description_row(const store::Database& archive, const StoredStation& station,
                                 std::int64_t at_ms, std::string_view columns) {
    return archive.query(fmt::format("SELECT {} FROM station_descriptions WHERE station = ?1 "
                                     "ORDER BY iif(from_ms <= ?2, id, -id) DESC LIMIT 1",
                                     columns),
                         {station.id, at_ms});
}

Value network_of(const ladder::Network& network, const records::Station& station) {
    Value value = Value::object().set("element", name_of(network.element));
    if (network.element != ladder::Element::series && network.element != ladder::Element::parallel) {
        value.set("variable", station.variables[network.variable].name).set("closed", network.closed);
    }
    if (network.element == ladder::Element::block) {
        value.set("block", network.block).set("preset", network.preset);
    }
    value.set("parts", list_of(network.parts, [&](const auto& part) { return network_of(part, station); }));
    return value;
}

Value rung_of(const ladder::Rung& rung, const records::Station& station) {
    return Value::object()
        .set("variable", station.variables[rung.variable].name)
        .set("coil", name_of(rung.coil))
        .set("place", rung.place)
        .set("network", network_of(rung.network, station));
}

Value variable_of(const records::StationVariable& variable) {
    return Value::object()
        .set("name", variable.name)
        .set("role", name_of(variable.role))
        .set("purpose", variable.purpose)
        .set("shelf", variable.shelf)
        .set("pick_up_window_ms", variable.pick_up_window_ms)
        .set("drop_window_ms", variable.drop_window_ms);
}

Value item_of(const records::PanelItem& item) {
    const auto name = [](const std::string& text) { return Value{text}; };
    const auto spot = [](records::PanelSpot at) { return Value::list().add(at.x).add(at.y); };
    const auto light = [&](const records::PanelLight& lit) {
        return Value::object()
            .set("colour", name_of(lit.colour))
            .set("up", list_of(lit.up, name))
            .set("down", list_of(lit.down, name));
    };
    return Value::object()
        .set("shape", name_of(item.shape))
        .set("label", item.label)
        .set("spots", list_of(item.spots, spot))
        .set("lights", list_of(item.lights, light));
}

std::string_view state_in(const store::Statement& row, int column) {
    return name_of(static_cast<RelayState>(row.integer(column)));
}

}  // namespace

std::optional<StoredStation> find_station(const store::Database& archive, std::string_view name) {
    store::Statement row =
        archive.query("SELECT id, name, last_event_ms FROM stations WHERE name = ?", {name});
    if (!row.next()) {
        return std::nullopt;
    }
    return StoredStation{row.integer(0), row.text(1), maybe_integer(row, 2)};
}

std::vector<StoredRelay> relays_of(const store::Database& archive, const StoredStation& station,
                                   const std::optional<std::string>& name) {
    store::Statement row = archive.query(
        "SELECT id, name FROM relays WHERE station = ?1 AND (?2 IS NULL OR name = ?2) ORDER BY name",
        {station.id, name});
    std::vector<StoredRelay> relays;
    while (row.next()) {
        relays.push_back({row.integer(0), row.text(1)});
    }
    return relays;
}

Value station_list(const store::Database& archive) {
    store::Statement row =
        archive.query(fmt::format("SELECT name, last_event_ms, (SELECT unit FROM station_descriptions WHERE "
                                  "station = stations.id ORDER BY id DESC), "
                                  "(SELECT count(*) FROM alarms INDEXED BY open_alarms WHERE cleared_ms IS "
                                  "NULL AND {} = stations.name) FROM stations ORDER BY name",
                                  of_a_station));
    Value list = Value::list();
    while (row.next()) {
        list.add(Value::object()
                     .set("name", row.text(0))
                     .set("last_event_ms", maybe_integer(row, 1))
                     .set("unit", row.is_null(2) ? Value{} : Value{row.text(2)})
                     .set("open_alarms", row.integer(3)));
    }
    return list;
}

std::string edition_at(const store::Database& archive, const StoredStation& station, std::int64_t at_ms) {
    store::Statement description = description_row(archive, station, at_ms, "id");
    store::Statement relays = archive.query("SELECT count(*) FROM relays WHERE station = ?", {station.id});
    relays.next();
    return fmt::format("{}.{}", description.next() ? description.integer(0) : 0, relays.integer(0));
}

Value description_at(const store::Database& archive, const StoredStation& station, std::int64_t at_ms) {
    Value answer =
        Value::object().set("name", station.name).set("edition", edition_at(archive, station, at_ms));
    store::Statement row = description_row(archive, station, at_ms, "unit, payload");
    const bool is_described = row.next();
    records::Station described =
        is_described ? records::decode_station(row.bytes(1)).value() : records::Station{};
    std::unordered_set<std::string> known;
    for (const records::StationVariable& variable : described.variables) {
        known.insert(lower_case(variable.name));
    }
    for (const StoredRelay& relay : relays_of(archive, station)) {
        if (!known.contains(lower_case(relay.name))) {
            described.variables.push_back(
                {.name = relay.name,
                 .role = records::VariableRole::input,
                 .shelf = is_described ? "Not in the description" : "Logged relays"});
        }
    }
    answer.set("unit", is_described ? Value{row.text(0)} : Value{})
        .set("last_event_ms", station.last_event_ms)
        .set("variables", list_of(described.variables, variable_of))
        .set("rungs", list_of(described.rungs, [&](const auto& rung) { return rung_of(rung, described); }))
        .set("panel", list_of(described.panel, item_of));
    return answer;
}

Value traces(const store::Database& archive, const std::vector<StoredRelay>& relays, Period period) {
    // SQLite merges the view's two tables without sorting only if the columns of the order are selected.
    store::Statement before = archive.query(
        "SELECT state, at_ms, turn FROM relay_events WHERE relay = ? AND witness = ? AND at_ms < ? ORDER BY "
        "at_ms DESC, "
        "turn DESC LIMIT 1",
        {0, 0, 0});
    store::Statement during = archive.query(
        "SELECT at_ms, state, turn FROM relay_events WHERE relay = ? AND witness = ? AND at_ms >= ? AND "
        "at_ms < ? "
        "ORDER BY at_ms, turn",
        {0, 0, 0, 0});
    Value list = Value::list();
    std::size_t count = 0;
    for (const StoredRelay& relay : relays) {
        for (const Witness witness : {Witness::seen, Witness::expected}) {
            const bool has_past = before.again({relay.id, static_cast<int>(witness), period.from_ms}).next();
            const std::size_t earlier = count;
            Value times = Value::list();
            Value states = Value::list();
            for (during.again({relay.id, static_cast<int>(witness), period.from_ms, period.to_ms});
                 during.next();) {
                if (++count > most_events_in_an_answer) {
                    refuse("this period has more than {} events; choose a shorter one",
                           most_events_in_an_answer);
                }
                times.add(during.integer(0));
                states.add(state_in(during, 1));
            }
            if (has_past || count > earlier) {
                list.add(Value::object()
                             .set("relay", relay.name)
                             .set("witness", name_of(witness))
                             .set("before", has_past ? state_in(before, 0) : name_of(RelayState::unknown))
                             .set("at_ms", std::move(times))
                             .set("states", std::move(states)));
            }
        }
    }
    return list;
}

Value pick_ups(const store::Database& archive, const StoredRelay& relay, Period period,
               std::int64_t step_ms) {
    store::Statement row = archive.query(
        "SELECT at_ms, pick_up_ms FROM relay_events WHERE relay = ? AND witness = ? AND at_ms >= ? AND at_ms "
        "< ? "
        "AND pick_up_ms IS NOT NULL ORDER BY at_ms",
        {relay.id, static_cast<int>(Witness::seen), period.from_ms, period.to_ms});
    const auto step_of_row = [&] { return (row.integer(0) - period.from_ms) / step_ms; };
    Value steps = Value::list();
    for (bool has_row = row.next(); has_row;) {
        const std::int64_t step = step_of_row();
        std::vector<std::int64_t> times;
        for (; has_row && step_of_row() == step; has_row = row.next()) {
            times.push_back(row.integer(1));
        }
        std::ranges::sort(times);
        steps.add(Value::object()
                      .set("from_ms", period.from_ms + step * step_ms)
                      .set("count", times.size())
                      .set("least_ms", times.front())
                      .set("median_ms",
                           static_cast<double>(times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2)
                      .set("most_ms", times.back()));
    }
    return steps;
}

// SQLite writes it, because `detail` is JSON already.
std::string alarms_during(const store::Database& archive, const StoredStation& station, Period period) {
    store::Statement row = archive.query(
        fmt::format(
            "SELECT json_group_array(json_object('id', id, 'equipment', equipment, 'subject', subject, "
            "'fault', fault, "
            "'severity', severity, 'sentence', sentence, 'detail', json(detail), 'raised_ms', raised_ms, "
            "'cleared_ms', cleared_ms)) FROM (SELECT * FROM alarms WHERE raised_ms < ?3 "
            "AND (cleared_ms IS NULL OR cleared_ms >= ?2) AND {} = ?1 ORDER BY id DESC LIMIT 200)",
            of_a_station),
        {station.name, period.from_ms, period.to_ms});
    row.next();
    return row.text(0);
}

}  // namespace railward::stations
