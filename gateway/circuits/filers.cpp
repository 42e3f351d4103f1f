#include "common/base/error.hpp"
#include "common/criteria/records.hpp"
#include "gateway/circuits/circuits.hpp"

namespace railward::gateway {
namespace {

std::int64_t circuit_id(store::Database& database, const std::string& unit, const std::string& name) {
    database.run("INSERT OR IGNORE INTO circuits (unit, name) VALUES (?, ?)", {unit, name});
    store::Statement row =
        database.query("SELECT id FROM circuits WHERE unit = ? AND name = ?", {unit, name});
    row.next();
    return row.integer(0);
}

void file_passage(store::Database& database, const Origin& origin, const records::Record& record) {
    const std::optional<circuit::Passage> passage = circuit::decode_passage(record.payload);
    if (!passage) {
        refuse("the passage is malformed, or of a newer format");
    }
    database.run(
        "INSERT INTO circuit_passages (circuit, at_ms, length_ms, residual_mv, empty_mv, harmonic_db, "
        "poor_shunt, "
        "lost_by_relay) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        {circuit_id(database, origin.unit, passage->circuit), record.at_ms,
         std::llround(passage->length.si() * 1000), passage->residual_mv, passage->empty_mv,
         passage->harmonic_db, passage->poor_shunt, passage->lost_by_relay});
}

void file_criteria(store::Database& database, const Origin& origin, const records::Record& record) {
    const std::optional<circuit::CriteriaReport> report = circuit::decode_criteria_report(record.payload);
    if (!report) {
        refuse("the report of criteria is malformed, or of a newer format");
    }
    const std::int64_t id = circuit_id(database, origin.unit, report->circuit);
    const auto& [version, signer, digest, criteria] = report->in_force;
    database.run(
        "UPDATE circuits SET carrier_hz = ?, version = ?, signer = nullif(?, ''), criteria = ?, reported_ms "
        "= ? "
        "WHERE id = ?",
        {report->carrier_hz, version, signer, to_json(criteria).compact(), record.at_ms, id});
    // One that was superseded at the gateway may have been on its way already.
    database.run(
        "UPDATE circuit_updates SET state = 'accepted', answered_ms = ? "
        "WHERE circuit = ? AND digest = ? AND state IN ('waiting', 'superseded')",
        {record.at_ms, id, digest});
    if (report->refused) {
        database.run(
            "UPDATE circuit_updates SET state = 'refused', why = ?, answered_ms = ? "
            "WHERE circuit = ? AND digest = ? AND state = 'waiting'",
            {report->refused->why, record.at_ms, id, report->refused->digest});
    }
}

}  // namespace

void add_circuit_filers(Archive& archive) {
    archive.file_with(records::Kind::circuit_passage, file_passage);
    archive.file_with(records::Kind::circuit_criteria, file_criteria);
}

}  // namespace railward::gateway
