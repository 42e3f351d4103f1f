#pragma once

#include <span>

#include "common/line/line.hpp"

namespace railward::importer {

struct Nearest {
    Place place;
    Metres distance;
};

/// The place nearest to `point`, on tracks that are measured, and of which there is at least one.
/// It looks at every track, so it is for a few places and not for every fix.
Nearest nearest_place(std::span<const Track> tracks, GeoPoint point);

inline Nearest nearest_place(const Line& line, GeoPoint point) {
    return nearest_place(line.data().tracks, point);
}

/// The place nearest to "LAT,LON"; none if the text is not that. Refuses a point further than `within` from
/// every track.
std::optional<Place> place_near(const Line& line, std::string_view text, Metres within);

}  // namespace railward::importer
