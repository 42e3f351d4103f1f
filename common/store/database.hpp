#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string_view>

#include "common/base/descriptor.hpp"
#include "common/base/embedded.hpp"
#include "common/store/statement.hpp"

namespace railward::store {

/// One kind of database file.
struct Format {
    std::string_view name;  ///< for messages, such as "trip log"
    std::int32_t application_id = 0;
    /// In order. A file's version is the number of them that it has been through.
    std::span<const EmbeddedFile> migrations;
};

enum class Access : std::uint8_t { read, write };

/// A SQLite connection for one thread at a time. Whatever fails throws an `InputError` that names the file.
class Database {
public:
    /// Refuses a file of another kind or of a newer version, and leaves it untouched. For writing, it makes
    /// the file and its folder or brings an older file up to date; and it refuses a second writer, because
    /// SQLite 3.40 can lose data when two connections checkpoint.
    Database(const std::filesystem::path& file, const Format& format, Access access);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    Statement query(std::string_view sql, Parameters parameters = {}) const;
    /// The statement is kept prepared for the next time.
    void run(std::string_view sql, Parameters parameters = {});
    /// Returns the new row's id.
    std::int64_t insert(std::string_view sql, Parameters parameters);
    /// How many rows the last insert, update or delete has changed.
    std::int64_t changes() const;

    /// All of `work` is on the disk when this returns, and none of it when this throws.
    void transaction(const std::function<void()>& work);
    /// Within a transaction: if `work` throws, what it did is undone and the transaction can go on.
    void savepoint(const std::function<void()>& work);

private:
    struct Close {
        void operator()(sqlite3* connection) const;
    };

    std::int64_t pragma(std::string_view name) const;
    void run_script(const std::string& sql);
    std::size_t checked_version(const std::filesystem::path& file, const Format& format, Access access) const;
    void migrate(const Format& format, std::size_t version);

    // Closing any descriptor of a file drops SQLite's own locks on it, so this one must outlast the
    // connection.
    Descriptor writers_lock_;
    std::unique_ptr<sqlite3, Close> connection_;
    std::map<std::string, Statement, std::less<>> prepared_;
};

}  // namespace railward::store
