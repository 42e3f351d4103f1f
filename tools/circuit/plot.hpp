#pragma once

#include <string>

#include "tools/circuit/analysis.hpp"

namespace railward::circuit {

/// An SVG picture of the findings, the level, the criterion and the spectrum.
std::string plot(const Recording& recording, const Analysis& analysis);

}  // namespace railward::circuit
