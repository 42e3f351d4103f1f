#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/line/line.hpp"
#include "locomotive/position/estimate.hpp"

namespace railward::map {

/// Part of a track, by offsets from its first vertex. What lies beyond the track's ends is ignored.
struct TrackStretch {
    TrackIndex track{};
    Stretch over;
};

/// One epoch of a journey, and what positioning made of it.
struct Epoch {
    std::string time;               ///< shown as it is
    std::optional<GeoPoint> fix{};  ///< as the receiver gave it
    position::State state = position::State::unknown;
    std::optional<Place> likeliest{};
    std::vector<TrackStretch> possible{};  ///< everywhere that the antenna may be
    std::optional<Metres> interval{};      ///< the width of the interval along the track
};

/// One HTML page that needs no network. It draws the tracks near the journey, the fixes and the result.
std::string locate_map(const Line& line, std::string_view title, std::span<const Epoch> journey);

}  // namespace railward::map
