#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/line/line.hpp"
#include "common/telegram/bodies.hpp"

namespace railward::dispatch {

/// A zone in an engineer's terms. Each end is a signal's id or name, TRACK@METRES or LAT,LON; or, with
/// `track`, metres along that track. A track without ends is meant whole.
struct ZoneText {
    std::optional<std::string> track{};
    std::optional<std::string> from{};
    std::optional<std::string> to{};
};

/// Empty if nothing is given. Refuses ends that cannot be found, or that no train can run between.
std::vector<telegram::ZonePart> find_zone(const Line& line, const ZoneText& text);

/// The track of every route between two places, without reversing, that is not much longer than the shortest.
/// So a station's loops are included: leaving out the one that was meant would be the worse mistake.
std::vector<telegram::ZonePart> zone_between(const Line& line, Place from, Place to);

}  // namespace railward::dispatch
