#include "common/table/records.hpp"

#include <algorithm>

#include "common/text/text_file.hpp"

namespace railward::table {

Record Records::next() {
    Record record{line_};
    if (rest_.starts_with("# ") || rest_.starts_with("#\n")) {
        take_until('\n');
    }
    std::size_t column = 0;
    for (bool more = true; more; ++column) {
        if (std::string cell = take_cell(record); !cell.empty() && column < most_columns) {
            record.cells.resize(column);
            record.cells.push_back(std::move(cell));
        } else {
            record.is_too_wide |= !cell.empty();
        }
        more = rest_.starts_with(delimiter_);
        rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    ++line_;
    // A spreadsheet puts quotes around a comment that holds the delimiter.
    if (record.cells.size() == 1 && record.cells.front().starts_with("# ")) {
        record.cells.clear();
    }
    return record;
}

std::string Records::take_cell(Record& record) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    if (!rest_.starts_with('"')) {
        return std::string{trimmed(take_until(delimiter_))};
    }
    std::string cell = take_quoted(record);
    cell += take_until(delimiter_);
    return std::string{trimmed(cell)};
}

std::string Records::take_quoted(Record& record) {
    std::string cell;
    while (rest_.starts_with('"')) {
        const std::size_t closing = rest_.find('"', 1);
        if (closing == std::string_view::npos) {
            record.has_open_quote = true;
            rest_ = {};
            break;
        }
        cell += rest_.substr(1, closing - 1);
        rest_.remove_prefix(closing + 1);
        if (rest_.starts_with('"')) {
            cell += '"';
        }
    }
    line_ += std::ranges::count(cell, '\n');
    return cell;
}

std::string_view Records::take_until(char stop) {
    const auto* const end = std::ranges::find_if(rest_, [stop](char c) { return c == stop || c == '\n'; });
    const std::string_view taken{rest_.begin(), end};
    rest_.remove_prefix(taken.size());
    return taken;
}

}  // namespace railward::table
