#include "gateway/archive/transit.hpp"

namespace railward::gateway {
namespace {

/// Losses that follow each other so closely are one gap.
constexpr std::int64_t same_gap_ms = 60'000;

struct Numbers {
    std::int64_t first = 1;
    std::int64_t last = 0;

    std::int64_t count() const { return last - first + 1; }
};

// Two look-ups in the index, where counting would read every row.
Numbers numbers_for(const store::Database& database, const std::string& depot) {
    store::Statement row = database.query(
        "SELECT (SELECT min(number) FROM transit WHERE depot = ?1),"
        " (SELECT max(number) FROM transit WHERE depot = ?1)",
        {depot});
    return row.next() && !row.is_null(0) ? Numbers{row.integer(0), row.integer(1)} : Numbers{};
}

void note_loss(store::Database& database, std::int64_t at_ms) {
    database.run(
        "UPDATE gaps SET to_ms = max(to_ms, ?), telegrams = telegrams + 1"
        " WHERE id = (SELECT max(id) FROM gaps) AND to_ms >= ?",
        {at_ms, at_ms - same_gap_ms});
    if (database.changes() == 0) {
        database.run("INSERT INTO gaps (from_ms, to_ms, telegrams) VALUES (?, ?, 1)", {at_ms, at_ms});
    }
}

}  // namespace

void put_in_transit(store::Database& database, const std::string& depot, ByteView telegram,
                    std::int64_t received_ms, std::int64_t most) {
    const Numbers waiting = numbers_for(database, depot);
    if (waiting.count() >= most) {
        note_loss(database, received_ms);
    } else {
        database.run("INSERT INTO transit VALUES (?, ?, ?, ?)",
                     {depot, waiting.last + 1, received_ms, telegram});
    }
}

std::map<std::string, std::int64_t> count_in_transit(const store::Database& database) {
    std::map<std::string, std::int64_t> counts;
    store::Statement next = database.query("SELECT min(depot) FROM transit WHERE depot > ?", {""});
    while (next.next() && !next.is_null(0)) {
        const std::string depot = next.text(0);
        counts[depot] = numbers_for(database, depot).count();
        next.again({depot});
    }
    return counts;
}

Consignment oldest_in_transit(const store::Database& database, const std::string& depot, std::size_t room) {
    store::Statement row = database.query(
        "SELECT number, bytes, received_ms FROM transit WHERE depot = ? ORDER BY number", {depot});
    Consignment oldest;
    for (std::size_t size = 0; size < room && row.next(); size += oldest.changes.back().telegram.size()) {
        oldest.last = row.integer(0);
        oldest.changes.push_back({row.bytes(1), row.integer(2)});
    }
    return oldest;
}

// Numbers begin again in an empty queue, so the telegram must match too.
void end_transit(store::Database& database, const std::string& depot, const Consignment& delivered) {
    database.run(
        "DELETE FROM transit WHERE depot = ?1 AND number <= ?2"
        " AND EXISTS (SELECT 1 FROM transit WHERE depot = ?1 AND number = ?2 AND bytes = ?3)",
        {depot, delivered.last, ByteView{delivered.changes.back().telegram}});
}

}  // namespace railward::gateway
