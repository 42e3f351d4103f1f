#pragma once

#include <string>
#include <string_view>

#include "common/telegram/bodies.hpp"

// The NATS subjects. A name becomes one token, whatever it holds, and no two names become the same.
namespace railward::cluster::subject {

/// Of letters, digits, `-`, `_` and `%` alone.
std::string token(std::string_view name);

/// A unit's telegrams.
std::string from(std::string_view unit);
/// For a unit, and for the gateway that keeps its newest telegram.
std::string to(std::string_view unit);
/// The reports of the trains in an area, and the one in which each leaves it.
std::string in(telegram::Area area);
/// For the gateways that keep the newest report of a train in the area.
std::string keepers_of(telegram::Area area);
std::string gateway(std::string_view name);
std::string all_gateways();

}  // namespace railward::cluster::subject
