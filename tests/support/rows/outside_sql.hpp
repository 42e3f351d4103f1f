#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

struct sqlite3;

namespace railward::test {

/// Uses a database as a user's own SQLite tool would, with none of the code under test.
class OutsideSql {
public:
    explicit OutsideSql(const std::filesystem::path& file);

    /// Each row as its columns joined by "|", with null as "-". Throws on an error.
    std::vector<std::string> operator()(const std::string& sql) const;

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

}  // namespace railward::test
