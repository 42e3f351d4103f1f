#pragma once

#include <string>

#include "tools/campaign/campaign.hpp"
#include "tools/campaign/summary.hpp"

namespace railward::campaign {

std::string command_to_repeat(std::uint64_t seed, LeftOut left_out);

/// One HTML page that needs no network and no script.
std::string report(const Plan& plan, const Summary& summary);

}  // namespace railward::campaign
