#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/json/value.hpp"
#include "locomotive/braking/limits.hpp"

namespace railward::curve {

/// What `railward curve` is asked about.
struct Approach {
    TrainData train;
    braking::GradientProfile track;
    braking::Goal goal;
    braking::Motion motion;
};

struct Distance {
    std::string_view key;  ///< in JSON
    std::string_view label;
    std::string_view colour;  ///< of its curve; none if it is not measured from the target
    Metres value;
};

/// The distances that the train's model defines, the longest last.
std::vector<Distance> distances(const Approach& approach, Speed speed);

bool can_stop(const std::vector<Distance>& found);

/// "PTR, from 60 km/h to a stop on level track, EPV delay 7 s"
std::string describe(const Approach& approach);
/// What to say in place of the distances when they are infinite.
std::string failure(const Approach& approach);

std::string as_text(const Approach& approach, const std::vector<Distance>& found);
json::Value as_json(const std::vector<Distance>& found);

}  // namespace railward::curve
