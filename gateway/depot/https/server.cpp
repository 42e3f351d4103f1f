#include "gateway/depot/https/server.hpp"

#include <chrono>
#include <limits>
#include <map>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

// Boost 1.74 needs <utility> first.
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket/ssl.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "common/base/error.hpp"
#include "common/log/log.hpp"
#include "common/text/text_file.hpp"
#include "gateway/depot/api/priority.hpp"
#include "gateway/depot/https/policy.hpp"

namespace railward::depot {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
namespace websocket = beast::websocket;
using Tcp = asio::ip::tcp;
using Socket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;
using Failure = boost::system::error_code;
using Job = std::function<void()>;

constexpr int answering_threads = 8;
constexpr double slowest_bytes_per_second = 16'384;
/// A body this small always has room, so that uploads cannot keep anyone from logging in.
constexpr std::size_t small_body = 65'536;

std::chrono::milliseconds as_duration(Seconds time) {
    return std::chrono::milliseconds{std::llround(time.si() * 1000)};
}

/// False if it threw. No fault in the depot may end the gateway, which carries the aspects.
bool completes(const Job& job) {
    try {
        job();
        return true;
    } catch (const std::exception& error) {
        log::error("the depot dropped a connection: {}", error.what());
        return false;
    }
}

/// Threads that take jobs in turn.
class Lane {
public:
    explicit Lane(int threads) {
        for (int i = 0; i < threads; ++i) {
            threads_.emplace_back([this] {
                give_way();
                while (!completes([this] { jobs_.run(); })) {
                    // The job that threw is gone, and the others are still queued.
                }
            });
        }
    }
    Lane(const Lane&) = delete;
    Lane& operator=(const Lane&) = delete;
    ~Lane() { stop(); }

    asio::io_context& jobs() { return jobs_; }

    /// Waits for the jobs that have begun.
    void stop() {
        jobs_.stop();
        threads_.clear();
    }

private:
    asio::io_context jobs_;
    asio::executor_work_guard<asio::io_context::executor_type> kept_running_{jobs_.get_executor()};
    std::vector<std::jthread> threads_;
};

/// What the connections share. Only the sockets' thread changes it.
struct Shared {
    ServerSettings settings;
    Server::Site* site;
    asio::ssl::context tls;
    std::size_t connections = 0;
    std::map<std::string, std::size_t> connections_from{};
    std::size_t room_taken = 0;
};

/// It lives while an operation or a job of its own is pending.
class Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(Socket socket, std::string peer, Shared& shared, Lane& answers, Lane& feeds)
        : shared_(&shared),
          answers_(&answers),
          feeds_(&feeds),
          peer_(std::move(peer)),
          stream_(std::move(socket), shared.tls),
          deadline_(stream_.get_executor()),
          pause_(stream_.get_executor()) {
        ++shared_->connections;
        ++shared_->connections_from[peer_];
    }
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() {
        give_back_room();
        --shared_->connections;
        if (const auto count = shared_->connections_from.find(peer_); --count->second == 0) {
            shared_->connections_from.erase(count);
        }
    }

    void start() {
        allow(settings().patience);
        tls().async_handshake(asio::ssl::stream_base::server, then(&Connection::read_head));
    }

private:
    using Step = void (Connection::*)();

    /// The one handler type of every operation, so that each of Beast's templates is instantiated once.
    struct Then {
        std::shared_ptr<Connection> self;
        Step step;

        void operator()(const Failure& failure, std::size_t /*bytes*/ = 0) const {
            failure ? self->fail(failure) : ((*self).*step)();
        }
    };
    Then then(Step step) { return {shared_from_this(), step}; }

    const ServerSettings& settings() const { return shared_->settings; }
    asio::ssl::stream<Socket>& tls() { return stream_.next_layer(); }
    Socket& socket() { return tls().next_layer(); }

    void allow(Seconds time, std::size_t bytes = 0) {
        deadline_.expires_after(
            as_duration(time + Seconds{static_cast<double>(bytes) / slowest_bytes_per_second}));
        deadline_.async_wait([connection = weak_from_this()](const Failure& cancelled) {
            if (const auto self = connection.lock(); self && !cancelled) {
                self->close();
            }
        });
    }

    /// Nothing on the sockets' thread touches the request or its answer meanwhile. The connection is handed
    /// back, so that it never ends on another thread.
    void work_on(Lane& lane, Step work, Step next) {
        deadline_.cancel();
        asio::post(lane.jobs(), Job{[self = shared_from_this(), work, next]() mutable {
                       const Step step = completes([&] { ((*self).*work)(); }) ? next : &Connection::close;
                       const auto sockets = self->stream_.get_executor();
                       asio::post(sockets, Job{[back = std::move(self), step] { ((*back).*step)(); }});
                   }});
    }

    void close() {
        Failure ignored;
        std::ignore = socket().close(ignored);
    }

    void fail(const Failure& failure) {
        if (failure == http::error::header_limit) {
            turn_away(
                error_response(Status::headers_too_large, "the request's address or headers are too long"));
        } else if (failure == http::error::body_limit) {
            turn_away(too_large());
        } else if (failure.category() == make_error_code(http::error::bad_method).category() &&
                   failure != http::error::end_of_stream && failure != http::error::partial_message) {
            turn_away(error_response(Status::bad_request, "this is not HTTP/1.1: " + failure.message()));
        } else {
            close();
        }
    }

    Response too_large() const {
        return error_response(
            Status::too_large,
            fmt::format("the request is longer than the limit of {} bytes", admission_.largest_body));
    }

    void read_head() {
        response_ = {};
        is_head_ = false;
        parser_.emplace();
        parser_->header_limit(settings().longest_head);
        // Until the site has said how long this caller's body may be.
        parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
        allow(settings().idle);
        http::async_read_header(tls(), received_, *parser_, then(&Connection::take_head));
    }

    void take_head() {
        const auto& head = parser_->get();
        is_head_ = head.method() == http::verb::head;
        keeps_alive_ = head.keep_alive();
        wants_feed_ = websocket::is_upgrade(head);
        request_ = {.method = is_head_ ? "GET" : head.method_string().to_string(),
                    .target = head.target().to_string(),
                    .peer = peer_};
        for (const auto& field : head) {
            request_.headers.emplace(lower_case(field.name_string().to_string()), field.value().to_string());
        }
        work_on(*answers_, &Connection::ask_admission, &Connection::follow_admission);
    }

    void ask_admission() { admission_ = shared_->site->admit(request_, wants_feed_); }
    void ask_answer() { answer_ = shared_->site->answer(request_); }

    void follow_admission() {
        if (admission_.refusal) {
            keeps_alive_ = keeps_alive_ && parser_->is_done();
            answer_ = std::move(*admission_.refusal);
            respond();
        } else if (wants_feed_) {
            open_feed();
        } else if (parser_->is_done()) {
            take_body();
        } else {
            await_body();
        }
    }

    void await_body() {
        const std::size_t length = parser_->content_length().value_or(admission_.largest_body);
        const std::size_t room = length > small_body ? length : 0;
        if (length > admission_.largest_body) {
            turn_away(too_large());
            return;
        }
        if (room > 0 && shared_->room_taken > 0 && shared_->room_taken + room > settings().room_for_bodies) {
            turn_away(
                error_response(Status::unavailable, "other uploads are under way; try again in a minute"));
            return;
        }
        room_ = room;
        shared_->room_taken += room;
        parser_->body_limit(admission_.largest_body);
        allow(settings().patience, length);
        if (lower_case(request_.header("expect")) == "100-continue") {
            response_.result(http::status::continue_);
            http::async_write(tls(), response_, then(&Connection::read_body));
        } else {
            read_body();
        }
    }

    void read_body() { http::async_read(tls(), received_, *parser_, then(&Connection::take_body)); }

    void take_body() {
        request_.body = std::move(parser_->get().body());
        work_on(*answers_, &Connection::ask_answer, &Connection::respond);
    }

    void give_back_room() { shared_->room_taken -= std::exchange(room_, 0); }

    void turn_away(Response refusal) {
        keeps_alive_ = false;
        answer_ = std::move(refusal);
        respond();
    }

    void respond() {
        // Assigning an empty string would keep the memory.
        std::string{}.swap(request_.body);
        parser_.reset();
        give_back_room();
        response_ = {};
        response_.result(static_cast<unsigned>(answer_.status));
        response_.set(http::field::content_type, answer_.content_type);
        for (const auto& [name, value] : security_headers()) {
            response_.set(name, value);
        }
        for (const auto& [name, value] : answer_.headers) {
            response_.set(name, value);
        }
        response_.keep_alive(keeps_alive_);
        response_.content_length(answer_.body.size());
        if (!is_head_) {
            response_.body().swap(answer_.body);
        }
        allow(settings().patience, response_.body().size());
        http::async_write(tls(), response_, then(&Connection::responded));
    }

    void responded() {
        std::string{}.swap(response_.body());
        if (keeps_alive_) {
            read_head();
            return;
        }
        Failure ignored;
        std::ignore = socket().shutdown(Tcp::socket::shutdown_send, ignored);
        allow(settings().patience);
        linger();
    }

    /// Closing a socket that has unread bytes resets it, and the caller might never see why it was refused.
    void linger() {
        received_.clear();
        socket().async_read_some(received_.prepare(received_.max_size()), then(&Connection::linger));
    }

    void open_feed() {
        const auto idle = as_duration(settings().idle);
        stream_.set_option(websocket::stream_base::timeout{as_duration(settings().patience), idle, true});
        stream_.set_option(websocket::stream_base::decorator(
            [](websocket::response_type& response) { response.set(http::field::server, "Railward"); }));
        stream_.read_message_max(1024);
        stream_.async_accept(parser_->get(), then(&Connection::start_feed));
    }

    void start_feed() {
        listen();
        prepare_frame();
    }

    /// A page has nothing to say, but its pongs and its farewell must be read.
    void listen() {
        received_.clear();
        stream_.async_read(received_, then(&Connection::listen));
    }

    void prepare_frame() { work_on(*feeds_, &Connection::ask_answer, &Connection::send_frame); }

    void send_frame() {
        allow(settings().patience, answer_.body.size());
        stream_.async_write(asio::buffer(answer_.body),
                            then(answer_.status == Status::ok ? &Connection::rest : &Connection::close));
    }

    void rest() {
        deadline_.cancel();
        pause_.expires_after(as_duration(settings().feed_period));
        pause_.async_wait(then(&Connection::prepare_frame));
    }

    Shared* shared_;
    Lane* answers_;
    Lane* feeds_;
    std::string peer_;
    websocket::stream<asio::ssl::stream<Socket>, /*deflateSupported=*/false> stream_;
    asio::steady_timer deadline_;
    asio::steady_timer pause_;
    beast::flat_buffer received_{2 * small_body};

    std::optional<http::request_parser<http::string_body>> parser_;
    Request request_;
    Server::Site::Admission admission_;
    Response answer_;
    http::response<http::string_body> response_;
    std::size_t room_ = 0;
    bool is_head_ = false;
    bool keeps_alive_ = false;
    bool wants_feed_ = false;
};

Tcp::acceptor listen_on(asio::io_context& context, const ServerSettings& settings) {
    try {
        return {context, Tcp::endpoint{asio::ip::make_address(settings.address), settings.port}};
    } catch (const boost::system::system_error& error) {
        refuse(
            "cannot serve the depot on {} port {} ({}); give an IP address of this computer and a free port",
            settings.address, settings.port, error.code().message());
    }
}

}  // namespace

class Server::Threads {
public:
    Threads(const ServerSettings& settings, Site& site)
        : shared_{settings, &site,
                  asio::ssl::context{make_tls_context(settings.certificate, settings.key).release()}},
          acceptor_(listen_on(sockets_.jobs(), settings)),
          place_(acceptor_.local_endpoint()) {
        asio::post(sockets_.jobs(), Job{[this] { accept(); }});
    }
    Threads(const Threads&) = delete;
    Threads& operator=(const Threads&) = delete;
    ~Threads() {
        sockets_.stop();
        answers_.stop();
        feeds_.stop();
    }

    const Tcp::endpoint& place() const { return place_; }

private:
    void accept() {
        acceptor_.async_accept(arriving_, arriving_from_, [this](const Failure& failure) {
            if (failure) {
                // Most likely out of descriptors, and trying again at once would spin.
                pause_.expires_after(as_duration(0.1_s));
                pause_.async_wait([this](const Failure& /*cancelled*/) { accept(); });
            } else {
                completes([this] { admit(std::move(arriving_), arriving_from_.address().to_string()); });
                accept();
            }
        });
    }

    void admit(Socket socket, const std::string& peer) {
        const std::size_t most = shared_.settings.most_connections;
        const auto held = shared_.connections_from.find(peer);
        if (shared_.connections < most &&
            (held == shared_.connections_from.end() || held->second < most / 4)) {
            Failure already_reset;
            std::ignore = socket.set_option(Tcp::no_delay{true}, already_reset);
            std::make_shared<Connection>(std::move(socket), peer, shared_, answers_, feeds_)->start();
        }
    }

    // The lanes' pending jobs own the connections, which need `shared_` and `sockets_` to their end.
    Shared shared_;
    Lane sockets_{1};
    Lane answers_{answering_threads};
    Lane feeds_{1};  ///< apart, so that slow queries cannot make the live view stale
    Tcp::acceptor acceptor_;
    Tcp::endpoint place_;
    Socket arriving_{sockets_.jobs()};
    Tcp::endpoint arriving_from_;
    asio::steady_timer pause_{sockets_.jobs()};
};

Server::Server(const ServerSettings& settings, Site& site)
    : threads_(std::make_unique<Threads>(settings, site)) {}
Server::~Server() = default;

std::uint16_t Server::port() const {
    return threads_->place().port();
}

std::string Server::url() const {
    const asio::ip::address address = threads_->place().address();
    if (address.is_v6()) {
        return fmt::format("https://[{}]:{}/", address.is_unspecified() ? "::1" : address.to_string(),
                           port());
    }
    return fmt::format("https://{}:{}/", address.is_unspecified() ? "127.0.0.1" : address.to_string(),
                       port());
}

}  // namespace railward::depot
