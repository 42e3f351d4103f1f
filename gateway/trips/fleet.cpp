#include "gateway/trips/fleet.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "common/line/geodesy.hpp"

namespace railward::trips {
namespace {

constexpr std::int64_t day_ms = 86'400'000;

/// Names repeat from station to station: it is the one that the train was approaching, or else the nearest.
void identify(WarnedSignal& warned, const Line& line, const std::string& next_signal) {
    std::optional<Metres> nearest;
    const std::optional<GeoPoint> trains_at = warned.at;
    for (const Signal& signal : line.data().signals) {
        if (signal.name != warned.name && signal.id != warned.name) {
            continue;
        }
        const GeoPoint at = line.where(signal.place);
        const Metres away = signal.id == next_signal ? -1_m : distance_between(at, trains_at.value_or(at));
        if (!nearest || away < *nearest) {
            nearest = away;
            warned.id = signal.id;
            warned.at = at;
        }
    }
}

void merge(WarnedSignal& all, const WarnedSignal& more) {
    all.warnings += more.warnings;
    all.brakes += more.brakes;
    if (more.last_ms > all.last_ms) {
        std::tie(all.last_ms, all.last_trip, all.last_at_ms) =
            std::tie(more.last_ms, more.last_trip, more.last_at_ms);
    }
}

}  // namespace

std::vector<WarnedSignal> warned_signals(const store::Database& archive, const gateway::KnownLines& lines,
                                         std::int64_t from_ms, std::int64_t to_ms) {
    // Beside max(), SQLite takes the bare columns from the row that has the maximum.
    store::Statement row = archive.query(
        "SELECT line_name, signal, next_signal, avg(lat), avg(lon), count(*), sum(braked),"
        " max(started_ms + at_ms), trip, at_ms FROM signal_warnings JOIN trips ON trips.id = trip"
        " WHERE started_ms + at_ms >= ? AND started_ms + at_ms < ? GROUP BY line_name, signal, next_signal",
        {from_ms, to_ms});
    std::map<std::tuple<std::string, std::string, std::string>, WarnedSignal> by_signal;
    while (row.next()) {
        WarnedSignal warned{
            row.text(0),
            row.text(1),
            "",
            row.is_null(3) ? std::nullopt : std::optional{GeoPoint{row.number(3), row.number(4)}},
            row.integer(5),
            row.integer(6),
            row.integer(7),
            row.integer(8),
            row.integer(9)};
        for (const auto& [fingerprint, line] : lines) {
            if (line.data().name == warned.line && warned.id.empty()) {
                identify(warned, line, row.text(2));
            }
        }
        const auto [known, is_new] = by_signal.try_emplace(
            {warned.line, warned.name, warned.id.empty() ? row.text(2) : warned.id}, warned);
        if (!is_new) {
            merge(known->second, warned);
        }
    }
    std::vector<WarnedSignal> signals;
    signals.reserve(by_signal.size());
    for (auto& [key, warned] : by_signal) {
        signals.push_back(std::move(warned));
    }
    std::ranges::stable_sort(signals, std::greater{},
                             [](const WarnedSignal& one) { return std::pair{one.warnings, one.brakes}; });
    return signals;
}

std::vector<PoorPlace> poor_places(const store::Database& archive, std::int64_t from_ms, std::int64_t to_ms) {
    store::Statement row = archive.query(
        "SELECT lat, lon, max(sum(passages), sum(no_link), sum(no_gnss)), sum(no_link), sum(no_gnss) FROM "
        "coverage"
        " WHERE day >= ? AND day <= ? GROUP BY square HAVING sum(no_link) + sum(no_gnss) > 0",
        {from_ms / day_ms, (std::max<std::int64_t>(to_ms, 1) - 1) / day_ms});
    std::vector<PoorPlace> places;
    while (row.next()) {
        places.push_back({{row.number(0), row.number(1)}, row.integer(2), row.integer(3), row.integer(4)});
    }
    return places;
}

}  // namespace railward::trips
