#include "common/store/database.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>

#include <cerrno>
#include <cstring>

#include "common/base/error.hpp"

namespace railward::store {
namespace {

constexpr int busy_patience_ms = 1000;
constexpr std::size_t most_prepared = 256;

Descriptor claim(const std::filesystem::path& file) {
    std::error_code shows_when_opening;
    create_directories(file.parent_path(), shows_when_opening);
    Descriptor lock{open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)};
    if (!lock.is_open()) {
        refuse("{}: cannot be written ({}); check the folder and the space on its disk", file.string(),
               std::strerror(errno));
    }
    if (flock(lock.number(), LOCK_EX | LOCK_NB) != 0) {
        refuse("{}: another program is writing it; stop that one, or choose another file", file.string());
    }
    return lock;
}

}  // namespace

void Database::Close::operator()(sqlite3* connection) const {
    sqlite3_close_v2(connection);
}

Database::Database(const std::filesystem::path& file, const Format& format, Access access)
    : writers_lock_(access == Access::write ? claim(file) : Descriptor{}) {
    sqlite3* opened = nullptr;
    // Absolute, or SQLite would take a name such as ":memory:" for an instruction.
    const int result =
        sqlite3_open_v2(absolute(file).c_str(), &opened,
                        access == Access::write ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, nullptr);
    connection_.reset(opened);
    if (result != SQLITE_OK) {
        refuse("{}: cannot be read ({}); check the path", file.string(),
               std::strerror(sqlite3_system_errno(opened)));
    }
    sqlite3_busy_timeout(opened, busy_patience_ms);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    const std::size_t version = checked_version(file, format, access);
    if (access == Access::write) {
        sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
        migrate(format, version);
        run_script("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
    }
}

// Leaves one plain file that can be copied, or read from a read-only disk. While a reader has it open that is
// not possible, and the checkpoint alone makes the file whole.
Database::~Database() {
    if (writers_lock_.is_open()) {
        sqlite3_exec(connection_.get(), "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = DELETE",
                     nullptr, nullptr, nullptr);
    }
}

std::size_t Database::checked_version(const std::filesystem::path& file, const Format& format,
                                      Access access) const {
    const std::int64_t version = pragma("user_version");
    const std::int64_t application = pragma("application_id");
    if (access == Access::write && version == 0 && application == 0 && pragma("schema_version") == 0) {
        return 0;
    }
    if (application != format.application_id || version < 1) {
        refuse("{}: is not a Railward {}; check the path", file.string(), format.name);
    }
    if (std::cmp_greater(version, format.migrations.size())) {
        refuse("{}: has format version {}, and this program knows only up to {}; use a newer Railward",
               file.string(), version, format.migrations.size());
    }
    return version;
}

void Database::migrate(const Format& format, std::size_t version) {
    if (version == format.migrations.size()) {
        return;
    }
    transaction([&] {
        for (const EmbeddedFile& migration : format.migrations.subspan(version)) {
            run_script(std::string{migration.content});
        }
        run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", format.application_id,
                               format.migrations.size()));
    });
}

std::int64_t Database::pragma(std::string_view name) const {
    Statement row = query(fmt::format("PRAGMA {}", name));
    return row.next() ? row.integer(0) : 0;
}

void Database::run_script(const std::string& sql) {
    if (sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
        refuse_for_last_error(connection_.get());
    }
}

Statement Database::query(std::string_view sql, Parameters parameters) const {
    return {connection_.get(), sql, parameters};
}

void Database::run(std::string_view sql, Parameters parameters) {
    auto found = prepared_.find(sql);
    if (found != prepared_.end()) {
        found->second.again(parameters);
    } else {
        if (prepared_.size() == most_prepared) {
            prepared_.clear();
        }
        found = prepared_.emplace(sql, query(sql, parameters)).first;
    }
    try {
        found->second.next();
        found->second.reset();
    } catch (...) {
        prepared_.erase(found);
        throw;
    }
}

std::int64_t Database::changes() const {
    return sqlite3_changes64(connection_.get());
}

std::int64_t Database::insert(std::string_view sql, Parameters parameters) {
    run(sql, parameters);
    return sqlite3_last_insert_rowid(connection_.get());
}

void Database::transaction(const std::function<void()>& work) {
    run("BEGIN IMMEDIATE");
    try {
        work();
        run("COMMIT");
    } catch (...) {
        // After some errors SQLite has rolled back already, and this fails harmlessly.
        sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
        throw;
    }
}

void Database::savepoint(const std::function<void()>& work) {
    run("SAVEPOINT part");
    try {
        work();
    } catch (const DiskError&) {
        throw;  // SQLite may have ended the whole transaction
    } catch (...) {
        run("ROLLBACK TO part");
        run("RELEASE part");
        throw;
    }
    run("RELEASE part");
}

}  // namespace railward::store
