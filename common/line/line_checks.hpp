#pragma once

#include "common/line/line_data.hpp"

namespace railward {

/// Refuses measured line data with an id used twice, a reference to nothing, or a place off its track.
void check_line(const LineData& data);

}  // namespace railward
