#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/line_check/checks.hpp"
#include "tools/line_check/ways.hpp"

namespace railward::line_check {
namespace {

/// Taken for the approach when no train is given.
constexpr Metres usual_approach = 1000_m;
constexpr Metres longest_approach = 10000_m;
/// So long before the EPV opens, the driver is warned.
constexpr Seconds warning_time = 10_s;

/// How far before the spot a train is held up if it takes the spot for a stop.
Metres approach_to(const Ways& ways, Spot spot, const Settings& settings) {
    if (!settings.train) {
        return usual_approach;
    }
    const auto [limit, gradient] = ways.conditions(spot, {-usual_approach, 0_m});
    const Speed speed = std::min(limit, settings.train->max_speed);
    return std::min(speed * warning_time + stopping_distance(*settings.train, speed, gradient),
                    longest_approach);
}

/// The radio holes on the way to one signal or crossing. One that runs over several tracks counts once.
class HolesBefore {
public:
    HolesBefore(const Line& line, const Ways& ways, const Settings& settings)
        : line_(&line), ways_(&ways), settings_(&settings) {}

    void search(Place place, Direction direction, Metres at_least = 0_m) {
        const DirectedTrack towards{place.track, direction};
        const Spot spot{towards, line_->along(towards, place.offset)};
        const Metres approach = std::max(at_least, approach_to(*ways_, spot, *settings_));
        for (const auto& [on, start] : ways_->before(spot, approach)) {
            for (const auto& [over, hole] : (*line_)[on].radio_holes) {
                const Metres ends_before = std::max(0_m, -(start + over.high));
                if (start + over.low < 0_m && ends_before < approach) {
                    const auto entry = nearest_.emplace(line_->data().radio_holes[hole].name, ends_before);
                    entry.first->second = std::min(entry.first->second, ends_before);
                }
            }
        }
    }

    void report(std::string_view kind, const std::string& id, Place place, Warnings& warnings) const {
        for (const auto& [name, ends_before] : nearest_) {
            warnings.push_back(
                {.subject = id,
                 .text =
                     fmt::format("{} {}: its approach lies in the radio hole \"{}\", which {}. A train there "
                                 "does not hear it, and takes it for a stop. Fill the hole, or add a bearer "
                                 "that reaches.",
                                 kind, id, name,
                                 ends_before > 0_m ? fmt::format("ends {:.0f} m before it", ends_before.si())
                                                   : "reaches up to it"),
                 .at = line_->where(place)});
        }
    }

private:
    const Line* line_;
    const Ways* ways_;
    const Settings* settings_;
    std::map<std::string, Metres> nearest_;
};

}  // namespace

Warnings approaches_in_radio_holes(const Line& line, const Settings& settings) {
    const Ways ways{line};
    Warnings warnings;
    for (const Signal& signal : line.data().signals) {
        HolesBefore holes{line, ways, settings};
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            if (signal.unit && includes(signal.directions, direction)) {
                holes.search(signal.place, direction);
            }
        }
        holes.report("Signal", signal.id, signal.place, warnings);
    }
    for (const WatchedCrossing& crossing : line.data().watched_crossings) {
        HolesBefore holes{line, ways, settings};
        for (const CrossingTrack& track : crossing.tracks) {
            for (const Direction direction : {Direction::forward, Direction::backward}) {
                holes.search(line.place_of(track), direction, track.approach(direction));
            }
        }
        holes.report("Crossing", crossing.id, line.place_of(crossing.tracks.front()), warnings);
    }
    return warnings;
}

}  // namespace railward::line_check
