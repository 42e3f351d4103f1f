#include "tools/cluster_demo/reckoning.hpp"

#include <fmt/core.h>

#include <map>
#include <sstream>

#include "common/base/files.hpp"
#include "common/records/alarm.hpp"
#include "common/records/relay_events.hpp"
#include "gateway/archive/archive.hpp"
#include "locomotive/recorder/trip_reader.hpp"
#include "trackside/outbox/outbox.hpp"

namespace railward::demo {
namespace {

using Texts = std::vector<std::string>;

Texts texts_of(store::Statement rows) {
    Texts texts;
    while (rows.next()) {
        texts.push_back(rows.text(0));
    }
    return texts;
}

Count count_relay_events(const store::Database& outbox, const store::Database& archive) {
    Texts written;
    store::Statement row = outbox.query("SELECT payload FROM records WHERE kind = ?",
                                        {static_cast<int>(records::Kind::relay_events)});
    while (row.next()) {
        const records::RelayEvents batch = records::decode_relay_events(row.bytes(0)).value();
        for (const records::RelayEvent& event : batch.events) {
            written.push_back(fmt::format("{} {} {} {}", event.variable, static_cast<int>(event.witness),
                                          event.at_ms, static_cast<int>(event.state)));
        }
    }
    return compare(written, texts_of(archive.query("SELECT format('%s %d %d %d', name, witness, at_ms, state)"
                                                   " FROM relay_events JOIN relays ON id = relay")));
}

Count count_alarms(const store::Database& outbox, const store::Database& archive) {
    return compare(texts_of(outbox.query("SELECT at_ms FROM records WHERE kind = ?",
                                         {static_cast<int>(records::Kind::alarm)})),
                   texts_of(archive.query(
                       "WITH a AS (SELECT * FROM alarms WHERE equipment != 'unit') SELECT raised_ms FROM a"
                       " UNION ALL SELECT cleared_ms FROM a WHERE cleared_ms IS NOT NULL")));
}

Count count_aspects(const Books& books, const store::Database& archive) {
    // A unit begins with Stop, and logs each change from that.
    Texts written{"stop"};
    const std::string opening = fmt::format("signal {}: ", books.signal);
    std::istringstream log{read_file(books.trackside_log, 64 * mebibyte)};
    for (std::string line; std::getline(log, line);) {
        if (const std::size_t at = line.find(opening); at != std::string::npos) {
            written.push_back(line.substr(at + opening.size()));
        }
    }
    return compare(written, texts_of(archive.query("SELECT aspect FROM signal_changes WHERE signal = ?",
                                                   {books.signal})));
}

}  // namespace

Count compare(const Texts& written, const Texts& archived) {
    std::map<std::string_view, std::int64_t> balance;
    for (const std::string& record : written) {
        --balance[record];
    }
    for (const std::string& record : archived) {
        ++balance[record];
    }
    Count count{written.size()};
    for (const auto& [record, surplus] : balance) {
        (surplus < 0 ? count.lost : count.doubled) += std::abs(surplus);
    }
    return count;
}

std::size_t count_trip_blocks(const Books& books) {
    return texts_of(recorder::TripReader{books.trip_log}.database().query("SELECT id FROM blocks")).size();
}

Reckoning reckon(const Books& books, std::size_t trip_blocks) {
    const store::Database archive{books.archive, gateway::archive_format(), store::Access::read};
    const store::Database outbox{books.outbox, trackside::outbox_format(), store::Access::read};
    const recorder::TripReader trip{books.trip_log};
    return {
        compare(
            texts_of(trip.database().query("SELECT hex(bytes) FROM blocks WHERE id < ?", {trip_blocks})),
            texts_of(archive.query("SELECT hex(bytes) FROM trip_blocks WHERE position < ?", {trip_blocks}))),
        count_relay_events(outbox, archive), count_alarms(outbox, archive), count_aspects(books, archive)};
}

}  // namespace railward::demo
