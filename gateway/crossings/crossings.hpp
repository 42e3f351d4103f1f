#pragma once

#include "gateway/depot/api/routes.hpp"

// Level crossings in the archive and at the depot.
namespace railward::gateway {

void file_crossing_passage(store::Database& database, const Origin& origin, const records::Record& record);

void add_crossing_routes(depot::Routes& routes);

}  // namespace railward::gateway
