#include "common/link/probe.hpp"

#include "common/link/connection.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>

#include "common/base/clock.hpp"

namespace railward::link {
namespace {

/// Serves `io` until the condition holds. False if it did not in time.
bool run_until(asio::io_context& io, Seconds patience, const std::function<bool()>& condition) {
    for (const Instant end = steady_now() + patience; !condition() && steady_now() < end;) {
        io.restart();
        io.run_one_for(std::chrono::milliseconds{20});
    }
    return condition();
}

/// Returns why it failed, or nothing.
std::string connect(asio::io_context& io, Socket& socket, const Tcp::endpoint& place, const Bearer& bearer,
                    Seconds patience) {
    socket = Socket{io, place.protocol()};
    const std::string& interface = bearer.interface;
    if (!interface.empty() && setsockopt(socket.native_handle(), SOL_SOCKET, SO_BINDTODEVICE,
                                         interface.c_str(), static_cast<socklen_t>(interface.size())) != 0) {
        return fmt::format("the interface {} cannot be used ({})", interface, std::strerror(errno));
    }
    const auto outcome = std::make_shared<std::optional<Failure>>();
    socket.async_connect(place, [outcome](const Failure& failure) { *outcome = failure; });
    if (!run_until(io, patience, [&] { return outcome->has_value(); })) {
        return "it does not answer";
    }
    return **outcome ? (*outcome)->message() : "";
}

std::string dial(asio::io_context& io, Socket& socket, const Route& route, Seconds patience) {
    Failure failure;
    const auto found = Tcp::resolver{io}.resolve(route.host, std::to_string(route.port),
                                                 Tcp::resolver::numeric_service, failure);
    std::string trouble = failure.message();
    for (auto place = found.begin(); place != found.end() && !trouble.empty(); ++place) {
        try {
            trouble = connect(io, socket, place->endpoint(), route.bearer, patience);
        } catch (const std::runtime_error& lacks_protocol) {
            trouble = lacks_protocol.what();
        }
    }
    return trouble;
}

}  // namespace

Sounding probe(const ClientSettings& settings, const Route& route) {
    const Owned<SSL_CTX> tls = make_tls_context(settings.credentials, End::client);
    const Limits& limits = settings.limits;
    asio::io_context io{1};
    Socket socket{io};
    Sounding found{.trouble = dial(io, socket, route, limits.handshake)};
    if (!found.trouble.empty()) {
        return found;
    }
    const auto connection = Connection::as_client(
        std::move(socket), *tls, limits, route, Duty::standby,
        {.opened = [&](const Certificate& gateway, Duty /*as_asked*/) { found.gateway = gateway; },
         .received = [](ByteView /*never_sent*/) {},
         .closed = [&](const std::string& why) { found.trouble = why; }});
    const auto has_failed = [&] { return !found.trouble.empty(); };
    run_until(io, 3 * limits.handshake, [&] { return found.gateway || has_failed(); });

    // A gateway that has revoked this certificate hangs up only after the handshakes.
    const Instant opened = connection->last_heard();
    const Instant asked = steady_now();
    connection->ping();
    run_until(io, limits.silence, [&] { return connection->last_heard() > opened || has_failed(); });
    if (connection->last_heard() > opened) {
        found.round_trip = connection->last_heard() - asked;
    } else if (!has_failed()) {
        found.trouble = "it does not answer";
    }
    connection->close("it has been probed");
    return found;
}

}  // namespace railward::link
