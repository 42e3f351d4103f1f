#include "common/web/server.hpp"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <mutex>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

// Boost 1.74 needs <utility> first.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>

#include "common/base/error.hpp"
#include "common/web/admission.hpp"

namespace railward::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
namespace websocket = boost::beast::websocket;
using asio::ip::tcp;
using Error = boost::system::error_code;
using Request = http::request<http::empty_body>;
using Response = http::response<http::string_body>;
using SharedText = std::shared_ptr<const std::string>;

/// A page may load nothing from elsewhere. Only pages of this computer may frame it or be framed by it.
constexpr const char* content_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-src http://127.0.0.1:* http://localhost:*; "
    "frame-ancestors 'self' http://127.0.0.1:* http://localhost:*";

class Connection;

/// What the connections share. Only the server's thread touches it.
struct Site {
    Settings settings;
    std::span<const EmbeddedFile> files;
    Server::OnText on_text;
    Server::OnGet on_get{};
    std::vector<Connection*> connections{};

    std::chrono::milliseconds patience() const {
        return std::chrono::milliseconds{std::llround(settings.patience.si() * 1000)};
    }
};

std::string_view as_text(boost::beast::string_view text) {
    return {text.data(), text.size()};
}

const char* content_type(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, const char*>, 5> types{{
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".txt", "text/plain; charset=utf-8"},
    }};
    for (const auto& [ending, type] : types) {
        if (name.ends_with(ending)) {
            return type;
        }
    }
    return "application/octet-stream";
}

Response response_with(http::status status, const EmbeddedFile& file) {
    Response response{status, 11, std::string{file.content}};
    response.set(http::field::content_type, content_type(file.name));
    response.set(http::field::cache_control, "no-store");
    response.set("Content-Security-Policy", content_policy);
    response.set("X-Content-Type-Options", "nosniff");
    response.keep_alive(false);
    response.prepare_payload();
    return response;
}

Response refusal(http::status status, std::string_view why) {
    return response_with(status, {"refusal.txt", why});
}

Response file_for(const Request& request, const Site& site) {
    if (request.method() != http::verb::get && request.method() != http::verb::head) {
        Response response = refusal(http::status::method_not_allowed, "Only GET and HEAD are served.\n");
        response.set(http::field::allow, "GET, HEAD");
        return response;
    }
    const std::string_view path = as_text(request.target().substr(0, request.target().find('?')));
    if (site.on_get) {
        const Server::Reply reply = site.on_get(path);
        Response response = response_with(http::int_to_status(reply.status), {"", reply.body});
        response.set(http::field::content_type, reply.content_type);
        return response;
    }
    for (const EmbeddedFile& file : site.files) {
        if (path.starts_with('/') && file.name == (path == "/" ? "index.html" : path.substr(1))) {
            return response_with(http::status::ok, file);
        }
    }
    return refusal(http::status::not_found, "There is no such file. The page is at /.\n");
}

/// A child process must not keep the port or a page's connection open.
void keep_from_children(int descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

/// One request and its answer, or one page's WebSocket. It lives while an operation of its own is pending.
class Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(tcp::socket socket, Site& site)
        : site_(site), stream_(std::move(socket)), deadline_(stream_.get_executor()) {
        site_.connections.push_back(this);
    }
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() { std::erase(site_.connections, this); }

    void start() {
        deadline_.expires_after(site_.patience());
        deadline_.async_wait([connection = weak_from_this()](Error cancelled) {
            if (const auto self = connection.lock(); self && !cancelled) {
                self->close();
            }
        });
        http::async_read(socket(), received_, request_, then(&Connection::route));
    }

    void offer(SharedText text) {
        if (is_page_) {
            newest_ = std::move(text);
            write_next();
        }
    }

private:
    /// A handler that goes on with `step`, or on an error closes. There is one type for all, which spares
    /// the compiler a copy of Beast for each.
    struct Then {
        std::shared_ptr<Connection> self;
        void (Connection::*step)();

        void operator()(Error error, std::size_t /*bytes*/ = 0) const {
            error ? self->close() : ((*self).*step)();
        }
    };
    Then then(void (Connection::*step)()) { return {shared_from_this(), step}; }

    tcp::socket& socket() { return stream_.next_layer(); }

    void close() {
        is_page_ = false;
        Error ignored;
        std::ignore = socket().close(ignored);
    }

    void route() {
        const std::string_view host = as_text(request_[http::field::host]);
        if (!is_own_host(host, site_.settings.host_names)) {
            respond(refusal(http::status::forbidden,
                            "This server does not go by that name. Use its IP address, or add the name to "
                            "its host names.\n"));
        } else if (site_.on_get || request_.target() != "/socket" || !websocket::is_upgrade(request_)) {
            respond(file_for(request_, site_));
        } else if (!is_own_origin(as_text(request_[http::field::origin]), host)) {
            respond(refusal(http::status::forbidden, "Only this server's own page may open its socket.\n"));
        } else {
            upgrade();
        }
    }

    void respond(Response response) {
        response_ = std::move(response);
        if (request_.method() == http::verb::head) {
            response_.body().clear();
        }
        http::async_write(socket(), response_, then(&Connection::close));
    }

    void upgrade() {
        deadline_.cancel();
        received_.clear();
        stream_.set_option(websocket::stream_base::timeout{site_.patience(), site_.patience(), true});
        stream_.read_message_max(site_.settings.longest_message);
        stream_.async_accept(request_, then(&Connection::welcome));
    }

    void welcome() {
        is_page_ = true;
        read_next();
    }

    void read_next() { stream_.async_read(received_, then(&Connection::answer)); }

    /// Nothing more is read until the answer has left, so a page that never listens cannot fill a queue.
    void answer() {
        try {
            answer_ = site_.on_text({static_cast<const char*>(received_.data().data()), received_.size()});
        } catch (const std::exception&) {
            close();
            return;
        }
        received_.clear();
        answer_ ? write_next() : read_next();
    }

    void write_next() {
        if (writing_) {
            return;
        }
        if (answer_) {
            writing_ = std::make_shared<const std::string>(*std::exchange(answer_, std::nullopt));
            stream_.async_write(asio::buffer(*writing_), then(&Connection::answered));
        } else if (newest_) {
            writing_ = std::exchange(newest_, nullptr);
            stream_.async_write(asio::buffer(*writing_), then(&Connection::written));
        }
    }

    void answered() {
        read_next();
        written();
    }

    void written() {
        writing_.reset();
        write_next();
    }

    Site& site_;
    websocket::stream<tcp::socket, false> stream_;
    asio::steady_timer deadline_;
    boost::beast::flat_buffer received_;
    Request request_;
    Response response_;

    bool is_page_ = false;
    SharedText writing_;
    SharedText newest_;
    std::optional<std::string> answer_;
};

tcp::acceptor listen_on(asio::io_context& context, const Settings& settings) {
    Error error;
    const auto address = asio::ip::make_address(settings.address, error);
    if (error) {
        refuse("the page's address \"{}\" is not an IP address; give one such as 127.0.0.1",
               settings.address);
    }
    try {
        tcp::acceptor acceptor{context, {address, settings.port}};
        keep_from_children(acceptor.native_handle());
        return acceptor;
    } catch (const boost::system::system_error& failure) {
        refuse("cannot serve the page on {} port {}: {}; choose an address of this computer and a free port",
               settings.address, settings.port, failure.code().message());
    }
}

}  // namespace

class Server::Thread {
public:
    explicit Thread(Site site)
        : site_(std::move(site)),
          acceptor_(listen_on(context_, site_.settings)),
          endpoint_(acceptor_.local_endpoint()) {
        accept_next();
        thread_ = std::jthread{[this] { context_.run(); }};
    }
    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;
    ~Thread() { context_.stop(); }

    const tcp::endpoint& endpoint() const { return endpoint_; }

    /// At most one text waits here, however long the server's thread is held up.
    void broadcast(SharedText text) {
        if (swap_waiting(std::move(text))) {
            return;
        }
        asio::post(context_, [this] {
            const SharedText newest = swap_waiting(nullptr);
            for (Connection* connection : site_.connections) {
                connection->offer(newest);
            }
        });
    }

private:
    SharedText swap_waiting(SharedText text) {
        const std::scoped_lock lock{mutex_};
        return std::exchange(waiting_, std::move(text));
    }

    void accept_next() {
        acceptor_.async_accept([this](Error error, tcp::socket socket) {
            if (error) {
                // Most likely out of descriptors, and trying again at once would spin.
                pause_.expires_after(std::chrono::milliseconds{100});
                pause_.async_wait([this](Error /*cancelled*/) { accept_next(); });
                return;
            }
            if (site_.connections.size() < site_.settings.most_connections) {
                keep_from_children(socket.native_handle());
                std::ignore = socket.set_option(tcp::no_delay{true}, error);
                std::make_shared<Connection>(std::move(socket), site_)->start();
            }
            accept_next();
        });
    }

    Site site_;  // outlives the context, whose pending handlers own the connections
    asio::io_context context_{1};
    tcp::acceptor acceptor_;
    tcp::endpoint endpoint_;
    asio::steady_timer pause_{context_};
    std::mutex mutex_;
    SharedText waiting_;
    std::jthread thread_;
};

Server::Server(const Settings& settings, std::span<const EmbeddedFile> files, OnText on_text)
    : thread_(std::make_unique<Thread>(Site{settings, files, std::move(on_text)})) {}

Server::Server(const Settings& settings, OnGet on_get)
    : thread_(std::make_unique<Thread>(Site{settings, {}, {}, std::move(on_get)})) {}

Server::~Server() = default;

std::uint16_t Server::port() const {
    return thread_->endpoint().port();
}

std::string Server::url() const {
    const asio::ip::address address = thread_->endpoint().address();
    if (address.is_v6()) {
        return fmt::format("http://[{}]:{}/", address.is_unspecified() ? "::1" : address.to_string(), port());
    }
    return fmt::format("http://{}:{}/", address.is_unspecified() ? "127.0.0.1" : address.to_string(), port());
}

void Server::broadcast(std::string text) {
    thread_->broadcast(std::make_shared<const std::string>(std::move(text)));
}

}  // namespace railward::web
