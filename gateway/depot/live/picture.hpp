#pragma once

#include "common/json/value.hpp"
#include "gateway/depot/live/board.hpp"

// The board as /api/live gives it.
namespace railward::depot {

json::Value units_picture(const Board& board, Instant now);
json::Value line_picture(const Board& board, telegram::Fingerprint fingerprint, const Line& line,
                         Instant now);

}  // namespace railward::depot
