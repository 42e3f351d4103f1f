#include "gateway/depot/alarms.hpp"

#include <limits>

#include "common/base/clock.hpp"
#include "common/records/alarm.hpp"

namespace railward::depot {
namespace {

constexpr std::int64_t largest_id = std::numeric_limits<std::int64_t>::max();
constexpr std::size_t longest_note = 2000;

enum class AlarmState : std::uint8_t { all, open, past, unacknowledged };
constexpr auto names_of(AlarmState /*tag*/) {
    return names("all", "open", "past", "unacknowledged");
}

std::string_view condition_for(AlarmState state) {
    return names("TRUE", "cleared_ms IS NULL", "cleared_ms IS NOT NULL", "acknowledged_ms IS NULL")
        .at(slot(state));
}

// SQLite writes it, because `detail` is JSON already.
constexpr std::string_view alarm_as_json =
    "json_object('id', id, 'unit', unit, 'equipment', equipment, 'subject', subject, 'fault', fault, "
    "'severity', severity, 'sentence', sentence, 'detail', json(iif(json_valid(detail), detail, NULL)), "
    "'raised_ms', raised_ms, 'cleared_ms', cleared_ms, 'acknowledged_ms', acknowledged_ms, "
    "'acknowledged_by', acknowledged_by, 'evidence_bytes', coalesce(length(evidence), 0))";

store::Statement alarm_row(const store::Database& database, std::int64_t id, std::string_view columns) {
    store::Statement row = database.query(fmt::format("SELECT {} FROM alarms WHERE id = ?", columns), {id});
    if (!row.next()) {
        throw Refusal{Status::not_found, fmt::format("there is no alarm {}", id)};
    }
    return row;
}

Response list_alarms(Call& call) {
    const auto equipment = call.choice<records::Equipment>("equipment");
    const std::int64_t limit = call.integer("limit", 0, 1000).value_or(100);
    store::Statement row = call.archive().query(
        fmt::format(
            "SELECT {} FROM alarms WHERE {} AND id < ?1 AND (?2 IS NULL OR unit = ?2) "
            "AND (?3 IS NULL OR equipment = ?3) AND (?4 IS NULL OR subject = ?4) ORDER BY id DESC LIMIT ?5",
            alarm_as_json, condition_for(call.choice<AlarmState>("state").value_or(AlarmState::all))),
        {call.integer("before", 1, largest_id).value_or(largest_id), call.text("unit"),
         equipment ? std::optional{name_of(*equipment)} : std::nullopt, call.text("subject"), limit + 1});
    std::string alarms;
    bool more = row.next();
    for (std::int64_t count = 0; more && count < limit; ++count) {
        alarms += (count == 0 ? "" : ",") + row.text(0);
        more = row.next();
    }
    store::Statement open = call.archive().query("SELECT count(*) FROM alarms WHERE cleared_ms IS NULL");
    open.next();
    return {"application/json",
            fmt::format(R"({{"alarms":[{}],"more":{},"open":{}}})", alarms, more, open.integer(0))};
}

Response show_alarm(Call& call) {
    return {"application/json", alarm_row(call.archive(), call.path_integer("id"), alarm_as_json).text(0)};
}

Response download_evidence(Call& call) {
    const std::int64_t id = call.path_integer("id");
    const Bytes evidence = alarm_row(call.archive(), id, "evidence").bytes(0);
    if (evidence.empty()) {
        throw Refusal{Status::not_found, fmt::format("alarm {} has no evidence", id)};
    }
    return download(fmt::format("alarm-{}.bin", id), "application/octet-stream",
                    {evidence.begin(), evidence.end()});
}

std::string note_in(const Call& call) {
    if (call.body().empty()) {
        return "";
    }
    const json::Field form = call.json();
    form.allow_keys({"note"});
    std::string note = form.text_or("note", "");
    if (note.size() > longest_note) {
        form["note"].refuse(fmt::format("is longer than the limit of {} bytes; shorten it", longest_note));
    }
    return note;
}

Response acknowledge(Call& call) {
    const std::int64_t id = call.path_integer("id");
    const std::string note = note_in(call);
    call.commit([&](store::Database& database) {
        const store::Statement row = alarm_row(database, id, "acknowledged_by, sentence");
        if (!row.is_null(0)) {
            throw Refusal{Status::conflict,
                          fmt::format("{} has acknowledged this alarm already", row.text(0))};
        }
        Change change{"alarm.acknowledge", fmt::format("alarm {}", id),
                      note.empty() ? row.text(1) : fmt::format("{} Note: {}", row.text(1), note)};
        database.run("UPDATE alarms SET acknowledged_ms = ?, acknowledged_by = ? WHERE id = ?",
                     {wall_clock_ms(), call.user().name, id});
        return change;
    });
    return show_alarm(call);
}

}  // namespace

void add_alarm_routes(Routes& routes) {
    routes.get("/api/alarms", Role::viewer, list_alarms);
    routes.get("/api/alarms/{id}", Role::viewer, show_alarm);
    routes.get("/api/alarms/{id}/evidence", Role::viewer, download_evidence);
    routes.post("/api/alarms/{id}/acknowledge", Role::reviewer, acknowledge);
}

}  // namespace railward::depot
