#include "common/telegram/area.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

// Areas lie in rows of equal latitude. A row has as many columns as keep each about as wide as it is high.
namespace railward::telegram {
namespace {

constexpr double row_degrees = 0.08;
constexpr int rows = 2250;
constexpr unsigned column_bits = 16;

int row_of(double lat) {
    return std::clamp(static_cast<int>(std::floor((lat + 90) / row_degrees)), 0, rows - 1);
}

int columns_in(int row) {
    const double middle_lat = ((row + 0.5) * row_degrees) - 90;
    return std::max(1, static_cast<int>(360 / row_degrees * std::cos(middle_lat * std::numbers::pi / 180)));
}

Area area_in(int row, double lon, int columns_east) {
    const int columns = columns_in(row);
    const int column = static_cast<int>(std::floor((lon + 180) / 360 * columns)) + columns_east;
    const auto wrapped = static_cast<std::uint32_t>(((column % columns) + columns) % columns);
    return Area{(static_cast<std::uint32_t>(row) << column_bits) | wrapped};
}

}  // namespace

Area area_of(GeoPoint place) {
    return area_in(row_of(place.lat), place.lon, 0);
}

std::vector<Area> areas_around(GeoPoint place) {
    const int middle = row_of(place.lat);
    std::vector<Area> areas;
    areas.reserve(9);
    for (int row = std::max(0, middle - 1); row <= std::min(rows - 1, middle + 1); ++row) {
        for (const int east : {-1, 0, 1}) {
            areas.push_back(area_in(row, place.lon, east));
        }
    }
    std::ranges::sort(areas);
    areas.erase(std::ranges::unique(areas).begin(), areas.end());
    return areas;
}

}  // namespace railward::telegram
