#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

// Users' text in a table that is opened in a spreadsheet, and perhaps read back.
namespace railward::table {

/// Without it, a spreadsheet takes UTF-8 for a legacy code page.
inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// One row of CSV. An apostrophe goes before whatever a spreadsheet would run as a formula.
std::string csv_row(std::initializer_list<std::string_view> cells);

/// A cell's text without the apostrophes that `csv_row` has added.
std::string unguarded(std::string_view cell);

}  // namespace railward::table
