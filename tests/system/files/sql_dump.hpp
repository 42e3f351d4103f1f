#pragma once

#include <sqlite3.h>

#include <filesystem>
#include <string>

namespace railward::test {

/// A line for each row, or SQLite's complaint.
inline std::string sql_dump(const std::filesystem::path& file, const std::string& query) {
    sqlite3* database = nullptr;
    sqlite3_open_v2(file.c_str(), &database, SQLITE_OPEN_READWRITE, nullptr);
    std::string rows;
    const auto add_row = [](void* into, int count, char** values, char** /*names*/) {
        for (int i = 0; i < count; ++i) {
            static_cast<std::string*>(into)
                ->append(values[i] ? values[i] : "")
                .append(i + 1 < count ? "|" : "\n");
        }
        return 0;
    };
    if (sqlite3_exec(database, query.c_str(), add_row, &rows, nullptr) != SQLITE_OK) {
        rows += sqlite3_errmsg(database);
    }
    sqlite3_close(database);
    return rows;
}

}  // namespace railward::test
