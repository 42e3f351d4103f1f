#include "common/calendar/timestamp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace railward {
namespace {

constexpr std::int64_t ms_per_day = 86'400'000;

/// Takes pieces off the front of a text.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    bool at_end() const { return rest_.empty(); }
    std::size_t digits_ahead() const { return std::min(rest_.find_first_not_of("0123456789"), rest_.size()); }

    bool skip(std::string_view word) {
        const bool found = rest_.starts_with(word);
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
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
        while (digits_ahead() > 0) {
            scale /= 10;
            value += number(1, 1) * scale;
        }
        return value;
    }

private:
    std::string_view rest_;
};

std::optional<Date> scan_date(Scanner& text) {
    const std::size_t digits = text.digits_ahead();
    if (digits == 8) {
        return to_date({text.number(4, 4), text.number(2, 2), text.number(2, 2)});
    }
    const int first = text.number(1, 4);
    // Day first is taken only with dots: with slashes, 01/02/2024 is two different days.
    for (const std::string_view separator : {".", "-", "/"}) {
        if ((digits == 4 || separator == ".") && text.skip(separator)) {
            const int month = text.number(1, 2);
            if (!text.skip(separator)) {
                return std::nullopt;
            }
            return digits == 4 ? to_date({first, month, text.number(1, 2)})
                               : to_date({text.number(4, 4), month, first});
        }
    }
    return std::nullopt;
}

std::optional<Seconds> scan_time(Scanner& text) {
    const bool compact = text.digits_ahead() == 6;
    int hour = text.number(1, 2);
    const int minute = compact || text.skip(":") ? text.number(2, 2) : -1;
    const int second = compact || text.skip(":") ? text.number(2, 2) : 0;
    const double fraction = text.skip(".") || text.skip(",") ? text.fraction() : 0;
    if (const bool afternoon = text.skip(" PM"); afternoon || text.skip(" AM")) {
        hour = hour >= 1 && hour <= 12 ? hour % 12 + (afternoon ? 12 : 0) : -1;
    }
    if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 || second > 60) {
        return std::nullopt;
    }
    return Seconds{hour * 3600 + minute * 60 + second + fraction};
}

/// How far the zone is ahead of UTC.
std::optional<Seconds> scan_zone(Scanner& text) {
    text.skip(" ");
    if (text.skip("Z") || text.skip("z") || text.skip("UTC") || text.skip("GMT") || text.at_end()) {
        return 0_s;
    }
    const bool west = text.skip("-");
    const int hours = west || text.skip("+") ? text.number(2, 2) : -1;
    text.skip(":");
    const int minutes = text.at_end() ? 0 : text.number(2, 2);
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) {
        return std::nullopt;
    }
    return Seconds{(hours * 3600.0 + minutes * 60.0) * (west ? -1 : 1)};
}

Timestamp shifted(Timestamp time, Seconds by) {
    const Seconds sum = time.time_of_day + by;
    const auto days = static_cast<std::int32_t>(std::floor(sum / one_day));
    return {time.date ? std::optional{*time.date + days} : std::nullopt, sum - one_day * days};
}

}  // namespace

std::optional<Date> to_date(YearMonthDay civil) {
    using namespace std::chrono;
    if (civil.year < 1 || civil.year > 9999 || civil.month < 1 || civil.month > 12 || civil.day < 1 ||
        civil.day > 31) {
        return std::nullopt;
    }
    const year_month_day date = year{civil.year} / civil.month / civil.day;
    if (!date.ok()) {
        return std::nullopt;
    }
    return Date{static_cast<std::int32_t>(sys_days{date}.time_since_epoch().count())};
}

YearMonthDay to_civil(Date date) {
    using namespace std::chrono;
    const year_month_day civil{sys_days{days{date.days_since_1970}}};
    return {int{civil.year()}, static_cast<int>(unsigned{civil.month()}),
            static_cast<int>(unsigned{civil.day()})};
}

Seconds operator-(const Timestamp& later, const Timestamp& earlier) {
    const Seconds by_clock = later.time_of_day - earlier.time_of_day;
    if (later.date && earlier.date) {
        return by_clock + one_day * (*later.date - *earlier.date);
    }
    return Seconds{std::remainder(by_clock.si(), one_day.si())};
}

Timestamp from_unix_ms(std::int64_t milliseconds) {
    const std::int64_t into_day = (milliseconds % ms_per_day + ms_per_day) % ms_per_day;
    return {Date{static_cast<std::int32_t>((milliseconds - into_day) / ms_per_day)},
            Seconds{static_cast<double>(into_day) / 1000}};
}

std::string to_iso8601(const Timestamp& time) {
    std::int64_t ms = std::llround(time.time_of_day.si() * 1000);
    if (time.time_of_day < one_day) {
        ms = std::min(ms, ms_per_day - 1);  // rounding must not invent a leap second
    }
    const std::int64_t minutes = std::min(ms, ms_per_day - 1) / 60'000;
    ms -= minutes * 60'000;
    std::string clock =
        fmt::format("{:02}:{:02}:{:02}.{:03}Z", minutes / 60, minutes % 60, ms / 1000, ms % 1000);
    if (!time.date) {
        return clock;
    }
    const YearMonthDay civil = to_civil(*time.date);
    return fmt::format("{:04}-{:02}-{:02}T{}", civil.year, civil.month, civil.day, clock);
}

std::optional<Timestamp> parse_timestamp(std::string_view text) {
    Scanner scanner{text};
    const std::optional<Date> date = scan_date(scanner);
    if (!date) {
        scanner = Scanner{text};
    } else if (!scanner.skip("T") && !scanner.skip("t") && !scanner.skip(" ")) {
        return std::nullopt;
    }
    const std::optional<Seconds> time = scan_time(scanner);
    const std::optional<Seconds> zone = scan_zone(scanner);
    if (!time || !zone || !scanner.at_end()) {
        return std::nullopt;
    }
    return *zone == 0_s ? Timestamp{date, *time} : shifted({date, *time}, -*zone);
}

std::optional<Date> parse_date(std::string_view text) {
    Scanner scanner{text};
    const std::optional<Date> date = scan_date(scanner);
    return scanner.at_end() ? date : std::nullopt;
}

}  // namespace railward
