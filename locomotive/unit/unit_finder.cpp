#include "locomotive/unit/unit_finder.hpp"

#include <algorithm>

#include "common/line/geodesy.hpp"

namespace railward::locomotive {
namespace {

constexpr Metres reach = 8000_m;
/// A little more than `reach`. It spares most of a large line the geodesy.
constexpr double reach_in_latitude = 0.075;
/// As many as a GSM-R call carries.
constexpr std::size_t most_units = 4;

}  // namespace

UnitFinder::UnitFinder(const Line& line) {
    for (const Signal& signal : line.data().signals) {
        if (signal.unit) {
            reported_.push_back({*signal.unit, line.where(signal.place)});
        }
    }
    for (const Point& point : line.data().points) {
        if (point.unit) {
            reported_.push_back({*point.unit, line.where({point.left.track, line.along(point.left, 0_m)})});
        }
    }
    for (const WatchedCrossing& crossing : line.data().watched_crossings) {
        reported_.push_back({crossing.unit, line.where(line.place_of(crossing.tracks.front()))});
    }
}

std::vector<UnitIndex> UnitFinder::near(GeoPoint place) const {
    std::vector<std::pair<Metres, UnitIndex>> around;
    for (const auto& [unit, at] : reported_) {
        if (std::abs(at.lat - place.lat) <= reach_in_latitude) {
            around.emplace_back(distance_between(place, at), unit);
        }
    }
    std::ranges::sort(around);
    std::vector<UnitIndex> units;
    for (const auto& [distance, unit] : around) {
        if (distance <= reach && units.size() < most_units && std::ranges::find(units, unit) == units.end()) {
            units.push_back(unit);
        }
    }
    return units;
}

}  // namespace railward::locomotive
