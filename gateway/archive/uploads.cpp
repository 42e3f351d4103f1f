#include "gateway/archive/uploads.hpp"

#include "common/base/error.hpp"
#include "common/base/hex_id.hpp"
#include "common/log/log.hpp"

namespace railward::gateway {
namespace {

using records::Kind;

bool may_send(Role role, Kind kind) {
    if (kind == Kind::alarm || kind == Kind::unit_started) {
        return true;
    }
    return role == (kind == Kind::trip_block ? Role::train : Role::trackside);
}

const Filer& filer_for(Role role, Kind kind, const Filers& filers) {
    const auto found = filers.find(kind);
    if (found == filers.end()) {
        refuse("this gateway knows no records of kind {}", slot(kind));
    }
    if (!may_send(role, kind)) {
        refuse("a {} unit may not send {} records", name_of(role), name_of(kind));
    }
    return found->second;
}

// A record that cannot be filed must neither be lost nor hold up those behind it.
void file_record(store::Database& database, Role role, const Origin& origin, const records::Record& record,
                 const Filers& filers) {
    try {
        database.savepoint([&] { filer_for(role, record.kind, filers)(database, origin, record); });
    } catch (const store::DiskError&) {
        throw;
    } catch (const std::exception& error) {
        log::warning("record {} from {} is kept unfiled: {}", origin.number, origin.unit, error.what());
        database.run("INSERT INTO unfiled_records VALUES (?, ?, ?, ?, ?, ?, ?)",
                     {origin.unit, hex_id(origin.stream), origin.number, slot(record.kind), record.at_ms,
                      error.what(), ByteView{record.payload}});
    }
}

std::uint64_t count_of(const store::Database& database, const std::string& unit, const std::string& stream) {
    store::Statement row =
        database.query("SELECT records FROM streams WHERE unit = ? AND stream = ?", {unit, stream});
    return row.next() ? row.integer(0) : 0;
}

}  // namespace

std::uint64_t file_batch(store::Database& database, const Uploader& from, const upload::Batch& batch,
                         const Filers& filers) {
    const std::string stream = hex_id(batch.stream);
    std::uint64_t count = count_of(database, from.unit, stream);
    if (batch.first > count + 1) {
        if (!batch.is_oldest) {
            return count;
        }
        database.run("INSERT INTO lost_records VALUES (?, ?, ?, ?, ?)",
                     {from.unit, stream, count + 1, batch.first - 1, from.received_ms});
        count = batch.first - 1;
    }
    while (count + 1 - batch.first < batch.records.size()) {
        ++count;
        file_record(database, from.role, {from.unit, batch.stream, count, from.received_ms},
                    batch.records[count - batch.first], filers);
    }
    database.run("REPLACE INTO streams VALUES (?, ?, ?)", {from.unit, stream, count});
    return count;
}

}  // namespace railward::gateway
