#pragma once

#include "gateway/depot/api/routes.hpp"

namespace railward::gateway {

/// What each feature adds to the depot's API.
depot::Routes feature_routes(Archive& archive);

}  // namespace railward::gateway
