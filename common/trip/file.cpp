#include "common/trip/file.hpp"

#include <unistd.h>

#include "common/base/error.hpp"
#include "common/trip/audit.hpp"
#include "common/trip/salvage.hpp"
#include "common/trip/tables.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> trip_migrations();
}

namespace railward::trip {
namespace {

using Path = std::filesystem::path;

/// A view, a virtual table or a computed column could keep its reader busy without end. One that is absent
/// passes.
void require_plain(const store::Database& database, std::string_view table) {
    bool is_plain =
        !database
             .query(
                 "SELECT 1 FROM sqlite_schema WHERE CAST(name AS TEXT) LIKE ?"
                 " AND type NOT IN ('index', 'trigger') AND CAST(sql AS TEXT) NOT LIKE 'CREATE TABLE %'",
                 {table})
             .next();
    if (is_plain) {
        constexpr int hidden = 6;
        store::Statement column = database.query(fmt::format("PRAGMA table_xinfo({})", table));
        while (is_plain && column.next()) {
            is_plain = column.integer(hidden) == 0;
        }
    }
    if (!is_plain) {
        store::Statement opened = database.query("PRAGMA database_list");
        opened.next();
        refuse("{}: {} is not a plain table of stored columns, as a unit writes it; bring another copy",
               opened.text(2), table);
    }
}

/// A file as it is at one moment, although a unit may be writing it.
class Snapshot {
public:
    explicit Snapshot(const Path& file) : database_(file, file_format(), store::Access::read) {
        database_.run("BEGIN");
        const bool with_blocks = has_blocks(database_);
        for (const Table& table : readable_tables()) {
            // In a log of version 1 that name is free for its user.
            if (with_blocks || table.name != "settings") {
                require_plain(database_, table.name);
            }
        }
    }

    const store::Database& database() const { return database_; }

    std::vector<Bytes> blocks() const {
        if (has_blocks(database_)) {
            std::vector<Bytes> blocks;
            for (store::Statement row = database_.query("SELECT bytes FROM blocks ORDER BY id");
                 row.next();) {
                blocks.push_back(row.bytes(0));
            }
            return blocks;
        }
        const Contents contents = read_unsigned_tables(database_);
        return contents.header ? to_blocks(contents) : std::vector<Bytes>{};
    }

    bool claims_a_key() const {
        return database_.query("SELECT 1 FROM pragma_table_info('trip') WHERE name = 'key'").next() &&
               database_.query("SELECT 1 FROM trip WHERE key IS NOT NULL").next();
    }

private:
    store::Database database_;
};

}  // namespace

store::Format file_format() {
    return {"trip log", 0x52575452 /* RWTR */, embedded::trip_migrations()};
}

bool has_blocks(const store::Database& database) {
    require_plain(database, "blocks");
    return database.query("SELECT 1 FROM sqlite_schema WHERE name = 'blocks'").next() &&
           database.query("SELECT 1 FROM blocks").next();
}

std::vector<Bytes> read_file_blocks(const Path& file) {
    return Snapshot{file}.blocks();
}

Contents read_file_contents(const Path& file) {
    Contents contents = read_blocks(read_file_blocks(file));
    if (!contents.header) {
        refuse("{}: lacks the record that says whose trip it is; `railward trip verify` tells more",
               file.string());
    }
    return contents;
}

void append_block(store::Database& database, ByteView block) {
    database.run("INSERT INTO blocks (id, bytes) SELECT coalesce(max(id) + 1, 0), ? FROM blocks", {block});
    append_rows(database, block);
}

void append_rows(store::Database& database, ByteView block) {
    // A broken trip may have a second header, and must be stored nevertheless.
    const auto insert = [&](std::size_t /*record*/, const Table& table, store::Parameters values) {
        return database.insert(fmt::format("INSERT OR IGNORE INTO {} ({}) VALUES ({})", table.name,
                                           table.columns, placeholders(values.size())),
                               values);
    };
    if (const auto duration_ms = make_rows(split_block(block), insert)) {
        database.run("UPDATE trip SET duration_ms = ?", {duration_ms});
    }
}

void write_trip_file(const Path& file, std::span<const Bytes> blocks) {
    std::error_code ignored;
    if (exists(file, ignored)) {
        refuse("{}: exists, and a trip log is never replaced; choose another name", file.string());
    }
    const Path draft = fmt::format("{}.{}.part", file.string(), getpid());
    try {
        {
            store::Database database{draft, file_format(), store::Access::write};
            database.transaction([&] {
                for (const Bytes& block : blocks) {
                    append_block(database, block);
                }
            });
        }
        if (exists(Path{draft.string() + "-wal"})) {
            refuse("{}: could not be written whole; check the space on its disk", file.string());
        }
        rename(draft, file);
    } catch (...) {
        for (const char* ending : {"", "-wal", "-shm"}) {
            std::filesystem::remove(draft.string() + ending, ignored);
        }
        throw;
    }
}

Verification verify_file(const Path& file, std::optional<PublicKey> trusted) {
    ChainChecker chain{trusted};
    if (auto rescued = salvage_blocks(file)) {
        chain.add_all(*rescued);
        // Even with its last block, it lacks part of its tables.
        return {std::min(chain.integrity(), Integrity::cut_off), chain.fault(),
                chain.key() ? chain.link().records : 0, std::move(*rescued), true};
    }
    const Snapshot snapshot{file};
    Verification found{.blocks = snapshot.blocks()};
    if (!has_blocks(snapshot.database())) {
        if (snapshot.claims_a_key()) {
            found.fault = {Damage::removed, 1, "record 1 is missing, and so is every signed block"};
        } else {
            found.integrity = found.blocks.empty() ? Integrity::cut_off : Integrity::not_signed;
        }
        return found;
    }
    chain.add_all(found.blocks);
    found.fault =
        audit_tables(snapshot.database(), std::span{found.blocks}.first(chain.link().blocks), !chain.fault());
    if (!found.fault) {
        found.fault = chain.fault();
    }
    found.integrity = found.fault ? Integrity::broken : chain.integrity();
    if (chain.key()) {
        found.records = std::min(chain.link().records, found.fault ? found.fault->record - 1 : UINT64_MAX);
    }
    return found;
}

}  // namespace railward::trip
