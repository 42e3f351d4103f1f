#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/criteria/update.hpp"
#include "common/crypto/ed25519.hpp"
#include "gateway/circuits/circuits.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> circuits_openapi();
}  // namespace railward::embedded

namespace railward::gateway {
namespace {

using depot::Call;
using depot::Refusal;
using depot::Response;
using depot::Status;

constexpr std::int64_t most_passages = 100'000;
constexpr std::int64_t thirty_days_ms = std::int64_t{30} * 86'400'000;

// SQLite writes the JSON, because the criteria are JSON already.
constexpr std::string_view circuit_members =
    "'unit', unit, 'name', name, 'carrier_hz', carrier_hz, 'version', version, 'signer', signer, "
    "'criteria', json(criteria), 'reported_ms', reported_ms";
constexpr std::string_view update_as_json =
    "json_object('version', version, 'signer', signer, 'criteria', json(criteria), 'handed_ms', handed_ms, "
    "'handed_by', handed_by, 'state', state, 'why', why, 'answered_ms', answered_ms)";

std::string as_list(store::Statement rows) {
    std::string items;
    while (rows.next()) {
        items += (items.empty() ? "" : ",") + rows.text(0);
    }
    return "[" + items + "]";
}

/// `columns` of the circuit that the path names.
store::Statement named_circuit(const store::Database& database, const Call& call, std::string_view columns) {
    store::Statement row =
        database.query(fmt::format("SELECT {} FROM circuits WHERE unit = ? AND name = ?", columns),
                       {call.path("unit"), call.path("circuit")});
    if (!row.next()) {
        throw Refusal{Status::not_found, fmt::format("unit {:.80} has reported no track circuit {:.80}",
                                                     call.path("unit"), call.path("circuit"))};
    }
    return row;
}

Response list_circuits(Call& call) {
    const std::string sql = fmt::format(
        "SELECT json_object({}, "
        "'last_ms', (SELECT max(at_ms) FROM circuit_passages WHERE circuit = c.id), "
        "'passages', count(p.at_ms), 'poor_shunts', coalesce(sum(poor_shunt), 0), "
        "'lost_by_relay', coalesce(sum(lost_by_relay), 0), 'highest_residual_mv', max(residual_mv), "
        "'open_faults', json((SELECT json_group_array(fault) FROM alarms WHERE equipment = 'circuit' "
        "AND unit = c.unit AND subject = c.name AND cleared_ms IS NULL))) "
        "FROM circuits c LEFT JOIN circuit_passages p ON p.circuit = c.id AND p.at_ms >= ? "
        "GROUP BY c.id ORDER BY unit, name",
        circuit_members);
    const std::int64_t from = call.time_ms("from").value_or(wall_clock_ms() - thirty_days_ms);
    return {"application/json",
            fmt::format(R"({{"circuits":{}}})", as_list(call.archive().query(sql, {from})))};
}

Response show_circuit(Call& call) {
    const store::Statement row =
        named_circuit(call.archive(), call, fmt::format("id, json_object({})", circuit_members));
    const std::string updates = as_list(call.archive().query(
        fmt::format("SELECT {} FROM circuit_updates WHERE circuit = ? ORDER BY id DESC LIMIT 100",
                    update_as_json),
        {row.integer(0)}));
    return {"application/json", fmt::format(R"({{"circuit":{},"updates":{}}})", row.text(1), updates)};
}

Response list_passages(Call& call) {
    const std::int64_t id = named_circuit(call.archive(), call, "id").integer(0);
    const std::int64_t limit = call.integer("limit", 1, most_passages).value_or(most_passages);
    store::Statement row = call.archive().query(
        "SELECT json_array(at_ms, length_ms, residual_mv, empty_mv, harmonic_db, poor_shunt, lost_by_relay) "
        "FROM circuit_passages WHERE circuit = ? AND at_ms >= ? AND at_ms < ? ORDER BY at_ms DESC LIMIT ?",
        {id, call.time_ms("from").value_or(INT64_MIN), call.time_ms("to").value_or(INT64_MAX), limit + 1});
    std::string rows;
    bool more = row.next();
    for (std::int64_t count = 0; more && count < limit; ++count, more = row.next()) {
        rows += (count == 0 ? "" : ",") + row.text(0);
    }
    return {
        "application/json",
        fmt::format(R"({{"columns":["at_ms","length_ms","residual_mv","empty_mv","harmonic_db","poor_shunt",)"
                    R"("lost_by_relay"],"rows":[{}],"more":{}}})",
                    rows, more)};
}

/// Only to tell a maintainer of a mistake at once. The unit checks everything again, and does not rely on
/// this.
circuit::Update checked_update(const Call& call, ByteView bytes) {
    const std::optional<circuit::Update> update = circuit::decode_update(bytes);
    if (!update) {
        refuse("this is not a criteria update; send the file that `railward circuit sign` has written");
    }
    if (update->unit != call.path("unit") || update->circuit != call.path("circuit")) {
        refuse("this update was signed for circuit {} of {}; hand it in there", update->circuit,
               update->unit);
    }
    const KnownLines& lines = call.lines();
    if (const auto line = lines.find(update->line); line != lines.end()) {
        if (const auto objection =
                circuit::objection_to(bytes, line->second, line->first, crypto::Ed25519Verifier{})) {
            refuse("the unit would refuse this update: {}", *objection);
        }
    }
    return *update;
}

Response hand_in_update(Call& call) {
    const Bytes bytes{call.body().begin(), call.body().end()};
    const circuit::Update update = checked_update(call, bytes);
    const std::string criteria = to_json(update.criteria).compact();
    call.commit([&](store::Database& database) {
        const store::Statement row = named_circuit(database, call, "id, coalesce(version, 0)");
        if (update.version <= row.integer(1)) {
            throw Refusal{Status::conflict,
                          fmt::format("version {} is in force; sign the update with a higher --number",
                                      row.integer(1))};
        }
        database.run(
            "UPDATE circuit_updates SET state = 'superseded' WHERE circuit = ? AND state = 'waiting'",
            {row.integer(0)});
        database.run(
            "INSERT INTO circuit_updates (circuit, version, signer, criteria, digest, message, handed_ms, "
            "handed_by, "
            "state) VALUES (?, ?, ?, ?, ?, ?, ?, ?, 'waiting')",
            {row.integer(0), update.version, update.signer, criteria, circuit::digest_of(bytes),
             ByteView{bytes}, wall_clock_ms(), call.user().name});
        return depot::Change{
            "circuit.update", fmt::format("circuit {} of {}", update.circuit, update.unit),
            fmt::format("version {}, signed by {}: {}", update.version, update.signer, criteria)};
    });
    return {json::Value::object().set("version", update.version).set("state", "waiting"), Status::created};
}

}  // namespace

void add_circuit_routes(depot::Routes& routes) {
    routes.describe(embedded::circuits_openapi());
    routes.get("/api/circuits", depot::Role::viewer, list_circuits);
    routes.get("/api/circuits/{unit}/{circuit}", depot::Role::viewer, show_circuit);
    routes.get("/api/circuits/{unit}/{circuit}/passages", depot::Role::viewer, list_passages);
    routes.post("/api/circuits/{unit}/{circuit}/updates", depot::Role::maintainer, hand_in_update,
                circuit::largest_update);
}

}  // namespace railward::gateway
