#include "gateway/program/routes.hpp"

namespace railward::gateway {

depot::Routes feature_routes([[maybe_unused]] Archive& archive) {
    depot::Routes routes;
    return routes;
}

}  // namespace railward::gateway
