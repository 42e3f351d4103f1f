#include "common/link/connection.hpp"

#include <fmt/core.h>

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/link/gatherer.hpp"

// The only file that instantiates Beast's TLS WebSocket, which takes a minute to compile.
namespace railward::link {
namespace {

namespace beast = boost::beast;
namespace websocket = beast::websocket;

/// The number is the version of the link.
constexpr const char* link_path = "/link/1";
constexpr const char* standby_path = "/link/1/standby";

constexpr std::size_t tls_record = 16'384;
/// What an idle connection may keep of a buffer that a burst has grown.
constexpr std::size_t spare_room = 2048;

/// A unit may be this far ahead of its rate. Beyond that, its messages are read no faster than the rate.
constexpr Seconds longest_burst = 10_s;
/// Bytes that may wait unread meanwhile. An upload has one piece under way; a flood piles up.
constexpr std::size_t longest_backlog = 32'768;
/// Beast answers pings by itself, so they cannot be held back.
constexpr Seconds longest_burst_of_pings = longest_burst + 1_s;
constexpr std::size_t most_replies_due = 20'000;

asio::ssl::context share(SSL_CTX& tls) {
    SSL_CTX_up_ref(&tls);
    return asio::ssl::context{&tls};
}

class WebSocket final : public Connection, public std::enable_shared_from_this<WebSocket> {
public:
    WebSocket(Socket socket, asio::ssl::context tls, const Limits& limits, Events events)
        : stream_(std::move(socket), tls, [this] { push(); }),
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
        stream_.control_callback([this](websocket::frame_type, beast::string_view) { hear_ping(); });
    }

    void call(const std::string& host, std::uint16_t port, Duty duty) {
        duty_ = duty;
        if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls()), host.c_str()) != 1 &&
            (host.empty() || SSL_set1_host(tls(), host.c_str()) != 1)) {
            close("the host's name cannot be checked against a certificate");
            return;
        }
        const bool is_ipv6 = host.find(':') != std::string::npos;
        host_ = is_ipv6 ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
        begin("TLS handshake");
        secured().async_handshake(asio::ssl::stream_base::client, then(&WebSocket::ask_upgrade));
    }

    void answer() {
        begin("TLS handshake");
        secured().async_handshake(asio::ssl::stream_base::server, then(&WebSocket::await_upgrade));
    }

    bool gather(ByteView message) override {
        if (!open_) {
            return false;
        }
        Failure is_closing;
        stream_.write(asio::buffer(message.data(), message.size()), is_closing);
        if (gathered().size() >= std::min(tls_record, limits_.longest_queue / 2)) {
            push();
        }
        return !std::exchange(awaits_flush_, true);
    }

    void flush() override {
        awaits_flush_ = false;
        push();
    }

    void ping() override {
        if (open_) {
            Failure is_closing;
            stream_.ping({}, is_closing);
            push();
        }
    }

    void expect_reply() override { replies_due_ = std::min(replies_due_ + 1, most_replies_due); }

    Instant last_heard() const override { return last_heard_; }
    bool is_cut_off() const override { return is_cut_off_; }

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
                self->is_cut_off_ |= failure == websocket::error::message_too_big;
                self->close(self->explain(failure));
            } else if (!self->closed_) {
                (*self.*next)();
            }
        }
    };

    Continuation then(void (WebSocket::*next)()) { return {shared_from_this(), next}; }
    Gatherer::next_layer_type& secured() { return stream_.next_layer().next_layer(); }
    Bytes& gathered() { return stream_.next_layer().gathered(); }
    bool is_server() { return SSL_is_server(tls()) != 0; }
    SSL* tls() { return secured().native_handle(); }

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
        stream_.async_handshake(host_, duty_ == Duty::standby ? standby_path : link_path,
                                then(&WebSocket::open));
    }

    void await_upgrade() {
        begin("WebSocket handshake");
        beast::http::async_read(secured(), incoming_, request_, then(&WebSocket::grant_upgrade));
    }

    void grant_upgrade() {
        duty_ = request_.target() == standby_path ? Duty::standby : Duty::at_once;
        if (duty_ == Duty::at_once && request_.target() != link_path) {
            close(fmt::format("it asked for something other than {}", link_path));
            return;
        }
        stream_.async_accept(request_, then(&WebSocket::open));
    }

    void open() {
        const std::optional<Certificate> peer = describe(SSL_get0_peer_certificate(tls()));
        if (!peer || (peer->identity.role == Role::gateway) == is_server()) {
            close("its certificate names no role that may be at that end");
            return;
        }
        deadline_.cancel();
        request_ = {};
        open_ = true;
        last_heard_ = steady_now();
        events_.opened(*peer, duty_);
        read();
    }

    void read() {
        incoming_.clear();
        if (incoming_.capacity() > tls_record) {
            incoming_.shrink_to_fit();
        }
        stream_.async_read(incoming_, then(&WebSocket::deliver));
    }

    void deliver() {
        if (!stream_.got_binary()) {
            close("it sent text");
            return;
        }
        const bool is_reply = replies_due_ > 0;
        replies_due_ -= is_reply ? 1 : 0;
        hear(is_reply ? 0_s : share_of_a_message());
        events_.received({static_cast<const std::uint8_t*>(incoming_.cdata().data()), incoming_.size()});
        if (debt_ > longest_burst && !is_reply) {
            hold_back();
        } else {
            read();
        }
    }

    Seconds share_of_a_message() {
        return is_server() ? 1_s / static_cast<double>(limits_.messages_per_second) : 0_s;
    }

    void hear(Seconds charge) {
        const Instant now = steady_now();
        debt_ = std::max(0_s, debt_ - (now - std::exchange(last_heard_, now))) + charge;
    }

    void hear_ping() {
        hear(share_of_a_message());
        if (debt_ > longest_burst_of_pings) {
            cut_off_flood();
        }
    }

    void hold_back() {
        Failure is_closed;
        if (beast::get_lowest_layer(stream_).available(is_closed) > longest_backlog) {
            cut_off_flood();
        } else {
            deadline_.expires_after(as_duration(debt_ - longest_burst));
            deadline_.async_wait(then(&WebSocket::read));
        }
    }

    void cut_off_flood() {
        cut_off(fmt::format("it sends over {} messages a second", limits_.messages_per_second));
    }

    void cut_off(const std::string& why) {
        is_cut_off_ |= !closed_;
        close(why);
    }

    // TLS allows one write in flight.
    void push() {
        if (gathered().size() + sending_.size() > limits_.longest_queue) {
            cut_off("the other end takes messages too slowly");
        }
        if (!closed_ && sending_.empty() && !gathered().empty()) {
            std::swap(sending_, gathered());
            asio::async_write(secured(), asio::buffer(sending_), then(&WebSocket::written));
        }
    }

    void written() {
        sending_.clear();
        if (sending_.capacity() > spare_room && gathered().empty()) {
            sending_ = Bytes{};
        }
        push();
    }

    websocket::stream<Gatherer, /*deflateSupported=*/false> stream_;
    asio::steady_timer deadline_;
    Limits limits_;
    Events events_;
    std::string host_;
    beast::http::request<beast::http::empty_body> request_;
    beast::flat_buffer incoming_;
    Bytes sending_;
    Duty duty_ = Duty::at_once;
    Instant last_heard_;
    Seconds debt_;  ///< by how long its messages are ahead of the rate that is allowed
    std::size_t replies_due_ = 0;
    bool awaits_flush_ = false;
    bool is_cut_off_ = false;
    bool open_ = false;
    bool closed_ = false;
};

}  // namespace

std::shared_ptr<Connection> Connection::as_client(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                  const Route& route, Duty duty, Events events) {
    auto made = std::make_shared<WebSocket>(std::move(socket), share(tls), limits, std::move(events));
    made->call(route.host, route.port, duty);
    return made;
}

std::shared_ptr<Connection> Connection::as_server(Socket socket, SSL_CTX& tls, const Limits& limits,
                                                  Events events) {
    auto made = std::make_shared<WebSocket>(std::move(socket), share(tls), limits, std::move(events));
    made->answer();
    return made;
}

}  // namespace railward::link
