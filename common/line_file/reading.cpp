#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "common/base/error.hpp"
#include "common/json/field.hpp"
#include "common/json/typing.hpp"
#include "common/line_file/draft.hpp"
#include "common/line_file/line_file.hpp"
#include "common/text/text_file.hpp"

namespace railward {
namespace {

using json::Field;

Metres offset(const Field& field) {
    return Metres{field.number(0, 1e7)};
}

Speed speed(const Field& field) {
    return from_kmh(field.number(1, 500));
}

Stretch stretch(const Field& field) {
    return {offset(field["from_m"]), offset(field["to_m"])};
}

Directions directions(const Field& field) {
    const auto given = field.find("directions");
    return given ? given->choice<Directions>() : Directions::both;
}

/// The list under `key`, which may be absent, with each item read by `read`.
template <class Read>
auto list(const Field& parent, std::string_view key, Read read) {
    std::vector<decltype(read(parent))> found;
    if (const auto field = parent.find(key)) {
        for (const Field& item : field->items()) {
            found.push_back(read(item));
        }
    }
    return found;
}

Vertex read_vertex(const Field& field) {
    const std::vector<Field> numbers = field.items();
    if (numbers.size() != 2 && numbers.size() != 3) {
        field.refuse("must be [latitude, longitude] or [latitude, longitude, height]");
    }
    Vertex vertex{{numbers[0].number(-90, 90), numbers[1].number(-180, 180)}};
    if (numbers.size() == 3) {
        vertex.height = Metres{numbers[2].number(-2000, 9000)};
    }
    return vertex;
}

SpeedLimit read_limit(const Field& field, double least_kmh) {
    field.allow_keys({"from_m", "to_m", "speed_kmh", "directions"});
    return {stretch(field), from_kmh(field["speed_kmh"].number(least_kmh, 500)), directions(field)};
}

Gradient read_gradient(const Field& field) {
    field.allow_keys({"from_m", "to_m", "permil"});
    return {stretch(field), {field["permil"].number(-100, 100)}};
}

Track read_track(const Field& field, double least_kmh) {
    field.allow_keys({"id", "source_id", "vertices", "limits", "gradients"});
    const std::string id = field["id"].text();
    return {id, field.text_or("source_id", id), list(field, "vertices", read_vertex),
            list(field, "limits", [=](const Field& item) { return read_limit(item, least_kmh); }),
            list(field, "gradients", read_gradient)};
}

PublicKey read_key(const Field& field) {
    const std::optional<PublicKey> key = key_from_hex(field.text());
    if (!key) {
        field.refuse("must be a public key of 64 hexadecimal digits");
    }
    return *key;
}

Unit read_unit(const Field& field) {
    field.allow_keys({"id", "role", "key"});
    Unit unit{field["id"].text(), field["role"].choice<Role>()};
    if (const auto key = field.find("key")) {
        unit.key = read_key(*key);
    }
    return unit;
}

CrossingTrack read_crossing_track(const Field& field) {
    field.allow_keys({"crossing", "approach_forward_m", "approach_backward_m"});
    return {field["crossing"].text(), Metres{field["approach_forward_m"].number(0, 10000)},
            Metres{field["approach_backward_m"].number(0, 10000)}};
}

template <class Index>
class Ids {
public:
    template <class Items>
    Ids(const Items& items, std::string_view kind) : kind_(kind) {
        for (std::size_t i = 0; i < items.size(); ++i) {
            indices_.emplace(items[i].id, static_cast<Index>(i));
        }
    }

    Index operator[](const Field& field) const {
        const auto found = indices_.find(field.text());
        if (found == indices_.end()) {
            field.refuse(fmt::format("is \"{:.80}\", but the file has no such {}", field.text(), kind_));
        }
        return found->second;
    }

private:
    std::string_view kind_;
    std::unordered_map<std::string, Index> indices_;
};

/// Reads the items that name tracks and units.
class Referrer {
public:
    explicit Referrer(const LineData& data) : tracks_(data.tracks, "track"), units_(data.units, "unit") {}

    Connection connection(const Field& field) const {
        field.allow_keys({"from", "to", "one_way"});
        return {directed(field["from"]), directed(field["to"]), field.flag_or("one_way", false)};
    }

    Point point(const Field& field) const {
        field.allow_keys({"id", "toe", "left", "right", "diverging", "diverging_speed_kmh", "unit"});
        Point point{field["id"].text(), directed(field["toe"]), directed(field["left"]),
                    directed(field["right"])};
        if (const auto side = field.find("diverging")) {
            point.diverging = side->choice<Side>();
        }
        if (const auto limit = field.find("diverging_speed_kmh")) {
            point.diverging_speed = speed(*limit);
        }
        point.unit = unit(field);
        return point;
    }

    Signal signal(const Field& field) const {
        field.allow_keys({"id", "name", "track", "at_m", "directions", "unit"});
        const std::string id = field["id"].text();
        return {id, field.text_or("name", id), place(field), directions(field), unit(field)};
    }

    Landmark landmark(const Field& field) const {
        field.allow_keys({"id", "track", "at_m"});
        return {field["id"].text(), place(field)};
    }

    WatchedCrossing watched_crossing(const Field& field) const {
        field.allow_keys({"id", "unit", "tracks", "closing_s", "caution_kmh", "width_m"});
        return {field["id"].text(),
                units_[field["unit"]],
                list(field, "tracks", read_crossing_track),
                Seconds{field["closing_s"].number(1, 300)},
                from_kmh(field["caution_kmh"].number(5, 60)),
                Metres{field["width_m"].number(1, 200)}};
    }

    RadioHole radio_hole(const Field& field) const {
        field.allow_keys({"name", "track", "from_m", "to_m"});
        return {field["name"].text(), tracks_[field["track"]], stretch(field)};
    }

private:
    DirectedTrack directed(const Field& field) const {
        const std::vector<Field> pair = field.items();
        if (pair.size() != 2) {
            field.refuse("must be [track, direction]");
        }
        return {tracks_[pair[0]], pair[1].choice<Direction>()};
    }

    Place place(const Field& field) const { return {tracks_[field["track"]], offset(field["at_m"])}; }

    std::optional<UnitIndex> unit(const Field& field) const {
        const auto id = field.find("unit");
        return id ? std::optional{units_[*id]} : std::nullopt;
    }

    Ids<TrackIndex> tracks_;
    Ids<UnitIndex> units_;
};

int newest_version_for(const Field& root) {
    if (root.find("owner") || root.find("radio_holes")) {
        return line_file_version_with_owner_or_radio_holes;
    }
    return root.find("watched_crossings") ? line_file_version_with_watched_crossings : line_file_version;
}

LineData read_data(const Field& root, double least_kmh) {
    if (root.text_or("format", "") != line_file_format) {
        root.refuse("is not a line file; make one with `railward line import`");
    }
    root.format_version(newest_version_for(root));
    root.allow_keys({"format", "version", "name", "revision", "assumed_limit_kmh", "assumed_descent_permil",
                     "tracks", "connections", "points", "signals", "crossings", "buffer_stops", "units",
                     "watched_crossings", "radio_holes", "owner"});
    LineData data;
    data.name = root["name"].text();
    data.revision = static_cast<std::uint32_t>(root["revision"].integer(1, UINT32_MAX));
    data.assumed_limit = speed(root["assumed_limit_kmh"]);
    data.assumed_descent = {root["assumed_descent_permil"].number(0, 100)};
    data.tracks = list(root, "tracks", [=](const Field& item) { return read_track(item, least_kmh); });
    if (data.tracks.empty()) {
        root.refuse("has no tracks; import the line again");
    }
    data.units = list(root, "units", read_unit);
    const Referrer read{data};
    data.connections = list(root, "connections", [&](const Field& item) { return read.connection(item); });
    data.points = list(root, "points", [&](const Field& item) { return read.point(item); });
    data.signals = list(root, "signals", [&](const Field& item) { return read.signal(item); });
    const auto landmark = [&](const Field& item) { return read.landmark(item); };
    data.crossings = list(root, "crossings", landmark);
    data.buffer_stops = list(root, "buffer_stops", landmark);
    data.watched_crossings =
        list(root, "watched_crossings", [&](const Field& item) { return read.watched_crossing(item); });
    data.radio_holes = list(root, "radio_holes", [&](const Field& item) { return read.radio_hole(item); });
    if (const auto owner = root.find("owner")) {
        data.owner = read_key(*owner);
    }
    return data;
}

Line read_line(std::string_view text, const std::string& origin, double least_kmh) {
    LineData data = read_data(Field::parse(text, origin), least_kmh);
    try {
        return Line{std::move(data)};
    } catch (const InputError& error) {
        refuse("{}: {}", origin, error.what());
    }
}

}  // namespace

Line read_line_file(const std::filesystem::path& path) {
    return line_from_text(json::without_slips(read_text_file(path, largest_line_file)), path.string());
}

Line line_from_text(std::string_view text, const std::string& origin) {
    return read_line(text, origin, 1);
}

Line draft_from_text(std::string_view text, const std::string& origin) {
    return read_line(text, origin, 0);
}

std::optional<PublicKey> key_from_hex(std::string_view hex) {
    PublicKey key{};
    if (hex.size() != 2 * key.size()) {
        return std::nullopt;
    }
    for (std::size_t i = 0; i < key.size(); ++i) {
        const char* digits = &hex[2 * i];
        if (std::from_chars(digits, digits + 2, key[i], 16).ptr != digits + 2) {
            return std::nullopt;
        }
    }
    return key;
}

}  // namespace railward
