#pragma once

#include <algorithm>
#include <string_view>

namespace railward::calendar {

/// Takes pieces off the front of a text.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    bool at_end() const { return rest_.empty(); }
    std::string_view rest() const { return rest_; }
    std::size_t digits_ahead() const { return std::min(rest_.find_first_not_of("0123456789"), rest_.size()); }

    bool skip(std::string_view word) {
        const bool found = rest_.starts_with(word);
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
    }

    bool skip_one_of(std::initializer_list<std::string_view> words) {
        return std::ranges::any_of(words, [this](std::string_view word) { return skip(word); });
    }

    bool skip_spaces() {
        const std::size_t before = rest_.size();
        while (skip_one_of({" ", "\u00A0", "\u202F"})) {
        }
        return rest_.size() < before;
    }

    /// Up to `most` digits, or -1 if there are fewer than `least`.
    int number(std::size_t least, std::size_t most) {
        const std::size_t count = std::min(digits_ahead(), most);
        int value = 0;
        for (const char digit : rest_.substr(0, count)) {
            value = value * 10 + (digit - '0');
        }
        rest_.remove_prefix(count);
        return count >= least ? value : -1;
    }

    double fraction() {
        double value = 0;
        double scale = 1;
        for (std::size_t left = digits_ahead(); left > 0; --left) {
            scale /= 10;
            value += (rest_.front() - '0') * scale;
            rest_.remove_prefix(1);
        }
        return value;
    }

    /// Small letters, accented ones too.
    std::string_view word() {
        const auto is_letter = [](unsigned char c) {
            return (c >= 'a' && c <= 'z') || (c >= 0x80 && c != 0xC2 && c != 0xE2);
        };
        const std::string_view taken{rest_.begin(), std::ranges::find_if_not(rest_, is_letter)};
        rest_.remove_prefix(taken.size());
        return taken;
    }

private:
    std::string_view rest_;
};

}  // namespace railward::calendar
