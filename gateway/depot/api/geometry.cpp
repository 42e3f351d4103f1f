#include "gateway/depot/api/geometry.hpp"
#include "common/base/hex_id.hpp"

#include <fmt/core.h>

namespace railward::depot {
namespace {

using json::Value;

Value to_json(const Track& track) {
    Value vertices = Value::list();
    for (const Vertex& vertex : track.vertices) {
        vertices.add(depot::to_json(vertex.at).add(json::rounded(vertex.offset.si(), 1)));
    }
    return Value::object().set("id", track.id).set("vertices", std::move(vertices));
}

Value landmark(const Line& line, const std::string& id, Place place) {
    return Value::object()
        .set("id", id)
        .set("track", line[place.track].id)
        .set("offset_m", json::rounded(place.offset.si(), 1))
        .set("at", depot::to_json(line.where(place)));
}

}  // namespace

std::string line_id(telegram::Fingerprint fingerprint) {
    return hex_id(fingerprint);
}

Value to_json(GeoPoint point) {
    return Value::list().add(json::rounded(point.lat, 6)).add(json::rounded(point.lon, 6));
}

Value geometry_of(const Line& line) {
    Value tracks = Value::list();
    for (const Track& track : line.data().tracks) {
        tracks.add(to_json(track));
    }
    Value signals = Value::list();
    for (const Signal& signal : line.data().signals) {
        signals.add(landmark(line, signal.id, signal.place)
                        .set("name", signal.name)
                        .set("directions", name_of(signal.directions)));
    }
    Value points = Value::list();
    for (const Point& point : line.data().points) {
        points.add(
            landmark(line, point.id, {point.toe.track, line.along(point.toe, line.length(point.toe.track))}));
    }
    Value crossings = Value::list();
    for (const auto& crossing : line.data().crossings) {
        crossings.add(landmark(line, crossing.id, crossing.place));
    }
    return Value::object()
        .set("name", line.data().name)
        .set("tracks", std::move(tracks))
        .set("signals", std::move(signals))
        .set("points", std::move(points))
        .set("crossings", std::move(crossings));
}

}  // namespace railward::depot
