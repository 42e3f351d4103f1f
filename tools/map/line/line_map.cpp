#include "tools/map/line/line_map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/line/geodesy.hpp"
#include "tools/map/geometry.hpp"
#include "tools/map/single_file.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> line_page();
}

namespace railward::map {
namespace {

using json::Value;

Value fact(std::string_view name, std::string_view text) {
    return Value::list().add(name).add(text);
}

Value thing(std::string_view kind, std::string_view id, Value facts) {
    return Value::object().set("kind", kind).set("id", id).set("facts", std::move(facts));
}

std::string as_text(Stretch over) {
    return fmt::format("{:.0f} to {:.0f} m", over.low.si(), over.high.si());
}

Value facts_of(const Line& line, Place place) {
    return Value::list().add(
        fact("Place", fmt::format("track {} at {:.1f} m", line[place.track].id, place.offset.si())));
}

Value reporter(const Line& line, std::optional<UnitIndex> unit) {
    return fact("Unit", unit ? std::string_view{line[*unit].id} : "none");
}

Value describe(const LineData& data, const Track& track) {
    Value facts =
        Value::list().add(fact("Length", fmt::format("{:.1f} m", track.vertices.back().offset.si())));
    for (const auto& [over, speed, directions] : track.limits) {
        facts.add(
            fact("Limit", fmt::format("{:.0f} km/h, {}, {}", to_kmh(speed), as_text(over),
                                      directions == Directions::both ? "both ways" : name_of(directions))));
    }
    if (track.limits.empty()) {
        facts.add(fact("Limit", fmt::format("{:.0f} km/h is assumed", to_kmh(data.assumed_limit))));
    }
    for (const auto& [over, forward] : track.gradients) {
        facts.add(fact("Gradient", fmt::format("{:+g} ‰, {}", forward.value, as_text(over))));
    }
    if (track.gradients.empty()) {
        facts.add(fact("Gradient", fmt::format("{:g} ‰ downhill is assumed", data.assumed_descent.value)));
    }
    return thing(track.limits.empty() ? "assumed" : "track", track.id, std::move(facts))
        .set("vertices", vertices_of(track));
}

Value describe(const Line& line, const Signal& signal) {
    const auto& [track, offset] = signal.place;
    const double forward = bearing(line.where({track, offset - 5_m}), line.where({track, offset + 5_m}));
    Value headings = Value::list();
    for (const Direction direction : {Direction::forward, Direction::backward}) {
        if (includes(signal.directions, direction)) {
            headings.add(json::rounded(direction == Direction::forward ? forward : forward + 180, 0));
        }
    }
    const std::string& plate = signal.name.empty() ? signal.id : signal.name;
    return thing(signal.unit ? "signal" : "unreported", signal.id,
                 facts_of(line, signal.place)
                     .add(fact("Direction", name_of(signal.directions)))
                     .add(reporter(line, signal.unit)))
        .set("plate", plate)
        .set("at", coordinates(line.where(signal.place)))
        .set("headings", std::move(headings));
}

Value describe(const Line& line, const Point& point) {
    const Place blades{point.toe.track, line.along(point.toe, line[point.toe].length)};
    const std::string speed =
        point.diverging_speed ? fmt::format(" at {:.0f} km/h", to_kmh(*point.diverging_speed)) : "";
    return thing("point", point.id,
                 facts_of(line, blades)
                     .add(fact("Left", line[point.left.track].id))
                     .add(fact("Right", line[point.right.track].id))
                     .add(fact(
                         "Diverging",
                         fmt::format("{}{}", point.diverging ? name_of(*point.diverging) : "both", speed)))
                     .add(reporter(line, point.unit)))
        .set("at", coordinates(line.where(blades)));
}

void add_landmarks(const Line& line, Value& marks) {
    std::map<std::string_view, UnitIndex> watchers;
    for (const WatchedCrossing& crossing : line.data().watched_crossings) {
        for (const CrossingTrack& track : crossing.tracks) {
            watchers[track.landmark] = crossing.unit;
        }
    }
    for (const auto& [id, place] : line.data().crossings) {
        const auto watcher = watchers.find(id);
        const auto unit = watcher == watchers.end() ? std::nullopt : std::optional{watcher->second};
        marks.add(thing("crossing", id, facts_of(line, place).add(reporter(line, unit)))
                      .set("at", coordinates(line.where(place))));
    }
    for (const auto& [id, place] : line.data().buffer_stops) {
        marks.add(thing("buffer", id, facts_of(line, place)).set("at", coordinates(line.where(place))));
    }
}

Value describe(const Line& line, const RadioHole& hole) {
    return thing("hole", hole.name,
                 Value::list().add(
                     fact("Place", fmt::format("track {}, {}", line[hole.track].id, as_text(hole.over)))))
        .set("vertices", vertices_of(line[hole.track]))
        .set("over", Value::list().add(metres(hole.over.low)).add(metres(hole.over.high)));
}

}  // namespace

std::string line_map(const Line& line, std::span<const line_check::Warning> warnings) {
    const LineData& data = line.data();
    // In the order in which they are painted.
    Value things = Value::list();
    for (const RadioHole& hole : data.radio_holes) {
        things.add(describe(line, hole));
    }
    for (const Track& track : data.tracks) {
        things.add(describe(data, track));
    }
    for (const Point& point : data.points) {
        things.add(describe(line, point));
    }
    add_landmarks(line, things);
    for (const Signal& signal : data.signals) {
        things.add(describe(line, signal));
    }
    Value listed = Value::list();
    for (const line_check::Warning& warning : warnings) {
        listed.add(Value::object().set("text", warning.text).set("at", coordinates(warning.at)));
    }
    return single_file(embedded::line_page(),
                       Value::object()
                           .set("title", fmt::format("{}, revision {}", data.name, data.revision))
                           .set("things", std::move(things))
                           .set("warnings", std::move(listed)));
}

}  // namespace railward::map
