#include "common/trip/audit.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/trip/tables.hpp"

namespace railward::trip {
namespace {

using store::Statement;

/// Whether a column holds exactly one value.
struct Holds {
    const Statement& row;
    int column;

    bool operator()(std::monostate /*none*/) const { return row.is_null(column); }
    bool operator()(std::int64_t number) const {
        return (*this)(static_cast<double>(number)) && row.integer(column) == number;
    }
    bool operator()(double number) const { return !row.is_null(column) && row.number(column) == number; }
    bool operator()(std::string_view text) const { return !row.is_null(column) && row.text(column) == text; }
    bool operator()(ByteView bytes) const { return std::ranges::equal(row.bytes(column), bytes); }
};

std::string_view column_name(const Table& table, int place) {
    std::string_view rest = table.columns;
    for (; place > 0; --place) {
        rest.remove_prefix(rest.find(' ') + 1);
    }
    return rest.substr(0, rest.find(','));
}

/// Goes down one table beside the records that made it.
class Cursor {
public:
    Cursor(const store::Database& database, const Table& table) : database_(&database), table_(&table) {
        try {
            rows_.emplace(
                database.query(fmt::format("SELECT id, {} FROM {} ORDER BY id", table.columns, table.name)));
        } catch (const InputError& /*dropped_or_altered*/) {
            rows_.reset();
        }
    }

    const Table& table() const { return *table_; }
    std::int64_t id() const { return id_; }

    /// What is wrong with the next row, as the end of a sentence about its record.
    std::optional<Fault> expect(store::Parameters values) {
        ++id_;
        const bool has_row = rows_ && rows_->next();
        if (has_row && rows_->integer(0) < id_) {
            return Fault{
                Damage::added, 0,
                fmt::format("follows row {} of {}, which was added", rows_->integer(0), table_->name)};
        }
        const std::string place = fmt::format("row {} of {}", id_, table_->name);
        const bool is_there = has_row && rows_->integer(0) == id_;
        const auto changed = is_there ? first_difference(values) : std::nullopt;
        if (is_there && !changed) {
            return std::nullopt;
        }
        if (const auto other = elsewhere(values)) {
            return Fault{Damage::reordered, 0, fmt::format("was moved from {} to row {}", place, *other)};
        }
        return is_there ? Fault{Damage::changed, 0, fmt::format("was changed: {} in {}", *changed, place)}
                        : Fault{Damage::removed, 0, fmt::format("was removed: {} is missing", place)};
    }

    std::optional<std::int64_t> surplus_row() {
        return rows_ && rows_->next() ? std::optional{rows_->integer(0)} : std::nullopt;
    }

private:
    std::optional<std::string_view> first_difference(store::Parameters values) const {
        int column = 0;
        for (const store::Parameter& value : values) {
            if (!std::visit(Holds{*rows_, ++column}, value.value)) {
                return column_name(*table_, column - 1);
            }
        }
        return std::nullopt;
    }

    std::optional<std::int64_t> elsewhere(store::Parameters values) const {
        if (!rows_) {
            return std::nullopt;
        }
        Statement same =
            database_->query(fmt::format("SELECT id FROM {} WHERE id > {} AND ({}) IS ({})", table_->name,
                                         id_, table_->columns, placeholders(values.size())),
                             values);
        return same.next() ? std::optional{same.integer(0)} : std::nullopt;
    }

    const store::Database* database_;
    const Table* table_;
    std::optional<Statement> rows_;
    std::int64_t id_ = 0;
};

class Audit {
public:
    explicit Audit(const store::Database& database)
        : database_(&database), block_ids_(database.query("SELECT id FROM blocks ORDER BY id")) {
        for (const Table& table : readable_tables()) {
            cursors_.emplace_back(database, table);
        }
    }

    std::optional<Fault> check(const Block& block) {
        if (!block_ids_.next() || std::cmp_not_equal(block_ids_.integer(0), block.number)) {
            return Fault{Damage::reordered, block.first_record,
                         fmt::format("block {}, which begins with record {}, was given another id",
                                     block.number, block.first_record)};
        }
        std::optional<Fault> first;
        duration_ms_ =
            make_rows(block, [&](std::size_t record, const Table& table, store::Parameters values) {
                Cursor& cursor = cursors_[&table - readable_tables().data()];
                if (auto fault = first ? std::nullopt : cursor.expect(values)) {
                    first = std::move(fault);
                    first->record = block.first_record + record;
                    first->sentence.insert(0, describe_record(first->record, block.records[record]) + ' ');
                }
                return cursor.id();
            });
        records_ = block.first_record + block.records.size() - 1;
        return first;
    }

    std::optional<Fault> check_end() {
        for (Cursor& cursor : cursors_) {
            if (const auto row = cursor.surplus_row()) {
                return surplus(fmt::format("row {} of {}", *row, cursor.table().name));
            }
        }
        Statement stated = database_->query("SELECT duration_ms FROM trip");
        if (!stated.next() || std::visit(Holds{stated, 0}, store::Parameter{duration_ms_}.value)) {
            return std::nullopt;
        }
        if (!duration_ms_) {
            return surplus("duration_ms in trip");
        }
        return Fault{Damage::changed, records_,
                     fmt::format("record {} (end) was changed: duration_ms in row 1 of trip", records_)};
    }

private:
    Fault surplus(const std::string& what) const {
        if (duration_ms_) {
            return {Damage::added, records_ + 1,
                    fmt::format("{} was added after the trip's end, record {}", what, records_)};
        }
        return {Damage::removed, records_ + 1,
                fmt::format("the signed records are cut off before record {}, and none of them stands for {}",
                            records_ + 1, what)};
    }

    const store::Database* database_;
    Statement block_ids_;
    std::vector<Cursor> cursors_;
    std::uint64_t records_ = 0;
    std::optional<std::int64_t> duration_ms_;
};

}  // namespace

std::optional<Fault> audit_tables(const store::Database& database, std::span<const Bytes> proven, bool all) {
    Audit audit{database};
    for (const Bytes& block : proven) {
        if (auto fault = audit.check(split_block(block))) {
            return fault;
        }
    }
    return all ? audit.check_end() : std::nullopt;
}

}  // namespace railward::trip
