#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/link/identity.hpp"
#include "common/units/quantity.hpp"

namespace railward::link {

/// A connection that breaks one of these is closed.
struct Limits {
    std::size_t longest_message = 65'536;  ///< bytes
    std::size_t longest_queue = 262'144;   ///< bytes that wait to be sent, or to be taken
    /// For each of finding the host, connecting, the TLS handshake and the WebSocket handshake.
    Seconds handshake = 20_s;
    /// For anything at all to arrive. A ping goes out after half of it.
    Seconds silence = 10_s;
    /// From a unit to the gateway, pings included. Ten seconds' worth may come at once.
    std::size_t messages_per_second = 200;
};

struct Bearer {
    std::string name{};       ///< such as "LTE", for people
    std::string interface{};  ///< such as "wwan0"; if empty, the routing table chooses
    /// For a train's aspects on this bearer. It also sets how soon any unit leaves a route that has stalled.
    std::optional<Seconds> age_limit{};
};

/// One way to one gateway.
struct Route {
    std::string host;
    std::uint16_t port = 0;
    Bearer bearer{};
};

inline constexpr std::size_t most_routes = 8;

struct ClientSettings {
    std::string host = "127.0.0.1";  ///< must be named in the gateway's certificate
    std::uint16_t port = 0;
    Credentials credentials{};
    Limits limits{};
    /// The pause before connecting again doubles from the first to the longest.
    Seconds first_retry = 0.1_s;
    Seconds longest_retry = 2_s;
    Bearer bearer{};
    std::vector<Route> fallbacks{};  ///< the best first

    /// The one above, and then the fallbacks.
    std::vector<Route> routes() const;
};

struct ServerSettings {
    std::string address = "127.0.0.1";  ///< an IP address of this computer
    std::uint16_t port = 0;             ///< 0 takes any free one
    Credentials credentials{};
    Limits limits{};
    std::size_t most_connections = 1000;
    /// Handshakes take the time of the thread that forwards, so a crowd of callers is let in slowly.
    std::size_t connections_per_second = 100;
};

// Each is one object in a program's settings file; docs/gateway.md lists the fields.
ClientSettings read_client_settings(const json::Field& field);
ServerSettings read_server_settings(const json::Field& field);
json::Value to_json(const ClientSettings& settings);
json::Value to_json(const ServerSettings& settings);

}  // namespace railward::link
