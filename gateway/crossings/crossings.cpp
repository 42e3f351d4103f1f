#include "gateway/crossings/crossings.hpp"

#include <set>

#include "common/base/error.hpp"
#include "common/records/crossing_passage.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> crossings_openapi();
}

namespace railward::gateway {
namespace {

using depot::Call;
using json::Value;

constexpr std::int64_t passages_a_page = 50;
constexpr std::int64_t most_trend_points = 400;

/// Its sections' and points' alarms are among a crossing's. ?1 is the unit and ?2 the crossing.
const std::string its_alarms =
    " FROM alarms WHERE equipment = 'crossing' AND unit = ?1 "
    "AND CASE WHEN json_valid(detail) THEN detail ->> 'crossing' END = ?2 ";
const std::string its_passages = " FROM crossing_passages WHERE unit = ?1 AND crossing = ?2 ";

struct Crossing {
    std::string unit;
    std::string id;

    auto operator<=>(const Crossing&) const = default;
};

/// Sets a member for each column from `first` on. The columns hold whole numbers, or null.
Value with_integers(Value object, const store::Statement& row, int first,
                    std::initializer_list<std::string_view> names) {
    int column = first;
    for (const std::string_view name : names) {
        object.set(name, row.is_null(column) ? Value{} : Value{row.integer(column)});
        ++column;
    }
    return object;
}

std::set<Crossing> known_crossings(Call& call) {
    std::set<Crossing> known;
    for (const auto& [fingerprint, line] : call.lines()) {
        for (const WatchedCrossing& crossing : line.data().watched_crossings) {
            known.insert({line[crossing.unit].id, crossing.id});
        }
    }
    for (auto row = call.archive().query(
             "SELECT DISTINCT unit, crossing FROM crossing_passages UNION SELECT unit, detail ->> 'crossing' "
             "FROM alarms WHERE equipment = 'crossing' "
             "AND CASE WHEN json_valid(detail) THEN detail ->> 'crossing' END IS NOT NULL");
         row.next();) {
        known.insert({row.text(0), row.text(1)});
    }
    return known;
}

Crossing chosen(Call& call) {
    Crossing crossing{call.path("unit"), call.path("crossing")};
    if (!known_crossings(call).contains(crossing)) {
        throw depot::Refusal{depot::Status::not_found,
                             fmt::format("unit {:.80} watches no crossing {:.80}; choose one from the list",
                                         crossing.unit, crossing.id)};
    }
    return crossing;
}

Value summary(Call& call, const Crossing& crossing) {
    auto row = call.archive().query(
        "SELECT (SELECT count(*)" + its_alarms + "AND cleared_ms IS NULL), (SELECT count(*)" + its_alarms +
            "AND cleared_ms IS NULL AND severity = 'critical'), (SELECT count(*)" + its_passages +
            "), (SELECT max(at_ms)" + its_passages + "), (SELECT lowering_ms" + its_passages +
            "AND lowering_ms IS NOT NULL ORDER BY at_ms DESC LIMIT 1)",
        {crossing.unit, crossing.id});
    row.next();
    return with_integers(
        Value::object().set("unit", crossing.unit).set("crossing", crossing.id), row, 0,
        {"open_alarms", "critical_alarms", "passages", "last_passage_ms", "last_lowering_ms"});
}

depot::Response list_crossings(Call& call) {
    Value list = Value::list();
    for (const Crossing& crossing : known_crossings(call)) {
        list.add(summary(call, crossing));
    }
    return Value::object().set("crossings", std::move(list));
}

depot::Response show_crossing(Call& call) {
    const Crossing crossing = chosen(call);
    Value alarms = Value::list();
    for (auto row =
             call.archive().query("SELECT fault, severity, sentence, id, raised_ms, cleared_ms" + its_alarms +
                                      "ORDER BY cleared_ms IS NULL DESC, id DESC LIMIT 100",
                                  {crossing.unit, crossing.id});
         row.next();) {
        alarms.add(with_integers(Value::object()
                                     .set("fault", row.text(0))
                                     .set("severity", row.text(1))
                                     .set("sentence", row.text(2)),
                                 row, 3, {"id", "raised_ms", "cleared_ms"}));
    }
    return summary(call, crossing).set("alarms", std::move(alarms));
}

depot::Response list_passages(Call& call) {
    const Crossing crossing = chosen(call);
    auto row = call.archive().query(
        "SELECT track, from_side, at_ms, least_warning_ms, warning_ms, closed_ms, occupied_ms, lowering_ms, "
        "exit_lowering_ms, rising_ms" +
            its_passages +
            "AND (NOT ?3 OR warning_ms < least_warning_ms) ORDER BY at_ms DESC, id DESC LIMIT ?4 OFFSET ?5",
        {crossing.unit, crossing.id, call.flag("short").value_or(false), passages_a_page + 1,
         call.integer("offset", 0, INT32_MAX).value_or(0)});
    Value passages = Value::list();
    std::int64_t count = 0;
    while (row.next() && ++count <= passages_a_page) {
        passages.add(with_integers(Value::object()
                                       .set("track", row.text(0))
                                       .set("from", row.is_null(1) ? Value{} : Value{row.text(1)}),
                                   row, 2,
                                   {"at_ms", "least_warning_ms", "warning_ms", "closed_ms", "occupied_ms",
                                    "lowering_ms", "exit_lowering_ms", "rising_ms"}));
    }
    return Value::object().set("passages", std::move(passages)).set("more", count > passages_a_page);
}

/// The period is cut into equal parts, and each keeps its slowest travel, so that no bad one is averaged
/// away.
depot::Response show_trend(Call& call) {
    const Crossing crossing = chosen(call);
    const std::string within = its_passages + "AND at_ms >= ?3 AND at_ms < ?4 ";
    const std::int64_t from = call.time_ms("from").value_or(INT64_MIN);
    const std::int64_t to = call.time_ms("to").value_or(INT64_MAX);
    Value points = Value::list();
    const std::string query =
        "WITH span AS (SELECT min(at_ms) AS first, (max(at_ms) - min(at_ms)) / ?5 + 1 AS width" + within +
        ") SELECT min(at_ms), count(*), CAST(round(avg(lowering_ms)) AS INTEGER), max(lowering_ms), "
        "max(exit_lowering_ms), max(rising_ms)" +
        within + "GROUP BY (at_ms - (SELECT first FROM span)) / (SELECT width FROM span) ORDER BY 1";
    for (auto row = call.archive().query(query, {crossing.unit, crossing.id, from, to, most_trend_points});
         row.next();) {
        points.add(with_integers(Value::object(), row, 0,
                                 {"at_ms", "passages", "mean_lowering_ms", "slowest_lowering_ms",
                                  "slowest_exit_lowering_ms", "slowest_rising_ms"}));
    }
    return Value::object().set("points", std::move(points));
}

}  // namespace

void file_crossing_passage(store::Database& database, const Origin& origin, const records::Record& record) {
    const std::optional<records::CrossingPassage> passage = records::decode_crossing_passage(record.payload);
    if (!passage) {
        refuse("the crossing's passage is malformed, or of a newer format");
    }
    database.run(
        "INSERT INTO crossing_passages (unit, crossing, at_ms, track, from_side, least_warning_ms, "
        "warning_ms, "
        "closed_ms, occupied_ms, lowering_ms, exit_lowering_ms, rising_ms) "
        "VALUES (?, ?, ?, ?, nullif(?, ''), ?, ?, ?, ?, ?, ?, ?)",
        {origin.unit, passage->crossing, record.at_ms, passage->track, passage->from,
         passage->least_warning_ms, passage->warning_ms, passage->closed_ms, passage->occupied_ms,
         passage->lowering_ms, passage->exit_lowering_ms, passage->rising_ms});
}

void add_crossing_routes(depot::Routes& routes) {
    routes.describe(embedded::crossings_openapi());
    routes.get("/api/crossings", depot::Role::viewer, list_crossings);
    routes.get("/api/crossings/{unit}/{crossing}", depot::Role::viewer, show_crossing);
    routes.get("/api/crossings/{unit}/{crossing}/passages", depot::Role::viewer, list_passages);
    routes.get("/api/crossings/{unit}/{crossing}/trend", depot::Role::viewer, show_trend);
}

}  // namespace railward::gateway
