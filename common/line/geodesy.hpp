#pragma once

#include <span>

#include "common/line/line_data.hpp"

namespace railward {

Metres distance_between(GeoPoint a, GeoPoint b);

/// Degrees clockwise from north, from -180 to 180.
double bearing(GeoPoint from, GeoPoint to);

GeoPoint moved(GeoPoint from, double bearing_degrees, Metres distance);

/// Sets each vertex's offset: the distance on the ellipsoid, with the climb where both heights are known.
void measure(std::span<Vertex> vertices);

}  // namespace railward
