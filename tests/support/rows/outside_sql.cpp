#include "tests/support/rows/outside_sql.hpp"

#include <sqlite3.h>

#include <stdexcept>

namespace railward::test {

OutsideSql::OutsideSql(const std::filesystem::path& file) : connection_(nullptr, sqlite3_close) {
    sqlite3* opened = nullptr;
    sqlite3_open(file.c_str(), &opened);
    connection_.reset(opened);
    sqlite3_busy_timeout(opened, 30'000);
}

std::vector<std::string> OutsideSql::operator()(const std::string& sql) const {
    std::vector<std::string> rows;
    const auto add_row = [](void* into, int count, char** values, char** /*names*/) {
        std::string& row = static_cast<std::vector<std::string>*>(into)->emplace_back();
        for (int column = 0; column < count; ++column) {
            row.append(column == 0 ? "" : "|").append(values[column] ? values[column] : "-");
        }
        return 0;
    };
    if (sqlite3_exec(connection_.get(), sql.c_str(), add_row, &rows, nullptr) != SQLITE_OK) {
        throw std::runtime_error{sqlite3_errmsg(connection_.get())};
    }
    return rows;
}

}  // namespace railward::test
