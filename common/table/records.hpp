#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace railward::table {

struct Record {
    std::size_t line = 0;
    std::vector<std::string> cells;  ///< trimmed, and without empty ones at the end
    bool has_open_quote = false;
    bool is_too_wide = false;  ///< cells past `Records::most_columns` are left out
};

/// Splits delimited text into records, with quoting as in RFC 4180.
class Records {
public:
    static constexpr std::size_t most_columns = 16384;

    Records(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

    bool at_end() const { return rest_.empty(); }
    /// A comment gives a record with no cells.
    Record next();

private:
    std::string take_cell(Record& record);
    std::string take_quoted(Record& record);
    std::string_view take_until(char stop);

    std::string_view rest_;
    char delimiter_;
    std::size_t line_ = 1;
};

}  // namespace railward::table
