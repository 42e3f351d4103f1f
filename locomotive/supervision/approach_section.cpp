#include "locomotive/supervision/approach_section.hpp"

#include <algorithm>

namespace railward::supervision {
namespace {

/// Follows every way from the rearmost place of the front. Distances count from there.
class WaysToRoad {
public:
    WaysToRoad(const Line& line, const Lineside& lineside, const CrossingSighting& sighting)
        : line_(line), lineside_(lineside), sighting_(sighting) {}

    bool meets_road(const PathStep& step) const {
        return std::ranges::any_of(line_[step.on].crossings, [&](const Run::CrossingAhead& crossing) {
            return crossing.crossing == sighting_.crossing &&
                   Stretch{0_m, crossing.approach - detection_depth}.contains(step.start + crossing.at);
        });
    }

    bool all_meet_road_after(const PathStep& step) {
        const Metres end = end_of(line_, step);
        if (end > sighting_.approach || --tracks_left_ < 0) {
            return false;
        }
        bool leads_on = false;
        for (const Exit& exit : line_[step.on].exits) {
            if (!lies_otherwise(lineside_, exit.facing)) {
                const PathStep next{exit.onto, end};
                if (!meets_road(next) && !all_meet_road_after(next)) {
                    return false;
                }
                leads_on = true;
            }
        }
        return leads_on;
    }

private:
    const Line& line_;
    const Lineside& lineside_;
    const CrossingSighting& sighting_;
    int tracks_left_ = 64;  ///< bounds the cycle's time in a yard of unreported points
};

}  // namespace

bool lies_otherwise(const Lineside& lineside, const std::optional<PointSetting>& needed) {
    if (!needed) {
        return false;
    }
    const PointPosition position = lineside[needed->point];
    return is_detected(position) && position != lying(needed->side);
}

bool is_in_approach(const Line& line, const Lineside& lineside, const position::Hypothesis& lie,
                    const CrossingSighting& sighting) {
    WaysToRoad ways{line, lineside, sighting};
    PathStep last;
    for (const PathStep& step : lie.path) {
        last = {step.on, step.start - lie.front_bounds.low};
        if (ways.meets_road(last)) {
            return true;
        }
    }
    return ways.all_meet_road_after(last);
}

}  // namespace railward::supervision
