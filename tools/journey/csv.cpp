#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/base/error.hpp"
#include "common/calendar/spellings.hpp"
#include "common/line/geodesy.hpp"
#include "common/table/number.hpp"
#include "common/table/times.hpp"
#include "common/text/text_file.hpp"
#include "tools/journey/formats.hpp"

namespace railward::journey {
namespace {

using sensors::FixKind;
using table::Cell;
using table::Column;
using table::Row;
using table::Spellings;

const Spellings latitudes{"latitude", "lat",          "latitude_deg", "latitude_degrees", "lat_deg",
                          "gps_lat",  "gps_latitude", "gnss_lat",     "position_lat",     "y"};
const Spellings longitudes{"longitude",         "lon",     "lng",     "long",          "longitude_deg",
                           "longitude_degrees", "lon_deg", "gps_lon", "gps_longitude", "gnss_lon",
                           "position_long",     "x"};
const Spellings times{"timestamp",    "timestamp_utc", "datetime",  "datetime_utc",
                      "utc_datetime", "time",          "time_utc",  "utc_time",
                      "utc",          "gps_time",      "gnss_time", "unix_time",
                      "epoch",        "timestamp_ms",  "time_ms",   "unix_time_millis",
                      "t_ms",         "time_s",        "t_s",       "t"};
const Spellings times_in_ms{"timestamp_ms", "time_ms", "unix_time_millis", "t_ms"};
const Spellings dates{"date", "date_utc", "utc_date"};
const Spellings qualities{"position_type", "pos_type", "fix_quality", "gps_quality",
                          "quality",       "fix_type", "fix",         "fix_status"};

struct SpeedColumn {
    std::string_view name;
    Spellings headings;
    Speed unit;
};

const std::vector<SpeedColumn> speeds{
    {"m/s", {"speed_mps", "speed_m_s", "velocity_mps", "velocity_m_s"}, 1_mps},
    {"km/h", {"speed_kmh", "speed_kph", "speed_kmph", "velocity_kmh"}, 1_kmh},
    {"knots", {"speed_knots", "speed_kn", "speed_kt", "speed_kts"}, sensors::knot},
    {"mph", {"speed_mph"}, 1.609344_kmh}};

bool is_blank(const std::optional<Cell>& cell) {
    const std::string text = cell ? lower_case(cell->text()) : "";
    return text.empty() || text == "nan" || text == "na" || text == "n/a" || text == "null" || text == "-" ||
           text == "#n/a" || text == "#nv";
}

/// TRUE and FALSE come in the spreadsheet's language.
std::string quality_word(const Cell& cell) {
    const std::string word{table::without_zero_decimals(cell.text())};
    const std::optional<bool> flag = word.size() > 1 ? cell.as_flag() : std::nullopt;
    return flag ? fmt::format("{}", *flag) : word;
}

class Reader {
public:
    explicit Reader(const table::Table& table)
        : lat_(table.column(latitudes)),
          lon_(table.column(longitudes)),
          time_(table.column(times)),
          counts_ms_(table.find(times_in_ms) == time_),
          may_be_hhmmss_(table.find({"time_utc", "utc_time", "utc"}) == time_ || table.find(dates)),
          times_(table, time_, table.find(dates), table::Times::SmallCounts::seconds),
          quality_(table.find(qualities)),
          quality_is_dimension_(quality_ && table.find({"fix_type"}) == quality_),
          status_(table.find({"solution_status", "sol_status"})) {
        for (const SpeedColumn& column : speeds) {
            if (!speed_) {
                speed_ = table.find(column.headings);
                speed_unit_ = column.unit;
            }
        }
        if (!speed_) {
            speed_ = table.find({"speed", "velocity", "ground_speed", "gps_speed"});
            speed_unit_ = 1_mps;
            speed_lacks_unit_ = speed_.has_value();
        }
    }

    bool speed_lacks_unit() const { return speed_lacks_unit_; }

    Epoch read(const Row& row) {
        if (is_blank(row.find(lat_)) || is_blank(row.find(lon_))) {
            return {time_of(row)};
        }
        return make_epoch(time_of(row), {row[lat_].number(-90, 90), row[lon_].number(-180, 180)},
                          kind_of(row), speed_of(row));
    }

    std::vector<std::string> warnings() const { return {warnings_.begin(), warnings_.end()}; }

private:
    Timestamp time_of(const Row& row) const {
        const Cell cell = row[time_];
        const std::string text = times_.text(row);
        const std::optional<Timestamp> time = parse_timestamp(text);
        const bool is_a_number = text.find_first_not_of("0123456789.,eE+ \u00A0\u202F") == std::string::npos;
        const bool looks_like_hhmmss = text.find_first_not_of("0123456789") >= 6 && text.size() >= 6;
        if (is_a_number && (!time || (looks_like_hhmmss && !time->date && !may_be_hhmmss_)) &&
            calendar::ambiguity_of(text).empty()) {
            return from_count(cell.number(0, 1e19));
        }
        if (!time) {
            cell.refuse(
                fmt::format("is \"{:.80}\", but must be a time like 2024-05-17T09:30:00.4Z, or Unix time{}",
                            text, calendar::ambiguity_of(text)));
        }
        return *time;
    }

    /// Unix time in seconds or a thousandth part of them, told by its size. Before 1990, it is a stopwatch.
    Timestamp from_count(double count) const {
        constexpr double year_1990 = 631'152'000;
        constexpr double year_5138 = 1e11;
        double seconds = counts_ms_ ? count / 1000 : count;
        while (seconds > year_5138) {
            seconds /= 1000;
        }
        Timestamp time = from_unix_ms(std::llround(seconds * 1000));
        if (seconds < year_1990) {
            time.date.reset();
        }
        return time;
    }

    std::optional<FixKind> kind_of(const Row& row) {
        if (const auto status = row.find(status_); status && lower_case(status->text()) != "sol_computed") {
            return FixKind::dead_reckoning;  // a position that the receiver itself does not stand by
        }
        const auto cell = row.find(quality_);
        const std::string word = cell ? quality_word(*cell) : "";
        if (quality_is_dimension_ && (word == "1" || word == "2" || word == "3")) {
            return word == "1" ? FixKind::dead_reckoning : FixKind::single;
        }
        const Quality quality = quality_of(word);
        if (!quality.is_known && warnings_.size() < 10) {
            warnings_.insert(fmt::format("Took the unknown quality \"{:.40}\" for an ordinary fix", word));
        }
        return quality.kind;
    }

    std::optional<Speed> speed_of(const Row& row) const {
        const auto cell = row.find(speed_);
        if (is_blank(cell)) {
            return std::nullopt;
        }
        // Phones write -1 for a speed that they do not know.
        const double value = cell->number(-1, std::floor(sensors::fastest_credible / speed_unit_));
        return value < 0 ? std::nullopt : std::optional{speed_unit_ * value};
    }

    Column lat_;
    Column lon_;
    Column time_;
    bool counts_ms_;
    bool may_be_hhmmss_;
    table::Times times_;
    std::optional<Column> quality_;
    bool quality_is_dimension_;
    std::optional<Column> status_;
    std::optional<Column> speed_;
    Speed speed_unit_;
    bool speed_lacks_unit_ = false;
    std::set<std::string> warnings_;
};

/// The unit under which the speeds, read as m/s, agree with how far the positions move.
std::optional<SpeedColumn> unit_from_positions(const std::vector<Epoch>& epochs) {
    constexpr double tolerance = 0.06;  // knots and mph are 15 % apart
    std::vector<Speed> units;
    for (std::size_t i = 1; i < epochs.size(); ++i) {
        const auto& from = epochs[i - 1].fix;
        const auto& to = epochs[i].fix;
        if (from && to && from->speed > 1_mps && to->speed > 1_mps && epochs[i].time != epochs[i - 1].time) {
            const Speed moved =
                distance_between(from->at, to->at) / magnitude(epochs[i].time - epochs[i - 1].time);
            units.push_back(moved / ((*from->speed + *to->speed) / 2).si());
        }
    }
    std::ranges::sort(units);
    for (const SpeedColumn& column : speeds) {
        if (!units.empty() && std::abs(units[units.size() / 2] / column.unit - 1) < tolerance) {
            return column;
        }
    }
    return std::nullopt;
}

void settle_speed_unit(Journey& journey) {
    const std::optional<SpeedColumn> found = unit_from_positions(journey.epochs);
    for (Epoch& epoch : journey.epochs) {
        if (epoch.fix && epoch.fix->speed) {
            epoch.fix->speed = found ? std::optional{found->unit * epoch.fix->speed->si()} : std::nullopt;
        }
    }
    journey.warnings.push_back(
        found ? fmt::format("The speed column names no unit; by the positions, it is in {}", found->name)
              : "Skipped the speed column, whose unit is not known; call it speed_mps or speed_kmh");
}

bool is_soon(const Epoch& a, const Epoch& b) {
    constexpr Seconds fastest = 0.002_s;
    return magnitude(b.time - a.time) < fastest;
}

/// A spreadsheet saves a time as it shows it, which is often without its seconds.
void check_rate(Journey& journey, const std::string& origin) {
    constexpr std::string_view remedy = "give the column a format like 2024-05-17 09:30:00.000 before saving";
    const std::vector<Epoch>& epochs = journey.epochs;
    if (epochs.size() > 2 && std::equal(epochs.begin(), epochs.end() - 1, epochs.begin() + 1, is_soon)) {
        refuse(
            "{}: the time hardly moves from row to row; if a spreadsheet has dropped the seconds or counts "
            "days, {}",
            origin, remedy);
    }
    const auto is_on_the_minute = [](const Epoch& epoch) {
        return std::fmod(epoch.time.time_of_day.si(), 60) == 0;
    };
    if (std::ranges::all_of(epochs, is_on_the_minute) &&
        std::ranges::adjacent_find(epochs, is_soon) != epochs.end()) {
        journey.warnings.push_back(
            fmt::format("Rows share a whole minute; if a spreadsheet has dropped the seconds, {}", remedy));
    }
}

}  // namespace

Journey read_csv(std::string_view text, const std::string& origin) {
    Spellings headings{"timestamp", "latitude", "longitude"};
    for (const Spellings* more : {&latitudes, &longitudes, &times}) {
        headings.insert(headings.end(), more->begin() + 1, more->end());
    }
    const auto table = table::Table::parse(text, origin, headings);
    Reader reader{table};
    Journey journey;
    for (const Row& row : table.rows()) {
        journey.epochs.push_back(reader.read(row));
    }
    journey.warnings = reader.warnings();
    check_rate(journey, origin);
    if (reader.speed_lacks_unit()) {
        settle_speed_unit(journey);
    }
    return journey;
}

}  // namespace railward::journey
