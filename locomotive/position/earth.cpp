#include "locomotive/position/earth.hpp"

#include <GeographicLib/Geocentric.hpp>

namespace railward::position {

EarthVector on_earth(GeoPoint point) {
    EarthVector at;
    GeographicLib::Geocentric::WGS84().Forward(point.lat, point.lon, 0, at.x, at.y, at.z);
    return at;
}

}  // namespace railward::position
