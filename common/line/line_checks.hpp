#pragma once

#include "common/line/line_data.hpp"

namespace railward {

/// Refuses measured line data with an id used twice, a reference to nothing, a place off its track, or
/// sections that run backwards or contradict each other.
void check_line(const LineData& data);

}  // namespace railward
