#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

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
};

struct ClientSettings {
    std::string host = "127.0.0.1";  ///< must be named in the gateway's certificate
    std::uint16_t port = 0;
    Credentials credentials{};
    Limits limits{};
    /// The pause before connecting again doubles from the first to the longest.
    Seconds first_retry = 0.1_s;
    Seconds longest_retry = 2_s;
};

struct ServerSettings {
    std::string address = "127.0.0.1";  ///< an IP address of this computer
    std::uint16_t port = 0;             ///< 0 takes any free one
    Credentials credentials{};
    Limits limits{};
    std::size_t most_connections = 1000;
};

// Each is one object in a program's settings file; docs/gateway.md lists the fields.
ClientSettings read_client_settings(const json::Field& field);
ServerSettings read_server_settings(const json::Field& field);
json::Value to_json(const ClientSettings& settings);
json::Value to_json(const ServerSettings& settings);

}  // namespace railward::link
