#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "locomotive/position/estimate.hpp"
#include "locomotive/position/track_map.hpp"
#include "tools/journey/journey.hpp"

namespace railward::locate {

/// Where the antenna was at one epoch. Only the state is set while it is unknown.
struct Finding {
    struct Piece {
        TrackIndex track{};
        Stretch offsets;
    };

    /// Located means on one line of track, whichever way the train faces.
    position::State state = position::State::unknown;
    std::vector<Piece> possible{};  ///< the likeliest hypothesis first
    std::optional<Place> likeliest{};
    std::optional<Metres> interval{};  ///< the width of the widest
    std::optional<Speed> speed{};
};

using Listener = std::function<void(const journey::Epoch&, const Finding&)>;

/// Runs the unit's own positioning over a log, with GNSS alone, and tells the listener of each epoch.
void locate(const position::TrackMap& map, std::span<const journey::Epoch> epochs, const Listener& listener);

/// The ids that the possible tracks have in the map that the line was made from, each once.
std::vector<std::string_view> source_ids(const Line& line, const Finding& finding);

}  // namespace railward::locate
