#include "gateway/archive/alarms.hpp"

#include "common/base/error.hpp"

namespace railward::gateway {

void store_alarm(store::Database& database, std::string_view unit, const records::Alarm& alarm,
                 std::int64_t at_ms) {
    if (!alarm.raised) {
        database.run(
            "UPDATE alarms SET cleared_ms = ? "
            "WHERE unit = ? AND equipment = ? AND subject = ? AND fault = ? AND cleared_ms IS NULL",
            {at_ms, unit, name_of(alarm.equipment), alarm.subject, alarm.fault});
        return;
    }
    database.run(
        "INSERT INTO alarms (unit, equipment, subject, fault, severity, sentence, detail, evidence, "
        "raised_ms) "
        "VALUES (?, ?, ?, ?, ?, ?, nullif(?, ''), nullif(?, x''), ?) "
        "ON CONFLICT (unit, equipment, subject, fault) WHERE cleared_ms IS NULL DO UPDATE SET "
        "severity = excluded.severity, sentence = excluded.sentence, detail = excluded.detail, "
        "evidence = coalesce(excluded.evidence, evidence)",
        {unit, name_of(alarm.equipment), alarm.subject, alarm.fault, name_of(alarm.severity), alarm.sentence,
         alarm.detail, ByteView{alarm.evidence}, at_ms});
}

void file_alarm(store::Database& database, const Origin& origin, const records::Record& record) {
    const std::optional<records::Alarm> alarm = records::decode_alarm(record.payload);
    if (!alarm) {
        refuse("the alarm is malformed, or of a newer format");
    }
    store_alarm(database, origin.unit, *alarm, record.at_ms);
}

// An alarm that is newer than the start was raised by the gateway, while the record was on its way.
void file_unit_start(store::Database& database, const Origin& origin, const records::Record& record) {
    database.run(
        "UPDATE alarms SET cleared_ms = ?1 WHERE unit = ?2 AND cleared_ms IS NULL "
        "AND (equipment <> 'unit' OR raised_ms <= ?1)",
        {record.at_ms, origin.unit});
}

}  // namespace railward::gateway
