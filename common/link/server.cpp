#include "common/link/server.hpp"

#include "common/link/connection.hpp"

#include <boost/asio/post.hpp>
#include <unordered_map>

#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::link {
namespace {

std::string describe(const Tcp::endpoint& place) {
    const std::string address = place.address().to_string();
    return place.address().is_v6() ? fmt::format("[{}]:{}", address, place.port())
                                   : fmt::format("{}:{}", address, place.port());
}

Tcp::acceptor listen(asio::io_context& io, const ServerSettings& settings) {
    try {
        return {io, Tcp::endpoint{asio::ip::make_address(settings.address), settings.port}};
    } catch (const boost::system::system_error& error) {
        refuse("cannot listen on {} port {} ({}); give an IP address of this computer and a free port",
               settings.address, settings.port, error.code().message());
    }
}

}  // namespace

class Server::Loop {
public:
    explicit Loop(const ServerSettings& settings)
        : settings_(settings),
          tls_(make_tls_context(settings.credentials, End::server)),
          acceptor_(listen(io_, settings)),
          place_(acceptor_.local_endpoint()) {}

    const Tcp::endpoint& place() const { return place_; }
    const Limits& limits() const { return settings_.limits; }

    void run(Handler& handler, const std::stop_token& stop) {
        handler_ = &handler;
        accept();
        {
            const std::stop_callback on_stop{stop, [this] { io_.stop(); }};
            io_.run();
        }
        acceptor_.close();
        for (const auto& [id, peer] : peers_) {
            peer.connection->close("the gateway is stopping");
        }
        io_.restart();
        io_.poll();
    }

    void send(ConnectionId id, Bytes message) {
        // One that is too long would make the receiver hang up, through no fault of its own.
        if (message.size() > settings_.limits.longest_message) {
            log::warning("a message of {} bytes is too long to send", message.size());
        } else if (const auto found = peers_.find(id); found != peers_.end()) {
            found->second.connection->send(std::move(message));
        }
    }

    void close(ConnectionId id, const std::string& why) {
        if (const auto found = peers_.find(id); found != peers_.end()) {
            found->second.connection->close(why);
        }
    }

    void post(std::function<void()> work) { asio::post(io_, std::move(work)); }

private:
    struct Peer {
        std::shared_ptr<Connection> connection;
        std::string description;
        bool opened = false;
    };

    void accept() {
        acceptor_.async_accept(arriving_, arriving_from_, [this](const Failure& failure) {
            if (!acceptor_.is_open()) {
                return;
            }
            if (failure) {
                accept_later(failure);
            } else {
                admit(std::move(arriving_));
                accept();
            }
        });
    }

    // Out of descriptors, accepting again at once would spin.
    void accept_later(const Failure& failure) {
        log::error("cannot accept a connection: {}", failure.message());
        pause_.expires_after(as_duration(0.5_s));
        pause_.async_wait([this](const Failure& /*cancelled*/) { accept(); });
    }

    void admit(Socket socket) {
        if (peers_.size() >= settings_.most_connections) {
            log::warning("{} is turned away: there are {} connections already", describe(arriving_from_),
                         peers_.size());
            return;
        }
        const ConnectionId id{++last_id_};
        Connection::Events events{
            .opened = [this, id](const Identity& identity) { opened(id, identity); },
            .received = [this, id](ByteView message) { guard(id, [&] { handler_->received(id, message); }); },
            .closed = [this, id](const std::string& why) { closed(id, why); }};
        peers_[id] = {Connection::as_server(std::move(socket), *tls_, settings_.limits, std::move(events)),
                      describe(arriving_from_)};
    }

    template <class Call>
    void guard(ConnectionId id, const Call& call) {
        try {
            call();
        } catch (const std::exception& error) {
            close(id, error.what());
        }
    }

    void opened(ConnectionId id, const Identity& identity) {
        Peer& peer = peers_.at(id);
        peer.opened = true;
        peer.description =
            fmt::format("{} {} at {}", name_of(identity.role), identity.name, peer.description);
        log::info("{} has connected", peer.description);
        guard(id, [&] { handler_->opened(id, identity); });
    }

    void closed(ConnectionId id, const std::string& why) {
        const Peer peer = std::move(peers_.extract(id).mapped());
        if (peer.opened) {
            log::info("{} has gone: {}", peer.description, why);
            handler_->closed(id);
        } else {
            log::warning("{} is not admitted: {}", peer.description, why);
        }
    }

    ServerSettings settings_;
    Owned<SSL_CTX> tls_;
    asio::io_context io_{1};
    Tcp::acceptor acceptor_;
    Tcp::endpoint place_;
    Socket arriving_{io_};
    Tcp::endpoint arriving_from_;
    asio::steady_timer pause_{io_};
    std::unordered_map<ConnectionId, Peer> peers_;
    std::uint64_t last_id_ = 0;
    Handler* handler_ = nullptr;
};

Server::Server(const ServerSettings& settings) : loop_(std::make_unique<Loop>(settings)) {}
Server::~Server() = default;

std::uint16_t Server::port() const {
    return loop_->place().port();
}

std::string Server::address() const {
    return describe(loop_->place());
}

std::size_t Server::longest_message() const {
    return loop_->limits().longest_message;
}

void Server::run(Handler& handler, const std::stop_token& stop) {
    loop_->run(handler, stop);
}

void Server::send(ConnectionId connection, Bytes message) {
    loop_->send(connection, std::move(message));
}

void Server::close(ConnectionId connection, const std::string& why) {
    loop_->close(connection, why);
}

void Server::post(std::function<void()> work) {
    loop_->post(std::move(work));
}

}  // namespace railward::link
