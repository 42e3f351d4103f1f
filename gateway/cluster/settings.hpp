#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/units/quantity.hpp"

namespace railward::cluster {

/// One nats-server.
struct Node {
    std::string host = "127.0.0.1";  ///< must be named in its certificate
    std::uint16_t port = 0;

    /// Such as "127.0.0.1:4222".
    std::string address() const;
};

/// The `cluster` object of a gateway's settings, as docs/cluster.md describes it.
struct Settings {
    std::vector<Node> nodes;  ///< the best first
    /// The name of the depot's gateway, by a unit's name or by the start of it and a star. "*" must be there.
    std::map<std::string, std::string, std::less<>> depots;
    /// A node that says nothing for so long is left for the next.
    Seconds silence = 1_s;

    /// By the unit's own name, or else by the longest start of it.
    const std::string& depot_of(std::string_view unit) const;
};

Settings read_settings(const json::Field& field);
json::Value to_json(const Settings& settings);

}  // namespace railward::cluster
