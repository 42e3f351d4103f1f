#pragma once

#include <optional>
#include <string>

#include "common/link/identity.hpp"
#include "gateway/cluster/settings.hpp"

namespace railward::cluster {

/// Connects once to `node`, as the gateway would. Returns why that failed, for a person. It neither listens
/// nor publishes, so a running gateway with the same certificate notices nothing.
std::optional<std::string> probe(const Settings& settings, const link::Credentials& credentials,
                                 const Node& node);

}  // namespace railward::cluster
