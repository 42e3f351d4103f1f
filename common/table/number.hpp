#pragma once

#include <optional>
#include <string_view>

// Numbers as they are written in different countries.
namespace railward::table {

/// The decimal mark that this text can only be read with, if it is a number and proves one.
std::optional<char> proven_decimal_mark(std::string_view text);

/// Whether it is like 1,500 or 1.500, in which the mark may also group thousands.
bool has_doubtful_mark(std::string_view text);

/// The finite number that `text` spells. Thousands may be grouped by the other mark, spaces or apostrophes.
std::optional<double> parse_number(std::string_view text, char decimal_mark);

/// A whole number without the ".0" or ",00" that a spreadsheet gave it. Any other text as it is.
std::string_view without_zero_decimals(std::string_view text);

}  // namespace railward::table
