#include "trackside/ladder/tokens.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "common/text/letters.hpp"
#include "common/text/plain_number.hpp"

namespace railward::ladder {
namespace {

constexpr std::size_t longest_word = 200;
constexpr double longest_time_ms = 1e15;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_in_word(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' || c == '#' || c == '%';
}

std::optional<std::int64_t> whole_number(std::string_view digits, int base) {
    digits.remove_prefix(digits.starts_with('+') ? 1 : 0);
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
    return error == std::errc{} && end == digits.end() ? std::optional{value} : std::nullopt;
}

/// "1m30s" or "2.5s", in lower case.
std::optional<std::int64_t> milliseconds(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, double>, 6> units{
        {{"d", 864e5}, {"h", 36e5}, {"m", 6e4}, {"s", 1e3}, {"ms", 1}, {"us", 1e-3}}};
    double total = 0;
    do {
        const std::size_t unit_at = std::min(text.find_first_not_of("0123456789."), text.size());
        const std::size_t unit_end = std::min(text.find_first_of("0123456789", unit_at), text.size());
        const std::optional<double> count = plain_number(text.substr(0, unit_at));
        const auto* unit = std::ranges::find(units, text.substr(unit_at, unit_end - unit_at),
                                             &std::pair<std::string_view, double>::first);
        if (!count || unit == units.end()) {
            return std::nullopt;
        }
        total += *count * unit->second;
        text.remove_prefix(unit_end);
    } while (!text.empty());
    const bool is_whole = std::abs(total - std::round(total)) < 1e-6 && total <= longest_time_ms;
    return is_whole ? std::optional<std::int64_t>{std::llround(total)} : std::nullopt;
}

/// 12, 16#FF, INT#-3, BOOL#1, TRUE or T#1s500ms.
std::optional<std::int64_t> literal_value(std::string_view text, Type& type) {
    const std::size_t hash = text.find('#');
    if (hash == std::string_view::npos) {
        if (text == "true" || text == "false") {
            type = Type::boolean;
            return text == "true" ? 1 : 0;
        }
        return whole_number(text, 10);
    }
    const std::string_view prefix = text.substr(0, hash);
    const std::string_view body = text.substr(hash + 1);
    if (prefix == "t" || prefix == "time") {
        type = Type::time;
        return milliseconds(body);
    }
    if (prefix == "2" || prefix == "8" || prefix == "16") {
        return whole_number(body, static_cast<int>(*whole_number(prefix, 10)));
    }
    const std::optional<std::int64_t> value = literal_value(body, type);
    if (prefix == "bool") {
        type = Type::boolean;
        return value && (*value == 0 || *value == 1) ? value : std::nullopt;
    }
    const bool is_integer = prefix.ends_with("int") || prefix.ends_with("word") || prefix == "byte";
    return is_integer && type == Type::integer ? value : std::nullopt;
}

Token word_or_literal(std::string_view text, const Place& place) {
    if (text.size() > longest_word) {
        place.refuse("{:.40}... is longer than {} letters; shorten it", text, longest_word);
    }
    // Unlike the standard's, a name may begin with a digit, because relays' names do: 1KS, 24KMP.
    const bool is_number =
        is_digit(text.front()) && text.find_first_not_of("0123456789_.") == std::string_view::npos;
    if (!is_number && text.find('#') == std::string_view::npos && !same_name(text, "true") &&
        !same_name(text, "false")) {
        return {Token::Kind::word, text, place};
    }
    std::string plain = lower_case(text);
    std::erase(plain, '_');
    Token token{Token::Kind::literal, text, place};
    const std::optional<std::int64_t> value = literal_value(plain, token.type);
    token.kind = value ? Token::Kind::literal : Token::Kind::unusable_literal;
    token.value = value.value_or(0);
    return token;
}

}  // namespace

bool same_name(std::string_view a, std::string_view b) {
    return std::ranges::equal(
        a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

Tokens::Tokens(std::string_view text, Place start) : rest_(text), place_(start), next_(read()) {}

Token Tokens::take() {
    return std::exchange(next_, read());
}

bool Tokens::accept(std::string_view spelling) {
    const bool is_next = next_.is(spelling);
    if (is_next) {
        take();
    }
    return is_next;
}

void Tokens::expect(std::string_view spelling) {
    if (!accept(spelling)) {
        refuse_next(fmt::format("\"{}\"", spelling));
    }
}

Token Tokens::take_word(std::string_view what) {
    if (next_.kind != Token::Kind::word) {
        refuse_next(what);
    }
    return take();
}

void Tokens::refuse_next(std::string_view wanted) const {
    if (next_.kind == Token::Kind::end) {
        next_.place.refuse("the text ends where {} should follow; complete it", wanted);
    }
    if (next_.kind == Token::Kind::unusable_literal) {
        next_.place.refuse(
            "the value {} cannot be used; write TRUE, FALSE, a whole number, or a time in whole "
            "milliseconds such as T#1s500ms",
            next_.text);
    }
    next_.place.refuse("\"{}\" stands where {} should be; correct it", next_.text, wanted);
}

void Tokens::advance(std::size_t count) {
    place_.line += std::ranges::count(rest_.substr(0, count), '\n');
    rest_.remove_prefix(std::min(count, rest_.size()));
}

void Tokens::skip_blanks() {
    constexpr std::string_view no_break_space = "\u00A0";
    while (!rest_.empty()) {
        if (std::isspace(static_cast<unsigned char>(rest_.front())) != 0) {
            advance(1);
        } else if (rest_.starts_with(no_break_space)) {
            advance(no_break_space.size());
        } else if (rest_.starts_with("//")) {
            advance(rest_.find('\n'));
        } else if (rest_.starts_with("(*") || rest_.starts_with("/*")) {
            const std::string_view closing = rest_.front() == '(' ? "*)" : "*/";
            const std::size_t end = rest_.find(closing, 2);
            if (end == std::string_view::npos) {
                place_.refuse("this comment never ends; close it with {}", closing);
            }
            advance(end + closing.size());
        } else {
            return;
        }
    }
}

Token Tokens::read() {
    skip_blanks();
    if (rest_.empty()) {
        return {Token::Kind::end, "", place_};
    }
    std::size_t length = 0;
    while (length < rest_.size() &&
           (is_in_word(rest_[length]) || (length > 0 && rest_[length - 1] == '#' && rest_[length] == '-'))) {
        ++length;
    }
    if (length > 0) {
        const Token token = word_or_literal(rest_.substr(0, length), place_);
        advance(length);
        return token;
    }
    if (rest_.front() == '{') {
        place_.refuse("the pragma {:.60} cannot be run; remove it",
                      rest_.substr(0, rest_.find_first_of("}\n") + 1));
    }
    constexpr auto pairs = names(":=", "=>", "<=", ">=", "<>", "**");
    length = std::ranges::find(pairs, rest_.substr(0, 2)) == pairs.end() ? 1 : 2;
    // A letter outside ASCII is kept whole, so that a message can show it.
    while (length < rest_.size() && continues_letter(rest_[length])) {
        ++length;
    }
    const Token token{Token::Kind::sign, rest_.substr(0, length), place_};
    advance(length);
    return token;
}

}  // namespace railward::ladder
