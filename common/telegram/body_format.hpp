#pragma once

#include "common/telegram/messages.hpp"
#include "common/telegram/wire.hpp"

namespace railward::telegram {

/// Rounds each speed and distance to its safe side.
void write_body(WireWriter& out, const Body& body);

/// `kind` is one of the three kinds of telegram.
Body read_body(WireReader& in, Kind kind);

}  // namespace railward::telegram
