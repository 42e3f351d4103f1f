#pragma once

// Boost 1.74 uses std::exchange without including it.
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "common/base/bytes.hpp"
#include "common/link/settings.hpp"
#include "common/link/tls.hpp"
#include "common/units/instant.hpp"

// What the client and the server share. Only they include this.
namespace railward::link {

namespace asio = boost::asio;
using Tcp = asio::ip::tcp;
using Socket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;
using Failure = boost::system::error_code;

inline std::chrono::microseconds as_duration(Seconds time) {
    return std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::duration<double>{time.si()});
}

enum class Duty : std::uint8_t {
    at_once,
    standby,  ///< it carries only pings until the unit sends an empty message, which puts it to work
};

/// One WebSocket over TLS, on a socket that is already connected. It belongs to that socket's thread.
class Connection {
public:
    /// None is called from within a call to the connection. `closed` is called once, and last.
    struct Events {
        std::function<void(const Certificate& peer, Duty duty)> opened;
        std::function<void(ByteView message)> received;
        std::function<void(const std::string& why)> closed;
    };

    static std::shared_ptr<Connection> as_client(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                 const Route& route, Duty duty, Events events);
    static std::shared_ptr<Connection> as_server(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                 Events events);
    virtual ~Connection() = default;

    /// Messages wait for `flush`, so that several share one TLS record and one system call. True for the
    /// first that does.
    virtual bool gather(ByteView message) = 0;
    virtual void flush() = 0;
    virtual void ping() = 0;
    /// One more of the peer's messages is not to count against its rate.
    virtual void expect_reply() = 0;
    virtual Instant last_heard() const = 0;
    /// Whether it was closed for breaking a limit of size, queue or rate.
    virtual bool is_cut_off() const = 0;
    /// At once and without farewell, for which a dead radio could keep both ends waiting for minutes.
    virtual void close(const std::string& why) = 0;
};

}  // namespace railward::link
