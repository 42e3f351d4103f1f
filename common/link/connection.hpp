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

// What the client and the server share. Only they include this.
namespace railward::link {

namespace asio = boost::asio;
using Tcp = asio::ip::tcp;
using Socket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;
using Failure = boost::system::error_code;

inline std::chrono::microseconds as_duration(Seconds time) {
    return std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::duration<double>{time.si()});
}

/// What a message counts against `Limits::longest_queue`, so that empty ones are bounded too.
inline std::size_t queued_size(const Bytes& message) {
    return message.size() + sizeof(Bytes);
}

/// One WebSocket over TLS, on a socket that is already connected. It belongs to that socket's thread.
class Connection {
public:
    /// None is called from within a call to the connection. `closed` is called once, and last.
    struct Events {
        std::function<void(const Identity& peer)> opened;
        std::function<void(ByteView message)> received;
        std::function<void(const std::string& why)> closed;
    };

    static std::shared_ptr<Connection> as_client(Socket socket, SSL_CTX& tls, const ClientSettings& settings,
                                                 Events events);
    static std::shared_ptr<Connection> as_server(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                 Events events);
    virtual ~Connection() = default;

    virtual void send(Bytes message) = 0;
    /// At once and without farewell, for which a dead radio could keep both ends waiting for minutes.
    virtual void close(const std::string& why) = 0;
};

}  // namespace railward::link
