#pragma once

#include "gateway/depot/api/routes.hpp"

// Track circuits in the archive and the depot's API.
namespace railward::gateway {

void add_circuit_filers(Archive& archive);
void add_circuit_routes(depot::Routes& routes);

}  // namespace railward::gateway
