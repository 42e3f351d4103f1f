#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/units/quantity.hpp"

namespace railward {

inline constexpr Seconds one_day = 86400_s;

struct Date {
    std::int32_t days_since_1970 = 0;

    constexpr auto operator<=>(const Date&) const = default;
    constexpr Date operator+(std::int32_t days) const { return {days_since_1970 + days}; }
    constexpr std::int32_t operator-(Date other) const { return days_since_1970 - other.days_since_1970; }
};

struct YearMonthDay {
    int year = 1970;
    int month = 1;
    int day = 1;
};

/// None for a day that the calendar does not have.
std::optional<Date> to_date(YearMonthDay civil);
YearMonthDay to_civil(Date date);

/// A time in UTC. A receiver may tell the time of day long before it tells the date.
struct Timestamp {
    std::optional<Date> date;
    Seconds time_of_day;  ///< reaches past `one_day` only in a leap second

    bool operator==(const Timestamp&) const = default;
};

/// Without both dates, the shorter way round the clock.
Seconds operator-(const Timestamp& later, const Timestamp& earlier);

Timestamp from_unix_ms(std::int64_t milliseconds);

/// "2022-02-25T09:32:54.400Z", or "09:32:54.400Z" without a date.
std::string to_iso8601(const Timestamp& time);

/// Reads ISO 8601 and its unambiguous relatives: a space for the T, 2022/02/25, 25.02.2022, a decimal comma,
/// or a time of day alone. A time without a zone is UTC.
std::optional<Timestamp> parse_timestamp(std::string_view text);
std::optional<Date> parse_date(std::string_view text);

}  // namespace railward
