#include "common/distribution/updater.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"
#include "common/trust/expiry.hpp"

namespace railward::distribution {
namespace {

using Event = link::Client::Event;

constexpr Seconds look_again = 0.5_s;
/// An honest gateway has an offer and one piece under way.
constexpr std::size_t most_unread = 8;

}  // namespace

class Updater::Thread {
public:
    Thread(link::Client& gateway, const link::ClientSettings& settings, const release::LineStore& store,
           const Line& in_use, Terms terms)
        : gateway_(&gateway),
          expiry_(gateway.certificate(), settings.credentials.authority),
          revocations_(settings.credentials, store.folder() / "authority.crl"),
          recipient_(store, in_use, revocations_, std::move(terms), settings.limits.longest_message) {
        disown();
        thread_ = std::jthread{[this](const std::stop_token& stop) { run(stop); }};
    }

    void tell(const Event& event) {
        {
            const std::scoped_lock lock{mutex_};
            if (event.kind == Event::Kind::connected) {
                unread_.clear();
            }
            if (unread_.size() < most_unread) {
                unread_.push_back(event);
            }
        }
        told_.notify_one();
    }

    std::shared_ptr<const Waiting> waiting() const {
        const std::scoped_lock lock{mutex_};
        return waiting_;
    }

    const trust::ExpiryWatch& expiry() const { return expiry_; }

private:
    void run(const std::stop_token& stop) {
        std::string last_trouble;
        for (Seconds pause = 0_s; !stop.stop_requested();) {
            std::unique_lock lock{mutex_};
            told_.wait_for(lock, stop, std::chrono::duration<double>{pause.si()},
                           [&] { return !unread_.empty(); });
            const std::vector<Event> events = std::exchange(unread_, {});
            lock.unlock();
            try {
                pause = serve(events);
            } catch (const std::exception& error) {
                if (std::exchange(last_trouble, error.what()) != error.what()) {
                    log::error("line data and revocations cannot be fetched: {}", error.what());
                }
                pause = look_again;
            }
        }
    }

    /// Returns the pause until it has more to do.
    Seconds serve(const std::vector<Event>& events) {
        for (const Event& event : events) {
            if (event.kind == Event::Kind::connected) {
                recipient_.connected(steady_now());
            } else {
                recipient_.receive(steady_now(), event.message);
            }
        }
        const Instant now = steady_now();
        if (now >= next_look_) {
            next_look_ = now + look_again;
            revocations_.look();
            expiry_.look(now, wall_clock_ms());
        }
        disown();
        while (std::optional<Bytes> message = recipient_.step(steady_now())) {
            gateway_->send(std::move(*message));
        }
        announce_waiting();
        return std::min(next_look_, recipient_.due().value_or(next_look_)) - steady_now();
    }

    void disown() {
        if (const link::Serials& serials = revocations_.list().serials; serials != disowned_) {
            gateway_->disown(disowned_ = serials);
        }
    }

    void announce_waiting() {
        const std::optional<Waiting>& newest = recipient_.waiting();
        if (newest && (!waiting_ || waiting_->revision != newest->revision)) {
            auto copy = std::make_shared<const Waiting>(*newest);
            const std::scoped_lock lock{mutex_};
            waiting_.swap(copy);
        }
    }

    link::Client* gateway_;
    trust::ExpiryWatch expiry_;
    trust::RevocationWatch revocations_;
    Recipient recipient_;
    link::Serials disowned_;
    Instant next_look_;

    mutable std::mutex mutex_;  ///< never held while a file is read or written
    std::condition_variable_any told_;
    std::vector<Event> unread_;
    std::shared_ptr<const Waiting> waiting_;
    std::jthread thread_;
};

Updater::Updater(link::Client& gateway, const link::ClientSettings& settings, const release::LineStore& store,
                 const Line& in_use, Terms terms)
    : thread_(std::make_unique<Thread>(gateway, settings, store, in_use, std::move(terms))) {}
Updater::~Updater() = default;

bool Updater::attend_to(const Event& event) {
    const bool is_its_own = event.kind == Event::Kind::message && is_distribution(event.message);
    if (is_its_own || event.kind == Event::Kind::connected) {
        thread_->tell(event);
    }
    return is_its_own;
}

std::shared_ptr<const Waiting> Updater::waiting() const {
    return thread_->waiting();
}

std::optional<int> Updater::certificate_days() const {
    return thread_->expiry().days_to_warn_of(wall_clock_ms());
}

}  // namespace railward::distribution
