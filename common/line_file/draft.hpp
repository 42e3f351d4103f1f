#pragma once

#include <string>
#include <string_view>

#include "common/line/line.hpp"

namespace railward {

/// Only for checking a line. It is `line_from_text`, but a track may have a limit of zero.
Line draft_from_text(std::string_view text, const std::string& origin);

}  // namespace railward
