#pragma once

#include "gateway/depot/api/routes.hpp"

namespace railward::depot {

/// The gateway's lines, for the maps.
void add_line_routes(Routes& routes);

/// Refuses an id that is none of theirs.
const gateway::KnownLines::value_type& known_line(const Call& call, std::string_view id);

}  // namespace railward::depot
