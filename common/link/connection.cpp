#include "common/link/connection.hpp"

#include <fmt/core.h>

#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/websocket/ssl.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <deque>
#include <tuple>

// The only file that instantiates Beast's TLS WebSocket, which takes a minute to compile.
namespace railward::link {
namespace {

namespace beast = boost::beast;
namespace websocket = beast::websocket;

/// The number is the version of the link.
constexpr const char* link_path = "/link/1";

asio::ssl::context share(SSL_CTX& tls) {
    SSL_CTX_up_ref(&tls);
    return asio::ssl::context{&tls};
}

class WebSocket final : public Connection, public std::enable_shared_from_this<WebSocket> {
public:
    WebSocket(Socket socket, asio::ssl::context tls, const Limits& limits, Events events)
        : stream_(std::move(socket), tls),
          deadline_(stream_.get_executor()),
          limits_(limits),
          events_(std::move(events)) {
        Failure already_reset;
        std::ignore = beast::get_lowest_layer(stream_).set_option(Tcp::no_delay{true}, already_reset);
        stream_.binary(true);
        stream_.auto_fragment(false);
        stream_.read_message_max(limits.longest_message);
        stream_.set_option(
            websocket::stream_base::timeout{.handshake_timeout = websocket::stream_base::none(),
                                            .idle_timeout = as_duration(limits.silence),
                                            .keep_alive_pings = true});
    }

    void call(const std::string& host, std::uint16_t port) {
        if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls()), host.c_str()) != 1 &&
            (host.empty() || SSL_set1_host(tls(), host.c_str()) != 1)) {
            close("the host's name cannot be checked against a certificate");
            return;
        }
        const bool is_ipv6 = host.find(':') != std::string::npos;
        host_ = is_ipv6 ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
        begin("TLS handshake");
        stream_.next_layer().async_handshake(asio::ssl::stream_base::client, then(&WebSocket::ask_upgrade));
    }

    void answer() {
        begin("TLS handshake");
        stream_.next_layer().async_handshake(asio::ssl::stream_base::server, then(&WebSocket::await_upgrade));
    }

    void send(Bytes message) override {
        if (!open_) {
            return;
        }
        queued_ += queued_size(message);
        if (queued_ > limits_.longest_queue) {
            close("the other end takes messages too slowly");
            return;
        }
        queue_.push_back(std::move(message));
        if (queue_.size() == 1) {
            write();
        }
    }

    void close(const std::string& why) override {
        if (std::exchange(closed_, true)) {
            return;
        }
        open_ = false;
        deadline_.cancel();
        Failure ignored;
        std::ignore = beast::get_lowest_layer(stream_).close(ignored);
        asio::post(stream_.get_executor(), [self = shared_from_this(), why] { self->events_.closed(why); });
    }

private:
    /// The one handler type of every operation, so that each of Beast's templates is instantiated once.
    struct Continuation {
        std::shared_ptr<WebSocket> self;
        void (WebSocket::*next)();

        void operator()(const Failure& failure, std::size_t /*transferred*/ = 0) const {
            if (failure) {
                self->close(self->explain(failure));
            } else if (!self->closed_) {
                (*self.*next)();
            }
        }
    };

    Continuation then(void (WebSocket::*next)()) { return {shared_from_this(), next}; }
    SSL* tls() { return stream_.next_layer().native_handle(); }

    std::string explain(const Failure& failure) {
        if (const long verdict = SSL_get_verify_result(tls()); verdict != X509_V_OK) {
            return fmt::format("its certificate is refused ({})", X509_verify_cert_error_string(verdict));
        }
        if (failure == beast::error::timeout) {
            return fmt::format("nothing was heard for {:g} s", limits_.silence.si());
        }
        if (failure == asio::ssl::error::stream_truncated || failure == asio::error::eof ||
            failure == websocket::error::closed) {
            return "the other end closed the connection";
        }
        return failure.message();
    }

    void begin(const char* phase) {
        deadline_.expires_after(as_duration(limits_.handshake));
        deadline_.async_wait([self = shared_from_this(), phase](const Failure& cancelled) {
            if (!cancelled && !self->open_) {
                self->close(fmt::format("the {} took too long", phase));
            }
        });
    }

    void ask_upgrade() {
        begin("WebSocket handshake");
        stream_.async_handshake(host_, link_path, then(&WebSocket::open));
    }

    void await_upgrade() {
        begin("WebSocket handshake");
        beast::http::async_read(stream_.next_layer(), incoming_, request_, then(&WebSocket::grant_upgrade));
    }

    void grant_upgrade() {
        if (request_.target() != link_path) {
            close(fmt::format("it asked for something other than {}", link_path));
            return;
        }
        stream_.async_accept(request_, then(&WebSocket::open));
    }

    void open() {
        const std::optional<Identity> peer = identity_in(SSL_get0_peer_certificate(tls()));
        const bool expects_gateway = SSL_is_server(tls()) == 0;
        if (!peer || (peer->role == Role::gateway) != expects_gateway) {
            close("its certificate names no role that may be at that end");
            return;
        }
        deadline_.cancel();
        request_ = {};
        open_ = true;
        events_.opened(*peer);
        read();
    }

    void read() {
        incoming_.clear();
        stream_.async_read(incoming_, then(&WebSocket::deliver));
    }

    void deliver() {
        if (!stream_.got_binary()) {
            close("it sent text");
            return;
        }
        events_.received({static_cast<const std::uint8_t*>(incoming_.cdata().data()), incoming_.size()});
        read();
    }

    // Beast allows one write in flight.
    void write() { stream_.async_write(asio::buffer(queue_.front()), then(&WebSocket::written)); }

    void written() {
        queued_ -= queued_size(queue_.front());
        queue_.pop_front();
        if (!queue_.empty()) {
            write();
        }
    }

    websocket::stream<asio::ssl::stream<Socket>, /*deflateSupported=*/false> stream_;
    asio::steady_timer deadline_;
    Limits limits_;
    Events events_;
    std::string host_;
    beast::http::request<beast::http::empty_body> request_;
    beast::flat_buffer incoming_;
    std::deque<Bytes> queue_;
    std::size_t queued_ = 0;
    bool open_ = false;
    bool closed_ = false;
};

}  // namespace

std::shared_ptr<Connection> Connection::as_client(Socket socket, SSL_CTX& tls, const ClientSettings& settings,
                                                  Events events) {
    auto made =
        std::make_shared<WebSocket>(std::move(socket), share(tls), settings.limits, std::move(events));
    made->call(settings.host, settings.port);
    return made;
}

std::shared_ptr<Connection> Connection::as_server(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                  Events events) {
    auto made = std::make_shared<WebSocket>(std::move(socket), share(tls), limits, std::move(events));
    made->answer();
    return made;
}

}  // namespace railward::link
