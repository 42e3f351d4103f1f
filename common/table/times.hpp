#pragma once

#include <optional>
#include <string>

#include "common/table/table.hpp"

namespace railward::table {

/// A table's column of times, and its column of dates if they stand apart. It settles what no cell can show
/// alone: whether 01/02/2026 has the day first, and whether 46380.587 counts a spreadsheet's days.
class Times {
public:
    /// What else a number of five digits may be in this kind of table.
    enum class SmallCounts : std::uint8_t { impossible, seconds };

    /// Refuses counts of days that have lost their seconds.
    Times(const Table& table, Column time, std::optional<Column> date, SmallCounts others);

    /// The row's date and time for `parse_timestamp`, with any zone as it was written. Whatever is no time of
    /// day, such as a count of seconds, is returned as it stands.
    std::string text(const Row& row) const;

private:
    std::string with_day_in_place(std::string text) const;
    std::string date_in(const Cell& cell) const;

    Column time_;
    std::optional<Column> date_;
    bool shows_day_first_ = false;
    bool shows_month_first_ = false;
    bool counts_days_ = false;
};

}  // namespace railward::table
