#include "common/table/times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/calendar/spellings.hpp"
#include "common/text/plain_number.hpp"

namespace railward::table {
namespace {

// In a spreadsheet's days.
constexpr double year_1970 = 25'569;
constexpr double year_1980 = 29'221;
constexpr double year_2100 = 73'051;

/// With seven, a count of days is right to a hundredth of a second.
constexpr std::size_t fewest_decimals = 7;

std::optional<double> count_in(std::string text) {
    std::ranges::replace(text, ',', '.');
    return text.find_first_not_of("0123456789.") == std::string::npos ? plain_number(text) : std::nullopt;
}

bool is_a_day(std::optional<double> count) {
    return count >= year_1980 && count < year_2100;
}

/// "2026-12-24T14:05:33.000", without a zone.
std::string from_days(double days) {
    std::string text = to_iso8601(from_unix_ms(std::llround((days - year_1970) * one_day.si() * 1000)));
    text.pop_back();
    return text;
}

/// Seconds since midnight lie in the same range, but no log has one row for each millisecond.
bool counts_days(const Table& table, Column time, std::optional<Column> date, Times::SmallCounts others) {
    constexpr double closest_seconds = 0.001;
    std::size_t decimals = 0;
    std::size_t fine_steps = 0;
    std::optional<double> last;
    for (const Row& row : table.rows()) {
        const std::string text = row[time].text();
        const std::optional<double> count = count_in(text);
        const bool is_part_of_a_day = count && *count < 1 && row.find(date);
        if (!is_a_day(count) && !is_part_of_a_day) {
            return false;
        }
        decimals = std::max(decimals, text.size() - std::min(text.find_first_of(".,"), text.size() - 1) - 1);
        fine_steps += last && *last != *count && std::abs(*count - *last) < 0.99 * closest_seconds ? 1 : 0;
        last = count;
    }
    const bool is_days = last && (fine_steps > 0 || others == Times::SmallCounts::impossible);
    if (is_days && decimals < fewest_decimals) {
        table.rows().front()[time].refuse(
            "counts days, as a spreadsheet does, with too few decimals to tell the seconds; give the column "
            "a "
            "format like 2024-05-17 09:30:00.000 before saving");
    }
    return is_days;
}

}  // namespace

Times::Times(const Table& table, Column time, std::optional<Column> date, SmallCounts others)
    : time_(time), date_(date), counts_days_(counts_days(table, time, date, others)) {
    for (const Row& row : table.rows()) {
        for (const std::optional<Cell>& cell : {row.find(time_), row.find(date_)}) {
            const std::string text = cell ? cell->text() : "";
            if (const auto open = calendar::open_date(text)) {
                shows_day_first_ |= open->first > 12;
                shows_month_first_ |= open->second > 12;
            }
            if (shows_day_first_ && shows_month_first_) {
                cell->refuse(fmt::format(
                    "is \"{:.80}\", but a row above has day and month the other way round; write dates like "
                    "2024-05-17",
                    text));
            }
        }
    }
}

std::string Times::text(const Row& row) const {
    std::string time = row[time_].text();
    if (counts_days_) {
        const double days = count_in(time).value();
        time = days < 1 ? from_days(days + year_1970).substr(std::size("1970-01-01")) : from_days(days);
    }
    time = with_day_in_place(std::move(time));
    const std::optional<Cell> day = row.find(date_);
    if (day && parse_timestamp("2000-01-01 " + time)) {
        return date_in(*day) + " " + time;
    }
    return time;
}

std::string Times::with_day_in_place(std::string text) const {
    const std::optional<calendar::OpenDate> open = calendar::open_date(text);
    if (!open || shows_day_first_ == shows_month_first_) {
        return text;
    }
    return fmt::format("{}-{}-{}{}", open->year, shows_day_first_ ? open->second : open->first,
                       shows_day_first_ ? open->first : open->second, open->rest);
}

std::string Times::date_in(const Cell& cell) const {
    std::string date = with_day_in_place(cell.text());
    if (const std::optional<double> days = count_in(date); is_a_day(days)) {
        date = from_days(std::floor(*days));
    }
    // A spreadsheet may give a date the time 00:00.
    if (const auto midnight = parse_timestamp(date);
        midnight && midnight->date && midnight->time_of_day == 0_s) {
        date = to_iso8601(*midnight).substr(0, std::size("1970-01-01") - 1);
    }
    if (!parse_date(date)) {
        cell.refuse(fmt::format("is \"{:.80}\", but must be a date like 2024-05-17{}", cell.text(),
                                calendar::ambiguity_of(date)));
    }
    return date;
}

}  // namespace railward::table
