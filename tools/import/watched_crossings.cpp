#include "tools/import/watched_crossings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace railward::importer {
namespace {

constexpr std::array<std::string_view, 7> watching_columns{
    "road", "unit", "approach_forward_m", "approach_backward_m", "closing_s", "caution_kmh", "width_m"};

class Watcher {
public:
    explicit Watcher(std::vector<WatchedCrossing>& watched) : watched_(&watched) {
        for (std::size_t i = 0; i < watched.size(); ++i) {
            roads_.emplace(watched[i].id, i);
            for (const CrossingTrack& track : watched[i].tracks) {
                roads_of_landmarks_.emplace(track.landmark, i);
            }
        }
    }

    void apply(const Entry& entry, std::optional<UnitIndex> unit) {
        const std::string landmark = entry["crossing"].text();
        const bool says_something = std::ranges::any_of(
            watching_columns, [&](std::string_view column) { return entry.find(column).has_value(); });
        if (!entry.removes() && !says_something) {
            return;
        }
        std::string road = landmark;
        std::optional<CrossingTrack> track = take_out(landmark, road);
        if (entry.removes()) {
            return;
        }
        if (const auto named = entry.find("road")) {
            road = named->text();
        }
        WatchedCrossing& crossing = crossing_called(road, entry, unit);
        crossing.tracks.push_back(with_approaches(entry, std::move(track)));
        describe(crossing, entry, unit);
    }

private:
    /// Also tells the road to which it belonged.
    std::optional<CrossingTrack> take_out(const std::string& landmark, std::string& road) {
        const auto known = roads_of_landmarks_.extract(landmark);
        if (known.empty()) {
            return std::nullopt;
        }
        WatchedCrossing& crossing = (*watched_)[known.mapped()];
        const auto found = std::ranges::find(crossing.tracks, landmark, &CrossingTrack::landmark);
        CrossingTrack track = std::move(*found);
        crossing.tracks.erase(found);
        road = crossing.id;
        return track;
    }

    WatchedCrossing& crossing_called(const std::string& road, const Entry& entry,
                                     std::optional<UnitIndex> unit) {
        if (const auto found = roads_.find(road); found != roads_.end()) {
            return (*watched_)[found->second];
        }
        if (!unit) {
            entry.refuse(
                fmt::format("is the first row of watched crossing {:.80}, so it needs a unit", road));
        }
        roads_.emplace(road, watched_->size());
        return watched_->emplace_back(WatchedCrossing{road, *unit});
    }

    /// A forgotten length must not pass for "none", so a new track states both.
    static CrossingTrack with_approaches(const Entry& entry, std::optional<CrossingTrack> known) {
        const auto length = [&](std::string_view column, Direction direction) {
            if (const auto cell = entry.find(column)) {
                return Metres{cell->number(0, 10000)};
            }
            if (!known) {
                entry.refuse(
                    fmt::format("needs {}, from the start of the approach section to the road's middle; 0 if "
                                "there is none",
                                column));
            }
            return known->approach(direction);
        };
        return {entry["crossing"].text(), length("approach_forward_m", Direction::forward),
                length("approach_backward_m", Direction::backward)};
    }

    void describe(WatchedCrossing& crossing, const Entry& entry, std::optional<UnitIndex> unit) {
        if (unit) {
            check_agrees(crossing, entry, "unit", static_cast<double>(slot(*unit)));
            crossing.unit = *unit;
        }
        const auto figure = [&](std::string_view column, double least, double most) -> std::optional<double> {
            const auto cell = entry.find(column);
            if (!cell) {
                return std::nullopt;
            }
            check_agrees(crossing, entry, column, cell->number(least, most));
            return cell->number();
        };
        crossing.closing_time = Seconds{figure("closing_s", 1, 300).value_or(crossing.closing_time.si())};
        crossing.width = Metres{figure("width_m", 1, 200).value_or(crossing.width.si())};
        if (const auto kmh = figure("caution_kmh", 5, 60)) {
            crossing.caution_speed = from_kmh(*kmh);
        }
    }

    void check_agrees(const WatchedCrossing& crossing, const Entry& entry, std::string_view column,
                      double value) {
        if (stated_.try_emplace({crossing.id, column}, value).first->second != value) {
            entry[column].refuse(
                fmt::format("differs from an earlier row of road {:.80}; give it once", crossing.id));
        }
    }

    std::vector<WatchedCrossing>* watched_;
    std::map<std::string, std::size_t> roads_;
    std::map<std::string, std::size_t> roads_of_landmarks_;  ///< as they were before the table
    std::map<std::pair<std::string, std::string_view>, double> stated_;
};

}  // namespace

void watch_crossings(std::span<const Entry> entries, std::span<const std::optional<UnitIndex>> units,
                     std::vector<WatchedCrossing>& watched) {
    Watcher watcher{watched};
    for (std::size_t i = 0; i < entries.size(); ++i) {
        watcher.apply(entries[i], units[i]);
    }
    std::erase_if(watched, [](const WatchedCrossing& crossing) { return crossing.tracks.empty(); });
    // A corrected row must not reorder the tracks, which would change the fingerprint.
    for (WatchedCrossing& crossing : watched) {
        std::ranges::sort(crossing.tracks, {}, &CrossingTrack::landmark);
    }
}

}  // namespace railward::importer
