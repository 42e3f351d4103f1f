#include "gateway/stations/loggers.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/base/error.hpp"
#include "common/calendar/spellings.hpp"
#include "common/records/station.hpp"
#include "common/table/times.hpp"
#include "common/text/plain_number.hpp"
#include "common/text/warning.hpp"

namespace railward::stations {
namespace {

using records::RelayEvent;
using records::RelayState;

constexpr std::int64_t day_ms = 86'400'000;
constexpr std::int64_t earliest_ms = 315'532'800'000;  // 1980: before it a clock has not been set
constexpr double longest_pick_up_ms = 3'600'000;

bool is_name(std::string_view name) {
    return !name.empty() && name.size() <= records::longest_relay_name &&
           std::ranges::none_of(name, [](unsigned char c) { return c < ' '; });
}

/// An empty batch, if the station's name and the offset are sound.
records::RelayEvents batch_for(const Logger& logger) {
    const std::string_view station = trimmed(logger.station);
    if (!is_name(station)) {
        refuse("the station's name must be one line of 1 to {} bytes", records::longest_relay_name);
    }
    const bool is_signed = logger.utc_offset.starts_with('+') || logger.utc_offset.starts_with('-');
    if (!logger.utc_offset.empty() && (!is_signed || !parse_timestamp("12:00:00" + logger.utc_offset))) {
        refuse("the offset from UTC is \"{:.20}\", but must be like +02:00 or -05:00", logger.utc_offset);
    }
    return {.station = std::string{station}};
}

// In what follows a `Place` is a table's cell or a JSON field.

template <class Place>
std::int64_t checked_time(double ms, const Place& place, const Logger& logger) {
    if (ms < earliest_ms || ms > static_cast<double>(logger.now_ms + day_ms)) {
        place.refuse(
            "is before 1980 or in the future; set the logger's clock, and correct or remove the event");
    }
    return std::llround(ms);
}

/// No time since 1980 is so small a number of milliseconds, and none to come is so large a number of seconds.
double from_unix(double number) {
    return number < 1e11 ? number * 1000 : number;
}

template <class Place>
std::int64_t time_of(const std::string& text, const Place& place, const Logger& logger) {
    // The offset can be appended only to a time that has no zone of its own.
    const std::optional<Timestamp> time =
        parse_timestamp(parse_timestamp(text + "Z") ? text + logger.utc_offset : text);
    if (time && time->date) {
        return checked_time((time->date->days_since_1970 * one_day.si() + time->time_of_day.si()) * 1000,
                            place, logger);
    }
    std::string digits = text;
    std::ranges::replace(digits, ',', '.');
    // A spreadsheet's 1.77E+12 has lost the time of day.
    const std::optional<double> number =
        digits.find_first_of("eE") == std::string::npos ? plain_number(digits) : std::nullopt;
    if (time || !number) {
        place.refuse(
            fmt::format("is \"{:.60}\", but must be a date and time like 2026-03-01 14:30:05.250, or seconds "
                        "or milliseconds since 1970{}",
                        text, calendar::ambiguity_of(text)));
    }
    return checked_time(from_unix(*number), place, logger);
}

template <class Place>
RelayState state_of(std::string_view text, const Place& place) {
    constexpr auto up =
        names("up", "1", "true", "on", "picked", "pick", "picked up", "energised", "energized");
    constexpr auto down =
        names("down", "0", "false", "off", "dn", "dropped", "drop", "de-energised", "de-energized");
    const std::string word = lower_case(trimmed(text));
    if (std::ranges::count(up, word) > 0) {
        return RelayState::up;
    }
    if (std::ranges::count(down, word) > 0) {
        return RelayState::down;
    }
    if (word != "unknown") {
        place.refuse(fmt::format("is \"{:.60}\", but must be up, down or unknown", text));
    }
    return RelayState::unknown;
}

RelayState state_in(const table::Cell& cell) {
    const std::optional<bool> flag = cell.as_flag();
    return state_of(flag ? fmt::format("{}", *flag) : cell.text(), cell);
}

template <class Place>
std::string relay_of(const Place& place) {
    std::string name{trimmed(place.text())};
    if (!is_name(name)) {
        place.refuse(fmt::format("must be one line of 1 to {} bytes", records::longest_relay_name));
    }
    return name;
}

template <class Place>
std::uint32_t pick_up_of(const Place& place) {
    return static_cast<std::uint32_t>(std::lround(place.number(0, longest_pick_up_ms)));
}

RelayEvent event_in(const json::Field& item, const Logger& logger) {
    item.allow_keys({"time", "relay", "state", "pick_up_ms"});
    const json::Field time = item["time"];
    const json::Field state = item["state"];
    RelayEvent event{relay_of(item["relay"]), time.is_number()
                                                  ? checked_time(from_unix(time.number()), time, logger)
                                                  : time_of(time.text(), time, logger)};
    if (state.is_text()) {
        event.state = state_of(state.text(), state);
    } else {
        const bool is_up = state.is_number() ? state.integer(0, 1) == 1 : state.flag();
        event.state = is_up ? RelayState::up : RelayState::down;
    }
    if (const std::optional<json::Field> pick_up = item.find("pick_up_ms")) {
        event.pick_up_ms = pick_up_of(*pick_up);
    }
    return event;
}

/// A spreadsheet saves a time as it shows it, which is often without its seconds.
bool has_lost_seconds(const std::vector<RelayEvent>& events, const std::string& first_time) {
    constexpr std::int64_t minute_ms = 60'000;
    std::set<std::pair<std::string_view, std::int64_t>> seen;
    for (const RelayEvent& event : events) {
        if (event.at_ms % minute_ms != 0) {
            return false;
        }
        seen.emplace(event.variable, event.at_ms);
    }
    // Only seconds can take a fraction.
    return seen.size() < events.size() && parse_timestamp(first_time) &&
           !parse_timestamp(first_time + ".000") &&
           (parse_timestamp(first_time + ":00") || parse_timestamp(first_time + ".00"));
}

/// A list with the newest first has even the events of one time backwards.
void put_oldest_first(std::vector<RelayEvent>& events) {
    if (!events.empty() && events.front().at_ms > events.back().at_ms &&
        std::ranges::is_sorted(events, std::greater{}, &RelayEvent::at_ms)) {
        std::ranges::reverse(events);
    }
}

}  // namespace

records::RelayEvents read_event_table(std::string_view text, std::string origin, const Logger& logger) {
    std::vector<std::string> doubts;
    records::RelayEvents batch = read_event_table(text, std::move(origin), logger, doubts);
    std::ranges::for_each(doubts, warn_of_doubt);
    return batch;
}

records::RelayEvents read_event_table(std::string_view text, std::string origin, const Logger& logger,
                                      std::vector<std::string>& doubts) {
    const table::Spellings times{"time", "timestamp", "date_time", "time_utc", "at_ms", "time_ms"};
    const table::Spellings relays{"relay", "relay_name", "name", "channel", "variable"};
    const table::Spellings states{"state", "status", "value", "event"};
    records::RelayEvents batch = batch_for(logger);
    table::Spellings headings{times.front(), relays.front(), states.front()};
    for (const table::Spellings* spellings : {&times, &relays, &states}) {
        headings.insert(headings.end(), spellings->begin() + 1, spellings->end());
    }
    const auto table = table::Table::parse(text, origin, headings);
    const table::Column time = table.column(times);
    const table::Column relay = table.column(relays);
    const table::Column state = table.column(states);
    const table::Times clock{table, time, table.find({"date"}), table::Times::SmallCounts::impossible};
    const std::optional<table::Column> station = table.find({"station"});
    const std::optional<table::Column> pick_up = table.find({"pick_up_ms"});
    for (const table::Row& row : table.rows()) {
        if (const auto named = row.find(station);
            named && lower_case(named->text()) != lower_case(batch.station)) {
            named->refuse(fmt::format(
                "is \"{:.100}\", but the events are for {}; import each station's rows under its own name",
                named->text(), batch.station));
        }
        RelayEvent event{relay_of(row[relay]), time_of(clock.text(row), row[time], logger)};
        event.state = state_in(row[state]);
        if (const std::optional<table::Cell> cell = row.find(pick_up)) {
            event.pick_up_ms = pick_up_of(*cell);
        }
        batch.events.push_back(std::move(event));
    }
    if (batch.events.empty()) {
        refuse("{}: has no events under its header; export it again", origin);
    }
    if (has_lost_seconds(batch.events, clock.text(table.rows().front()))) {
        doubts.push_back(
            origin +
            ": the time has no seconds, though a relay changes twice in one minute; if a spreadsheet has "
            "dropped them, give the column a format like 2026-03-01 14:30:05.250 before saving");
    }
    put_oldest_first(batch.events);
    return batch;
}

records::RelayEvents read_event_list(const json::Field& delivery, const Logger& logger) {
    records::RelayEvents batch = batch_for(logger);
    delivery.allow_keys({"version", "events"});
    delivery.format_version(1);
    for (const json::Field& item : delivery["events"].items()) {
        batch.events.push_back(event_in(item, logger));
    }
    put_oldest_first(batch.events);
    return batch;
}

}  // namespace railward::stations
