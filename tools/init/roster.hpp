#pragma once

#include "common/line/line.hpp"
#include "tools/init/plan.hpp"

namespace railward::init {

/// The line's data with all the units that it needs: those of the plan, a locomotive if there is still none,
/// and, if it has no trackside unit, one for each group of signals and points that lie together.
LineData with_units(const Line& line, const Plan& plan);

}  // namespace railward::init
