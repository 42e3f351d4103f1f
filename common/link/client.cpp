#include "common/link/client.hpp"

#include "common/link/dialler.hpp"

#include <openssl/ssl.h>

#include <algorithm>
#include <boost/asio/post.hpp>
#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <thread>

namespace railward::link {
namespace {

constexpr Seconds review_period = 0.05_s;

/// What a message counts against `Limits::longest_queue`, so that empty ones are bounded too.
std::size_t queued_size(const Bytes& message) {
    return message.size() + sizeof(Bytes);
}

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

    void set_trouble(const std::string& why) {
        const std::scoped_lock lock{mutex_};
        trouble_ = why;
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

class Client::Thread final : Dialler::Listener {
public:
    explicit Thread(const ClientSettings& settings)
        : settings_(settings),
          tls_(make_tls_context(settings.credentials, End::client)),
          own_(*describe(SSL_CTX_get0_certificate(tls_.get()))),
          inbox_(settings.limits.longest_queue) {
        Dialler::Listener& listener = *this;
        for (const Route& route : settings.routes()) {
            diallers_.emplace_back(Dialler::Exchange{io_, *tls_, settings_, revoked_, listener}, route);
        }
        if (diallers_.size() > 1) {
            review();
        }
        thread_ = std::jthread{[this] { io_.run(); }};
    }
    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;
    ~Thread() override { io_.stop(); }

    const Certificate& certificate() const { return own_; }
    bool connected() const { return connected_; }
    Inbox& inbox() { return inbox_; }

    bool send(Bytes message) {
        if (!connected_ || message.size() > settings_.limits.longest_message) {
            return false;
        }
        asio::post(io_, [this, message = std::move(message)] {
            if (in_use_ != nullptr) {
                in_use_->send(message);
            }
        });
        return true;
    }

    void post(std::function<void()> work) { asio::post(io_, std::move(work)); }

    void disown(Serials revoked) {
        asio::post(io_, [this, revoked = std::move(revoked)] {
            revoked_ = revoked;
            std::ranges::for_each(diallers_, &Dialler::check_revocation);
        });
    }

private:
    void opened() override { choose(); }

    void received(Dialler& from, ByteView message) override {
        if (&from == in_use_ && !inbox_.put({Event::Kind::message, {message.begin(), message.end()}})) {
            from.hang_up("messages came faster than they were taken");
        }
    }

    void failed(Dialler& dialler, const std::string& why) override {
        if (&dialler == in_use_) {
            in_use_ = nullptr;
            choose();
        }
        if (in_use_ == nullptr) {
            inbox_.set_trouble(why);
            if (connected_.exchange(false)) {
                inbox_.put({Event::Kind::disconnected});
            }
        }
    }

    void review() {
        std::ranges::for_each(diallers_, &Dialler::take_pulse);
        choose();
        timer_.expires_after(as_duration(review_period));
        timer_.async_wait([this](const Failure& /*cancelled*/) { review(); });
    }

    // A route that has stalled is kept for as long as there is no other: most holes are short.
    void choose() {
        const bool is_served = in_use_ != nullptr && in_use_->is_answering();
        const auto best = std::ranges::find_if(diallers_, [&](const Dialler& dialler) {
            return dialler.is_answering() &&
                   (!is_served || &dialler == in_use_ || dialler.has_proved_itself());
        });
        if (best == diallers_.end() || &*best == in_use_) {
            return;
        }
        if (Dialler* const before = std::exchange(in_use_, &*best)) {
            before->hang_up(is_served ? "a better route is back" : "it has stalled");
        }
        best->put_to_work();
        inbox_.set_trouble("");
        connected_ = true;
        inbox_.put(
            {Event::Kind::connected, {}, static_cast<std::size_t>(std::distance(diallers_.begin(), best))});
    }

    ClientSettings settings_;
    Owned<SSL_CTX> tls_;
    Certificate own_;
    Inbox inbox_;
    std::atomic<bool> connected_{false};
    Serials revoked_;

    asio::io_context io_{1};
    asio::steady_timer timer_{io_};
    std::list<Dialler> diallers_;
    Dialler* in_use_ = nullptr;
    std::jthread thread_;
};

Client::Client(const ClientSettings& settings) : thread_(std::make_unique<Thread>(settings)) {}
Client::~Client() = default;

const Identity& Client::identity() const {
    return certificate().identity;
}

const Certificate& Client::certificate() const {
    return thread_->certificate();
}

void Client::disown(Serials revoked) {
    thread_->disown(std::move(revoked));
}

void Client::post(std::function<void()> work) {
    thread_->post(std::move(work));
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
