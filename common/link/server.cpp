#include "common/link/server.hpp"

#include "common/link/connection.hpp"

#include <openssl/ssl.h>
#include <sys/resource.h>

#include <algorithm>
#include <boost/asio/post.hpp>
#include <unordered_map>
#include <vector>

#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::link {
namespace {

using Clock = std::chrono::steady_clock;

/// How long a busy server gathers messages before it sends them. An idle one sends at once.
constexpr std::chrono::milliseconds longest_round{5};

std::string address_of(const Tcp::endpoint& place) {
    const std::string address = place.address().to_string();
    return place.address().is_v6() ? fmt::format("[{}]:{}", address, place.port())
                                   : fmt::format("{}:{}", address, place.port());
}

// The usual limit is 1,024, and a process may raise its own as far as the hard one.
void make_room_for(std::size_t connections) {
    constexpr rlim_t other_files = 512;
    rlimit files{};
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= connections + other_files) {
        return;
    }
    files.rlim_cur = std::min(files.rlim_max, connections + other_files);
    if (setrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur < connections) {
        log::warning("the limit on open files is too low for {} connections; raise it", connections);
    }
}

Tcp::acceptor listen(asio::io_context& io, const ServerSettings& settings) {
    make_room_for(settings.most_connections);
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
          own_(*describe(SSL_CTX_get0_certificate(tls_.get()))),
          acceptor_(listen(io_, settings)),
          place_(acceptor_.local_endpoint()) {}

    const Tcp::endpoint& place() const { return place_; }
    const Certificate& own_certificate() const { return own_; }
    const Certificate& certificate_of(ConnectionId id) const { return peers_.at(id).certificate.value(); }
    const Limits& limits() const { return settings_.limits; }

    void run(Handler& handler, const std::stop_token& stop) {
        handler_ = &handler;
        accept();
        {
            const std::stop_callback on_stop{stop, [this] { io_.stop(); }};
            while (io_.run_one() > 0) {
                finish_round();
            }
        }
        acceptor_.close();
        for (const auto& [id, peer] : peers_) {
            peer.connection->close("the gateway is stopping");
        }
        io_.restart();
        io_.poll();
    }

    void send(ConnectionId id, ByteView message) {
        // One that is too long would make the receiver hang up, through no fault of its own.
        if (message.size() > settings_.limits.longest_message) {
            log::warning("a message of {} bytes is too long to send", message.size());
        } else if (const auto found = peers_.find(id); found != peers_.end()) {
            ++figures_.sent;
            if (handler_ != nullptr && handler_->calls_for_reply(message)) {
                found->second.connection->expect_reply();
            }
            if (found->second.connection->gather(message)) {
                to_flush_.push_back(found->second.connection);
            }
        }
    }

    void close(ConnectionId id, const std::string& why) {
        if (const auto found = peers_.find(id); found != peers_.end()) {
            found->second.connection->close(why);
        }
    }

    void post(std::function<void()> work) { asio::post(io_, std::move(work)); }

    void disown(Serials revoked) {
        revoked_ = std::move(revoked);
        for (const auto& [id, peer] : peers_) {
            if (peer.certificate && revoked_.contains(peer.certificate->serial)) {
                peer.connection->close("its certificate is revoked");
            }
        }
    }

    Figures figures() const {
        Figures now = figures_;
        now.connections = peers_.size();
        now.on_standby = standbys_.size();
        return now;
    }

private:
    struct Peer {
        std::shared_ptr<Connection> connection;
        std::string description;
        std::optional<Certificate> certificate{};  ///< once it is admitted
        bool is_at_work = false;                   ///< and so known to the handler
    };

    void finish_round() {
        const Clock::time_point end = Clock::now() + longest_round;
        while (!to_flush_.empty() && Clock::now() < end && io_.poll_one() > 0) {
        }
        for (const auto& connection : to_flush_) {
            connection->flush();
        }
        to_flush_.clear();
    }

    void accept() {
        acceptor_.async_accept(arriving_, arriving_from_, [this](const Failure& failure) {
            if (!acceptor_.is_open()) {
                return;
            }
            if (failure) {
                // Out of descriptors, accepting again at once would spin.
                log::error("cannot accept a connection: {}", failure.message());
                accept_after(0.5_s);
            } else {
                admit(std::move(arriving_));
                accept_after(Seconds{1.0 / static_cast<double>(settings_.connections_per_second)});
            }
        });
    }

    void accept_after(Seconds pause) {
        pause_.expires_after(as_duration(pause));
        pause_.async_wait([this](const Failure& /*cancelled*/) { accept(); });
    }

    void admit(Socket socket) {
        if (peers_.size() >= settings_.most_connections) {
            log::warning("{} is turned away: there are {} connections already", address_of(arriving_from_),
                         peers_.size());
            ++figures_.not_admitted;
            return;
        }
        const ConnectionId id{++last_id_};
        Connection::Events events{
            .opened = [this, id](const Certificate& peer, Duty duty) { opened(id, peer, duty); },
            .received = [this, id](ByteView message) { received(id, message); },
            .closed = [this, id](const std::string& why) { closed(id, why); }};
        peers_[id] = {Connection::as_server(std::move(socket), *tls_, settings_.limits, std::move(events)),
                      address_of(arriving_from_)};
    }

    template <class Call>
    void guard(ConnectionId id, const Call& call) {
        try {
            call();
        } catch (const std::exception& error) {
            close(id, error.what());
        }
    }

    void opened(ConnectionId id, const Certificate& certificate, Duty duty) {
        Peer& peer = peers_.at(id);
        const auto& [name, role] = certificate.identity;
        peer.description = fmt::format("{} {} at {}", name_of(role), name, peer.description);
        if (revoked_.contains(certificate.serial)) {
            peer.connection->close("its certificate is revoked");
        } else if (duty == Duty::at_once) {
            peer.certificate = certificate;
            put_to_work(id, peer);
        } else if (standbys_.count(name) >= 2 * most_routes) {
            peer.connection->close("it has too many connections on standby");
        } else {
            peer.certificate = certificate;
            standbys_.insert(name);
        }
    }

    void put_to_work(ConnectionId id, Peer& peer) {
        peer.is_at_work = true;
        log::info("{} has connected", peer.description);
        guard(id, [&] { handler_->opened(id, peer.certificate->identity); });
    }

    void received(ConnectionId id, ByteView message) {
        Peer& peer = peers_.at(id);
        if (peer.is_at_work) {
            ++figures_.received;
            guard(id, [&] { handler_->received(id, message); });
        } else {
            standbys_.erase(standbys_.find(peer.certificate->identity.name));
            put_to_work(id, peer);
        }
    }

    void closed(ConnectionId id, const std::string& why) {
        const Peer peer = std::move(peers_.extract(id).mapped());
        figures_.cut_off += peer.connection->is_cut_off() ? 1 : 0;
        if (peer.is_at_work) {
            log::info("{} has gone: {}", peer.description, why);
            handler_->closed(id);
        } else if (peer.certificate) {
            standbys_.erase(standbys_.find(peer.certificate->identity.name));
        } else {
            ++figures_.not_admitted;
            log::warning("{} is not admitted: {}", peer.description, why);
        }
    }

    ServerSettings settings_;
    Owned<SSL_CTX> tls_;
    Certificate own_;
    asio::io_context io_{1};
    Tcp::acceptor acceptor_;
    Tcp::endpoint place_;
    Socket arriving_{io_};
    Tcp::endpoint arriving_from_;
    asio::steady_timer pause_{io_};
    std::unordered_map<ConnectionId, Peer> peers_;
    std::vector<std::shared_ptr<Connection>> to_flush_;
    std::multiset<std::string> standbys_;
    Serials revoked_;
    Figures figures_;
    std::uint64_t last_id_ = 0;
    Handler* handler_ = nullptr;
};

Server::Server(const ServerSettings& settings) : loop_(std::make_unique<Loop>(settings)) {}
Server::~Server() = default;

std::uint16_t Server::port() const {
    return loop_->place().port();
}

std::string Server::address() const {
    return address_of(loop_->place());
}

std::size_t Server::longest_message() const {
    return loop_->limits().longest_message;
}

void Server::run(Handler& handler, const std::stop_token& stop) {
    loop_->run(handler, stop);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a released signature
void Server::send(ConnectionId connection, Bytes message) {
    loop_->send(connection, message);
}

void Server::forward(ConnectionId connection, ByteView message) {
    loop_->send(connection, message);
}

const Certificate& Server::certificate_of(ConnectionId connection) const {
    return loop_->certificate_of(connection);
}

Server::Figures Server::figures() const {
    return loop_->figures();
}

const Certificate& Server::own_certificate() const {
    return loop_->own_certificate();
}

void Server::disown(Serials revoked) {
    post([loop = loop_.get(), revoked = std::move(revoked)] { loop->disown(revoked); });
}

void Server::close(ConnectionId connection, const std::string& why) {
    loop_->close(connection, why);
}

void Server::post(std::function<void()> work) {
    loop_->post(std::move(work));
}

}  // namespace railward::link
