#pragma once

#include "gateway/depot/api/routes.hpp"

namespace railward::trips {

/// Everything under /api/trips and /api/fleet.
void add_trip_routes(depot::Routes& routes);

}  // namespace railward::trips
