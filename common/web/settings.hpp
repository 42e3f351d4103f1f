#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "common/units/quantity.hpp"

namespace railward::json {
class Field;
class Value;
}  // namespace railward::json

namespace railward::web {

struct Settings {
    std::string address = "127.0.0.1";  ///< an IP address of this computer
    std::uint16_t port = 0;             ///< 0 takes any free one
    /// Names by which browsers may reach the server, besides `localhost` and IP addresses.
    std::vector<std::string> host_names{};

    std::size_t most_connections = 32;
    std::size_t longest_message = 8192;  ///< bytes, from a page
    /// For a request and its answer, and for a page to answer a ping.
    Seconds patience = 10_s;
};

Settings read_settings(const json::Field& field);
json::Value to_json(const Settings& settings);

}  // namespace railward::web
