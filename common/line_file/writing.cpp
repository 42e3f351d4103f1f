#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"

#include <fmt/core.h>

namespace railward {
namespace {

using json::Value;

/// Rounding undoes the last digit that the way through metres per second may have changed.
double kmh(Speed speed) {
    return json::rounded(to_kmh(speed), 9);
}

/// The oldest that holds all of it.
int version_for(const LineData& data) {
    if (data.owner || !data.radio_holes.empty()) {
        return line_file_version_with_owner_or_radio_holes;
    }
    return data.watched_crossings.empty() ? line_file_version : line_file_version_with_watched_crossings;
}

Value stretch(Stretch over) {
    return Value::object().set("from_m", over.low.si()).set("to_m", over.high.si());
}

class Writer {
public:
    explicit Writer(const Line& line) : line_(&line) {}

    template <class Items>
    std::string section(std::string_view key, const Items& items) const {
        std::string text = fmt::format(",\n  \"{}\": [", key);
        for (const auto& item : items) {
            text += &item == &items.front() ? "\n    " : ",\n    ";
            text += describe(item).compact();
        }
        return text + (items.empty() ? "]" : "\n  ]");
    }

private:
    template <class Items>
    static Value list(const Items& items) {
        Value values = Value::list();
        for (const auto& item : items) {
            values.add(describe(item));
        }
        return values;
    }

    static Value describe(const Vertex& vertex) {
        Value value = Value::list().add(vertex.at.lat).add(vertex.at.lon);
        if (vertex.height) {
            value.add(vertex.height->si());
        }
        return value;
    }

    static Value describe(const SpeedLimit& limit) {
        return stretch(limit.over)
            .set("speed_kmh", kmh(limit.speed))
            .set("directions", name_of(limit.directions));
    }

    static Value describe(const Gradient& gradient) {
        return stretch(gradient.over).set("permil", gradient.forward.value);
    }

    static Value describe(const Track& track) {
        return Value::object()
            .set("id", track.id)
            .set("source_id", track.source_id)
            .set("limits", list(track.limits))
            .set("gradients", list(track.gradients))
            .set("vertices", list(track.vertices));
    }

    static Value describe(const Unit& unit) {
        Value value = Value::object().set("id", unit.id).set("role", name_of(unit.role));
        if (unit.key) {
            value.set("key", key_to_hex(*unit.key));
        }
        return value;
    }

    static Value describe(const CrossingTrack& track) {
        return Value::object()
            .set("crossing", track.landmark)
            .set("approach_forward_m", track.approach_forward.si())
            .set("approach_backward_m", track.approach_backward.si());
    }

    Value describe(const WatchedCrossing& crossing) const {
        return reported_by(Value::object().set("id", crossing.id), crossing.unit)
            .set("closing_s", crossing.closing_time.si())
            .set("caution_kmh", kmh(crossing.caution_speed))
            .set("width_m", crossing.width.si())
            .set("tracks", list(crossing.tracks));
    }

    Value describe(DirectedTrack on) const {
        return Value::list().add((*line_)[on.track].id).add(name_of(on.direction));
    }

    Value describe(const Connection& connection) const {
        Value value =
            Value::object().set("from", describe(connection.from)).set("to", describe(connection.to));
        if (connection.one_way) {
            value.set("one_way", true);
        }
        return value;
    }

    Value describe(const Point& point) const {
        Value value = Value::object()
                          .set("id", point.id)
                          .set("toe", describe(point.toe))
                          .set("left", describe(point.left))
                          .set("right", describe(point.right));
        if (point.diverging) {
            value.set("diverging", name_of(*point.diverging));
        }
        if (point.diverging_speed) {
            value.set("diverging_speed_kmh", kmh(*point.diverging_speed));
        }
        return reported_by(std::move(value), point.unit);
    }

    Value describe(const Signal& signal) const {
        Value value = placed(Value::object().set("id", signal.id).set("name", signal.name), signal.place)
                          .set("directions", name_of(signal.directions));
        return reported_by(std::move(value), signal.unit);
    }

    Value describe(const Landmark& landmark) const {
        return placed(Value::object().set("id", landmark.id), landmark.place);
    }

    Value describe(const RadioHole& hole) const {
        return Value::object()
            .set("name", hole.name)
            .set("track", (*line_)[hole.track].id)
            .set("from_m", hole.over.low.si())
            .set("to_m", hole.over.high.si());
    }

    Value placed(Value value, Place place) const {
        return std::move(value).set("track", (*line_)[place.track].id).set("at_m", place.offset.si());
    }

    Value reported_by(Value value, std::optional<UnitIndex> unit) const {
        if (unit) {
            value.set("unit", (*line_)[*unit].id);
        }
        return value;
    }

    const Line* line_;
};

}  // namespace

void write_line_file(const std::filesystem::path& path, const Line& line) {
    write_file(path, line_to_text(line));
}

std::string line_to_text(const Line& line) {
    const LineData& data = line.data();
    std::string text = Value::object()
                           .set("format", line_file_format)
                           .set("version", version_for(data))
                           .set("name", data.name)
                           .set("revision", data.revision)
                           .set("assumed_limit_kmh", kmh(data.assumed_limit))
                           .set("assumed_descent_permil", data.assumed_descent.value)
                           .pretty();
    text.erase(text.rfind('\n'));  // reopens the object
    if (data.owner) {
        text += fmt::format(",\n  \"owner\": \"{}\"", key_to_hex(*data.owner));
    }
    const Writer writer{line};
    text += writer.section("units", data.units);
    text += writer.section("signals", data.signals);
    text += writer.section("points", data.points);
    text += writer.section("crossings", data.crossings);
    if (!data.watched_crossings.empty()) {
        text += writer.section("watched_crossings", data.watched_crossings);
    }
    text += writer.section("buffer_stops", data.buffer_stops);
    if (!data.radio_holes.empty()) {
        text += writer.section("radio_holes", data.radio_holes);
    }
    text += writer.section("connections", data.connections);
    text += writer.section("tracks", data.tracks);
    return text + "\n}\n";
}

std::string key_to_hex(const PublicKey& key) {
    std::string hex;
    for (const std::uint8_t byte : key) {
        hex += fmt::format("{:02x}", byte);
    }
    return hex;
}

}  // namespace railward
