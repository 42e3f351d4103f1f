#include "common/table/cell_text.hpp"

namespace railward::table {
namespace {

/// Where the list separator is the semicolon, a cell also begins after each of those and after a line end.
bool may_begin_cell(std::string_view text, std::size_t at) {
    return at == 0 || std::string_view{";\t\r\n"}.find(text[at - 1]) != std::string_view::npos;
}

// Spaces and quotes may stand before a formula, and the guard must be told from the text's own apostrophe.
bool needs_guard(char letter) {
    return std::string_view{"=+-@ \"'"}.find(letter) != std::string_view::npos;
}

std::string as_cell(std::string_view text) {
    std::string cell;
    for (std::size_t i = 0; i < text.size(); ++i) {
        cell.append(may_begin_cell(text, i) && needs_guard(text[i]) ? 1 : 0, '\'');
        cell.append(text[i] == '"' ? 2 : 1, text[i]);
    }
    return text.find_first_of(",;\"\t\r\n#") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace

std::string csv_row(std::initializer_list<std::string_view> cells) {
    std::string row;
    for (const std::string_view& cell : cells) {
        row += &cell == cells.begin() ? "" : ",";
        row += as_cell(cell);
    }
    return row + "\r\n";
}

std::string unguarded(std::string_view cell) {
    std::string text;
    for (std::size_t i = 0; i < cell.size(); ++i) {
        const bool is_guard =
            cell[i] == '\'' && may_begin_cell(cell, i) && i + 1 < cell.size() && needs_guard(cell[i + 1]);
        text.append(is_guard ? 0 : 1, cell[i]);
    }
    return text;
}

}  // namespace railward::table
