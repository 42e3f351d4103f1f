#include "trackside/outbox/outbox.hpp"

#include <memory>

#include "common/records/alarm.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> outbox_migrations();
}

namespace railward::trackside {
namespace {

using records::Record;

/// Scans with something to keep: a minute of them, at the very least.
constexpr std::size_t most_waiting = 6000;
/// About what SQLite adds to a record.
constexpr std::size_t row_overhead = 64;
/// At most what a batch adds.
constexpr std::size_t batch_overhead = 16;

std::int64_t in_sql(upload::Stream stream) {
    return static_cast<std::int64_t>(stream);
}

void append(store::Database& database, upload::Stream stream, const Record& record) {
    database.run(
        "INSERT INTO streams (stream, records) VALUES (?, 1) "
        "ON CONFLICT (stream) DO UPDATE SET records = records + 1",
        {in_sql(stream)});
    database.run(
        "INSERT INTO records SELECT ? + (SELECT coalesce(max(bytes_so_far), 0) FROM records), "
        "stream, records, ?, ?, ? FROM streams WHERE stream = ?",
        {record.payload.size() + row_overhead, static_cast<int>(record.kind), record.at_ms,
         ByteView{record.payload}, in_sql(stream)});
}

/// The last record of a stream that the archive lacks stays, because it tells the archive of the loss.
void make_room(store::Database& database, std::size_t capacity) {
    database.run(
        "DELETE FROM records WHERE bytes_so_far < (SELECT max(bytes_so_far) FROM records) - ? AND NOT EXISTS "
        "(SELECT 1 FROM streams WHERE stream = records.stream AND records = number AND archived < number)",
        {capacity});
}

void tell_of_loss(std::size_t lost, std::vector<Record>& records) {
    records::Alarm alarm{records::Equipment::unit,
                         "records",
                         "lost",
                         true,
                         records::Severity::warning,
                         fmt::format("{} records were lost, because the unit's disk was full, failing or "
                                     "too slow. Check the disk.",
                                     lost)};
    const std::int64_t at_ms = records.front().at_ms;
    records.push_back(to_record(alarm, at_ms));
    alarm.raised = false;
    records.push_back(to_record(alarm, at_ms));
}

}  // namespace

store::Format outbox_format() {
    return {"outbox", 0x52574F42 /* RWOB */, embedded::outbox_migrations()};
}

Outbox::Outbox(const std::filesystem::path& file, upload::Stream stream, std::size_t capacity)
    : file_(file), stream_(stream), capacity_(capacity), writer_(file, outbox_format(), most_waiting) {}

void Outbox::keep(std::vector<Record> records) {
    const std::size_t given = records.size();
    // One that no batch can hold would stop the upload for ever.
    std::erase_if(records,
                  [](const Record& record) { return record.payload.size() > records::largest_payload; });
    const std::size_t fitting = records.size();
    lost_ += given - fitting;
    if (fitting == 0) {
        return;
    }
    if (lost_ > 0) {
        tell_of_loss(lost_, records);
    }
    const bool accepted = writer_.offer([this, records = std::move(records)](store::Database& database) {
        for (const Record& record : records) {
            append(database, stream_, record);
        }
        make_room(database, capacity_);
    });
    lost_ = accepted ? 0 : lost_ + fitting;
}

std::optional<upload::Batch> Outbox::waiting(std::size_t room) {
    if (!reader_) {
        reader_.emplace(file_, outbox_format(), store::Access::read);
    }
    store::Statement streams =
        reader_->query("SELECT stream, archived FROM streams WHERE archived < records ORDER BY id");
    while (streams.next()) {
        const auto stream = static_cast<upload::Stream>(streams.integer(0));
        const auto known = confirmed_.find(stream);
        if (auto batch =
                batch_after(stream, known != confirmed_.end() ? known->second : streams.integer(1), room)) {
            return batch;
        }
    }
    return std::nullopt;
}

std::optional<upload::Batch> Outbox::batch_after(upload::Stream stream, std::uint64_t count,
                                                 std::size_t room) const {
    store::Statement rows = reader_->query(
        "SELECT number, kind, at_ms, payload, number = (SELECT min(number) FROM records WHERE stream = ?1) "
        "FROM records WHERE stream = ?1 AND number > ?2 ORDER BY number",
        {in_sql(stream), count});
    if (!rows.next()) {
        return std::nullopt;
    }
    upload::Batch batch{stream, static_cast<std::uint64_t>(rows.integer(0)), {}, rows.integer(4) != 0};
    std::size_t filled = 0;
    do {
        Record record{static_cast<records::Kind>(rows.integer(1)), rows.integer(2), rows.bytes(3)};
        filled += record.payload.size() + batch_overhead;
        // Nothing of a batch is filed until all has arrived, so a large record would hold up those before it.
        if (filled > room && !batch.records.empty()) {
            break;
        }
        batch.records.push_back(std::move(record));
    } while (filled < room && rows.next());
    return batch;
}

void Outbox::archived(upload::Stream stream, std::uint64_t count) {
    confirmed_[stream] = count;
    // If this is lost, the archive is only offered some records twice.
    writer_.offer([stream, count](store::Database& database) {
        database.run("UPDATE streams SET archived = ? WHERE stream = ?", {count, in_sql(stream)});
    });
}

}  // namespace railward::trackside
