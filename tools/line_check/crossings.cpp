#include <fmt/core.h>

#include <cmath>

#include "locomotive/supervision/approach_section.hpp"
#include "locomotive/supervision/crossing_watch.hpp"
#include "tools/line_check/checks.hpp"
#include "tools/line_check/ways.hpp"

namespace railward::line_check {
namespace {

/// RATO 6 allows no level crossing on a faster line.
constexpr Speed fastest_crossing = 140_kmh;
/// A little more than the position interval's width with healthy sensors.
constexpr Metres usual_doubt = 20_m;
/// A length that is typed in is rounded.
constexpr Metres rounding = 0.5_m;

/// One approach section. A direction that has none is left out: trains stop there unless the road is closed.
struct Approach {
    const WatchedCrossing& crossing;
    std::string name;
    Metres length;
    Conditions conditions;
    GeoPoint at;
};

std::vector<Approach> approaches_of(const Line& line) {
    const Ways ways{line};
    std::vector<Approach> approaches;
    for (const WatchedCrossing& crossing : line.data().watched_crossings) {
        for (const CrossingTrack& track : crossing.tracks) {
            const Place place = line.place_of(track);
            for (const Direction direction : {Direction::forward, Direction::backward}) {
                const DirectedTrack on{place.track, direction};
                const Metres length = track.approach(direction);
                if (length > 0_m) {
                    approaches.push_back({crossing,
                                          fmt::format("Crossing {}, {} on track {}", crossing.id,
                                                      name_of(direction), line[place.track].id),
                                          length,
                                          ways.conditions({on, line.along(on, place.offset)}, {-length, 0_m}),
                                          line.where(place)});
                }
            }
        }
    }
    return approaches;
}

/// From the start of the approach section, for a failure that shows when the train has been in it so long.
Metres length_to_stop(const Approach& approach, const Settings& settings, Speed speed, Seconds shows_after) {
    const Seconds unnoticed = supervision::CrossingWatch::detection_time + shows_after + settings.age_limit;
    return supervision::detection_depth + usual_doubt + speed * unnoticed +
           stopping_distance(*settings.train, speed, approach.conditions.lowest_gradient) +
           approach.crossing.width / 2;
}

}  // namespace

Warnings approaches_too_short_for_line_speed(const Line& line, const Settings& settings) {
    Warnings warnings;
    for (const auto& [crossing, name, length, conditions, at] : approaches_of(line)) {
        const Speed speed = conditions.highest_limit;
        const Seconds time = crossing.closing_time + settings.safety_time;
        const Metres needs = speed * time;
        if (length + rounding < needs) {
            warnings.push_back(
                {.subject = crossing.id,
                 .text = fmt::format(
                     "{}: at {:.0f} km/h its {:.0f} m approach section gives {:.1f} s of warning, where "
                     "{:g} s are needed. Lengthen it to {:.0f} m, or limit it to {:.0f} km/h.",
                     name, to_kmh(speed), length.si(), (length / speed).si(), time.si(),
                     std::ceil((needs - rounding).si()), std::floor(to_kmh(length / time) + 1e-6)),
                 .shortfall = Shortfall{length, needs},
                 .at = at});
        }
    }
    return warnings;
}

Warnings approaches_too_short_to_stop(const Line& line, const Settings& settings) {
    Warnings warnings;
    for (const Approach& approach : approaches_of(line)) {
        const Speed speed = std::min(approach.conditions.highest_limit, settings.train->max_speed);
        const Metres for_barriers = length_to_stop(approach, settings, speed, approach.crossing.closing_time);
        const Metres for_alarm = length_to_stop(approach, settings, speed, 0_s);
        if (approach.length >= for_barriers) {
            continue;
        }
        std::string text =
            fmt::format("{}: from {:.0f} km/h the train cannot stop ", approach.name, to_kmh(speed));
        if (is_finite(for_barriers)) {
            text += fmt::format(
                "in the {:.0f} m approach section if {}. It needs {:.0f} m for barriers that do not come "
                "down, "
                "and {:.0f} m for an alarm that does not start. Lengthen it, or lower the limit.",
                approach.length.si(),
                approach.length < for_alarm ? "the alarm or the barriers fail" : "the barriers fail",
                std::ceil(for_barriers.si()), std::ceil(for_alarm.si()));
        } else {
            text += "at all on the descent before it.";
        }
        warnings.push_back({.subject = approach.crossing.id,
                            .text = std::move(text),
                            .shortfall = Shortfall{approach.length, for_barriers},
                            .at = approach.at});
    }
    return warnings;
}

Warnings crossings_too_fast(const Line& line, const Settings& /*settings*/) {
    const Ways ways{line};
    Warnings warnings;
    for (const Landmark& crossing : line.data().crossings) {
        Speed speed;
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            const DirectedTrack on{crossing.place.track, direction};
            const Spot spot{on, line.along(on, crossing.place.offset)};
            speed = std::max(speed, ways.conditions(spot, {-1_m, 1_m}).highest_limit);
        }
        if (speed > fastest_crossing + 0.01_kmh) {
            warnings.push_back(
                {.subject = crossing.id,
                 .text = fmt::format("Crossing {}: the limit there is {:.0f} km/h, and level crossings are "
                                     "allowed up to {:.0f} km/h. Check the limit and the crossing's place.",
                                     crossing.id, to_kmh(speed), to_kmh(fastest_crossing)),
                 .at = line.where(crossing.place)});
        }
    }
    return warnings;
}

}  // namespace railward::line_check
