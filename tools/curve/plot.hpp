#pragma once

#include <string>

#include "tools/curve/approach.hpp"

namespace railward::curve {

/// An SVG picture of the curves up to the train's speed, over the gradients.
std::string plot(const Approach& approach);

}  // namespace railward::curve
