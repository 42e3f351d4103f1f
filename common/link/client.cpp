#include "common/link/client.hpp"

#include "common/link/connection.hpp"

#include <openssl/ssl.h>

#include <boost/asio/connect.hpp>
#include <boost/asio/post.hpp>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <random>
#include <thread>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::link {
namespace {

/// What the link's thread has to tell the unit's.
class Inbox {
public:
    explicit Inbox(std::size_t limit) : limit_(limit) {}

    /// Past the limit, all that waits is stale: it is thrown away, and the result is false.
    bool put(Client::Event event) {
        std::unique_lock lock{mutex_};
        const bool fits = size_ + queued_size(event.message) <= limit_;
        if (!fits) {
            events_.clear();
            size_ = 0;
        }
        size_ += queued_size(event.message);
        events_.push_back(std::move(event));
        lock.unlock();
        filled_.notify_one();
        return fits;
    }

    std::optional<Client::Event> take(Seconds patience) {
        std::unique_lock lock{mutex_};
        if (patience > 0_s) {
            filled_.wait_for(lock, as_duration(patience), [&] { return !events_.empty(); });
        }
        if (events_.empty()) {
            return std::nullopt;
        }
        Client::Event event = std::move(events_.front());
        events_.pop_front();
        size_ -= queued_size(event.message);
        return event;
    }

    /// Returns whether it differs from the last.
    bool set_trouble(const std::string& why) {
        const std::scoped_lock lock{mutex_};
        return std::exchange(trouble_, why) != why;
    }

    std::string trouble() const {
        const std::scoped_lock lock{mutex_};
        return trouble_;
    }

private:
    std::size_t limit_;
    mutable std::mutex mutex_;
    std::condition_variable filled_;
    std::deque<Client::Event> events_;
    std::size_t size_ = 0;
    std::string trouble_;
};

}  // namespace

class Client::Thread {
public:
    explicit Thread(const ClientSettings& settings)
        : settings_(settings),
          tls_(make_tls_context(settings.credentials, End::client)),
          identity_(*identity_in(SSL_CTX_get0_certificate(tls_.get()))),
          inbox_(settings.limits.longest_queue),
          pause_(settings.first_retry) {
        find_host();
        thread_ = std::jthread{[this] { io_.run(); }};
    }
    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;
    ~Thread() { io_.stop(); }

    const Identity& identity() const { return identity_; }
    bool connected() const { return connected_; }
    Inbox& inbox() { return inbox_; }

    bool send(Bytes message) {
        if (!connected_ || message.size() > settings_.limits.longest_message) {
            return false;
        }
        asio::post(io_, [this, message = std::move(message)]() mutable {
            if (connection_) {
                connection_->send(std::move(message));
            }
        });
        return true;
    }

private:
    /// Makes the handler of a step before the handshakes. Whichever of it and its deadline comes first
    /// counts.
    template <class Next>
    auto in_time(Next next) {
        timer_.expires_after(as_duration(settings_.limits.handshake));
        timer_.async_wait([this, step = ++step_](const Failure& /*cancelled*/) {
            if (step == step_) {
                try_again("it does not answer");
            }
        });
        return [this, next, step = step_](const Failure& failure, const auto& result) {
            if (step == step_) {
                ++step_;
                failure ? try_again(failure.message()) : next(result);
            }
        };
    }

    void find_host() {
        resolver_.async_resolve(
            settings_.host, std::to_string(settings_.port), Tcp::resolver::numeric_service,
            in_time([this](const Tcp::resolver::results_type& found) { connect(found); }));
    }

    void connect(const Tcp::resolver::results_type& addresses) {
        asio::async_connect(socket_, addresses, in_time([this](const auto& /*reached*/) { shake_hands(); }));
    }

    void shake_hands() {
        connection_ = Connection::as_client(std::move(socket_), *tls_, settings_,
                                            {.opened = [this](const Identity& peer) { opened(peer); },
                                             .received = [this](ByteView message) { received(message); },
                                             .closed = [this](const std::string& why) { closed(why); }});
    }

    void opened(const Identity& gateway) {
        log::info("connected to gateway {} at {} port {}", gateway.name, settings_.host, settings_.port);
        opened_at_ = steady_now();
        inbox_.set_trouble("");
        connected_ = true;
        inbox_.put({Event::Kind::connected});
    }

    void received(ByteView message) {
        if (!inbox_.put({Event::Kind::message, {message.begin(), message.end()}})) {
            connection_->close("messages came faster than they were taken");
        }
    }

    void closed(const std::string& why) {
        connection_.reset();
        const bool was_connected = connected_.exchange(false);
        // A gateway that admits this unit only to drop it again earns no quick return.
        if (was_connected && steady_now() - opened_at_ > settings_.longest_retry) {
            pause_ = settings_.first_retry;
        }
        try_again(why);
        if (was_connected) {
            inbox_.put({Event::Kind::disconnected});
        }
    }

    void try_again(const std::string& why) {
        ++step_;
        resolver_.cancel();
        socket_ = Socket{io_};
        if (inbox_.set_trouble(why)) {
            log::warning("no link to the gateway at {} port {}: {}", settings_.host, settings_.port, why);
        }
        // Scattered, so that a gateway which restarts is not met by all its units at once.
        timer_.expires_after(as_duration(pause_ * std::uniform_real_distribution{0.5, 1.0}(scatter_)));
        timer_.async_wait([this](const Failure& /*cancelled*/) { find_host(); });
        pause_ = std::min(2 * pause_, settings_.longest_retry);
    }

    ClientSettings settings_;
    Owned<SSL_CTX> tls_;
    Identity identity_;
    Inbox inbox_;
    std::atomic<bool> connected_{false};

    asio::io_context io_{1};
    Tcp::resolver resolver_{io_};
    Socket socket_{io_};
    asio::steady_timer timer_{io_};
    std::shared_ptr<Connection> connection_;
    std::uint64_t step_ = 0;
    Instant opened_at_;
    Seconds pause_;
    std::minstd_rand scatter_{std::random_device{}()};
    std::jthread thread_;
};

Client::Client(const ClientSettings& settings) : thread_(std::make_unique<Thread>(settings)) {}
Client::~Client() = default;

const Identity& Client::identity() const {
    return thread_->identity();
}

bool Client::connected() const {
    return thread_->connected();
}

std::string Client::trouble() const {
    return thread_->inbox().trouble();
}

bool Client::send(Bytes message) {
    return thread_->send(std::move(message));
}

std::optional<Client::Event> Client::take(Seconds patience) {
    return thread_->inbox().take(patience);
}

}  // namespace railward::link
