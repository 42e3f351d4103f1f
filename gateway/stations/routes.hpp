#pragma once

#include "gateway/depot/api/routes.hpp"

namespace railward::stations {

/// Stations, the history of their relays, and deliveries from other makers' loggers.
void add_station_routes(depot::Routes& routes);

}  // namespace railward::stations
