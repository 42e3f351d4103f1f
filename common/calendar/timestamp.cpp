#include "common/calendar/timestamp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace railward {
namespace {

constexpr std::int64_t ms_per_day = 86'400'000;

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

}  // namespace railward
