#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "common/base/files.hpp"
#include "common/units/quantity.hpp"
#include "gateway/depot/api/message.hpp"

namespace railward::depot {

struct ServerSettings {
    std::string address = "127.0.0.1";    ///< an IP address of this computer
    std::uint16_t port = 0;               ///< 0 takes any free one
    std::filesystem::path certificate{};  ///< PEM, perhaps followed by its chain
    std::filesystem::path key{};

    /// One address may hold a quarter of them.
    std::size_t most_connections = 256;
    std::uint32_t longest_head = 16'384;  ///< bytes
    /// For the bodies of all requests together, unless there is only one.
    std::size_t room_for_bodies = 512 * mebibyte;
    /// For the TLS handshake. A body, in either direction, gets this and a second for each 16 KiB.
    Seconds patience = 10_s;
    /// For the head of the next request.
    Seconds idle = 30_s;
    Seconds feed_period = 0.5_s;
};

/// HTTP/1.1 over TLS, on threads of its own that give way to the rest of the program.
///
/// A WebSocket is a feed: it carries the answer to the request that opened it, afresh in each period, until
/// that answer is an error.
class Server {
public:
    /// Is called on several threads at once, and never throws.
    class Site {
    public:
        struct Admission {
            std::optional<Response> refusal{};
            std::size_t largest_body = 0;
        };

        virtual ~Site() = default;
        /// Before any of the body is read.
        virtual Admission admit(const Request& head, bool wants_feed) = 0;
        virtual Response answer(const Request& request) = 0;
    };

    /// Refuses unusable credentials or an unusable address with an `InputError`.
    Server(const ServerSettings& settings, Site& site);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    std::uint16_t port() const;
    /// Such as "https://127.0.0.1:8443/".
    std::string url() const;

private:
    class Threads;
    std::unique_ptr<Threads> threads_;
};

}  // namespace railward::depot
