#include "common/line/geodesy.hpp"

#include <GeographicLib/Geodesic.hpp>

namespace railward {

using GeographicLib::Geodesic;

Metres distance_between(GeoPoint a, GeoPoint b) {
    double metres = 0;
    Geodesic::WGS84().Inverse(a.lat, a.lon, b.lat, b.lon, metres);
    return Metres{metres};
}

double bearing(GeoPoint from, GeoPoint to) {
    double leaving = 0;
    double arriving = 0;
    Geodesic::WGS84().Inverse(from.lat, from.lon, to.lat, to.lon, leaving, arriving);
    return leaving;
}

GeoPoint moved(GeoPoint from, double bearing_degrees, Metres distance) {
    GeoPoint to;
    Geodesic::WGS84().Direct(from.lat, from.lon, bearing_degrees, distance.si(), to.lat, to.lon);
    return to;
}

void measure(std::span<Vertex> vertices) {
    const Vertex* last = nullptr;
    for (Vertex& vertex : vertices) {
        vertex.offset = 0_m;
        if (last) {
            const Metres level = distance_between(last->at, vertex.at);
            const Metres climb = last->height && vertex.height ? *vertex.height - *last->height : 0_m;
            vertex.offset = last->offset + square_root(level * level + climb * climb);
        }
        last = &vertex;
    }
}

}  // namespace railward
