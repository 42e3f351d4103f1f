#include "gateway/program/routes.hpp"

#include "gateway/stations/routes.hpp"

namespace railward::gateway {

depot::Routes feature_routes([[maybe_unused]] Archive& archive) {
    depot::Routes routes;
    stations::add_station_routes(routes);
    return routes;
}

}  // namespace railward::gateway
