#pragma once

#include <optional>
#include <string_view>

#include "common/calendar/timestamp.hpp"

// Dates and times that `parse_timestamp` cannot settle alone.
namespace railward::calendar {

/// A date such as 01/02/2026 or 01-02-2026, in which the day may come first or second.
struct OpenDate {
    int first = 0;
    int second = 0;
    int year = 0;
    std::string_view rest;  ///< the text after it
};

/// The one with which `text` begins.
std::optional<OpenDate> open_date(std::string_view text);

/// Why a text that `parse_timestamp` refuses is ambiguous, as a clause in brackets after a space. Empty if
/// it is just no time.
std::string_view ambiguity_of(std::string_view text);

}  // namespace railward::calendar
