#include "common/table/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace railward::table {
namespace {

using namespace std::string_view_literals;

/// Takes the sign off, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
    for (const std::string_view sign :
         {"-"sv, "\u2212"sv, "\u2013"sv, "\u2012"sv, "\u2011"sv, "\u2010"sv, "+"sv}) {
        if (text.starts_with(sign)) {
            text.remove_prefix(sign.size());
            return sign != "+";
        }
    }
    return false;
}

std::size_t leading_digits(std::string_view text) {
    return std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; }) - text.begin();
}

/// Takes a separator off if exactly three digits follow it.
bool take_group_separator(std::string_view& text, char decimal_mark) {
    const std::array separators{
        decimal_mark == '.' ? ","sv : "."sv, " "sv, "'"sv, "\u00A0"sv, "\u202F"sv, "\u2009"sv, "\u2019"sv};
    for (const std::string_view separator : separators) {
        if (text.starts_with(separator) && leading_digits(text.substr(separator.size())) == 3) {
            text.remove_prefix(separator.size());
            return true;
        }
    }
    return false;
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
    const bool negative = take_sign(text);
    const std::size_t first_group = leading_digits(text);
    const bool may_be_grouped = first_group >= 1 && first_group <= 3 && text.front() != '0';
    std::string plain{text.substr(0, first_group)};
    text.remove_prefix(first_group);
    while (may_be_grouped && take_group_separator(text, decimal_mark)) {
        plain += text.substr(0, 3);
        text.remove_prefix(3);
    }
    if (text.starts_with(decimal_mark)) {
        plain += '.';
        text.remove_prefix(1);
    } else if (plain.empty() || text.starts_with('.')) {
        return std::nullopt;
    }
    plain += text;
    double value = 0;
    const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
    if (error != std::errc{} || end != plain.data() + plain.size() || !std::isfinite(value)) {
        return std::nullopt;
    }
    return negative ? -value : value;
}

bool has_doubtful_mark(std::string_view text) {
    take_sign(text);
    const std::size_t whole = leading_digits(text);
    return whole >= 1 && whole <= 3 && text.front() != '0' && text.size() == whole + 4 &&
           (text[whole] == '.' || text[whole] == ',') && leading_digits(text.substr(whole + 1)) == 3;
}

std::string_view without_zero_decimals(std::string_view text) {
    const std::string_view whole = text.substr(0, leading_digits(text));
    constexpr std::array endings{".0"sv, ",0"sv, ".00"sv, ",00"sv};
    return !whole.empty() && std::ranges::count(endings, text.substr(whole.size())) > 0 ? whole : text;
}

std::optional<char> proven_decimal_mark(std::string_view text) {
    if (text.find_first_of(".,") == std::string_view::npos) {
        return std::nullopt;
    }
    const bool with_point = parse_number(text, '.').has_value();
    if (with_point == parse_number(text, ',').has_value()) {
        return std::nullopt;
    }
    return with_point ? '.' : ',';
}

}  // namespace railward::table
