#pragma once

#include "common/json/value.hpp"
#include "common/line/line_data.hpp"

// Places and tracks as page/track.ts takes them, to a centimetre.
namespace railward::map {

inline json::Value coordinates(GeoPoint point) {
    return json::Value::list().add(json::rounded(point.lat, 7)).add(json::rounded(point.lon, 7));
}

inline json::Value metres(Metres distance) {
    return json::rounded(distance.si(), 2);
}

inline json::Value vertices_of(const Track& track) {
    json::Value vertices = json::Value::list();
    for (const Vertex& vertex : track.vertices) {
        vertices.add(coordinates(vertex.at).add(metres(vertex.offset)));
    }
    return vertices;
}

}  // namespace railward::map
