#include "gateway/program/routes.hpp"

#include "gateway/circuits/circuits.hpp"
#include "gateway/crossings/crossings.hpp"
#include "gateway/stations/routes.hpp"
#include "gateway/trips/api/routes.hpp"

namespace railward::gateway {

depot::Routes feature_routes([[maybe_unused]] Archive& archive) {
    depot::Routes routes;
    add_circuit_routes(routes);
    stations::add_station_routes(routes);
    trips::add_trip_routes(routes);
    add_crossing_routes(routes);
    return routes;
}

}  // namespace railward::gateway
