#pragma once

#include <cmath>

#include "common/line/line_data.hpp"

namespace railward::position {

/// Metres in the earth-centred frame, which unlike a map projection is true on a network of any size.
struct EarthVector {
    double x = 0;
    double y = 0;
    double z = 0;

    bool operator==(const EarthVector&) const = default;
    EarthVector operator+(EarthVector b) const { return {x + b.x, y + b.y, z + b.z}; }
    EarthVector operator-(EarthVector b) const { return {x - b.x, y - b.y, z - b.z}; }
    EarthVector operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
    double dot(EarthVector b) const { return x * b.x + y * b.y + z * b.z; }
    EarthVector cross(EarthVector b) const {
        return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
    }
    Metres length() const { return Metres{std::sqrt(dot(*this))}; }
    EarthVector unit() const { return *this * (1_m / length()); }
};

/// The point on the ellipsoid's surface.
EarthVector on_earth(GeoPoint point);

}  // namespace railward::position
