#include "gateway/registry/registry.hpp"

#include <condition_variable>
#include <set>
#include <unordered_map>
#include <utility>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/log/log.hpp"
#include "common/trust/expiry.hpp"
#include "common/trust/revocation_watch.hpp"
#include "gateway/registry/notices.hpp"
#include "gateway/registry/release_folder.hpp"

namespace railward::gateway {
namespace {

using distribution::Enquiry;
using Fault = Notices::Fault;

constexpr std::chrono::milliseconds look_again{500};

}  // namespace

/// Serves the units, on the server's thread.
class Registry::Counter {
public:
    Counter(link::Server& server, Notices& notices) : server_(&server), notices_(&notices) {}

    void listen(std::function<void(const trust::RevocationList&)> listener) {
        listeners_.push_back(std::move(listener));
    }

    void restock(Stock stock) {
        const bool has_new_list = stock.list.der != stock_.list.der;
        stock_ = std::move(stock);
        if (has_new_list) {
            for (const auto& listener : listeners_) {
                listener(stock_.list);
            }
        }
        for (auto& [connection, asker] : askers_) {
            make_offer(connection, asker);
        }
    }

    void receive(link::ConnectionId connection, ByteView message) {
        if (const std::optional<Enquiry> enquiry = distribution::decode_enquiry(message)) {
            Asker& asker = askers_[connection];
            report(server_->certificate_of(connection).identity.name, asker, *enquiry);
            // A unit that takes a revision up on this connection forgets what it has been offered.
            if (enquiry->in_use != asker.enquiry.in_use || enquiry->waiting < asker.enquiry.waiting) {
                asker.offered.reset();
            }
            asker.enquiry = *enquiry;
            make_offer(connection, asker);
        } else if (std::optional<distribution::Fetch> fetch = distribution::decode_fetch(message)) {
            fetch->size = std::min(fetch->size, server_->longest_message() / 2);
            if (const std::optional<distribution::Piece> piece = stock_.piece_for(*fetch)) {
                server_->forward(connection, encode(*piece));
            }
        }
    }

    void forget(link::ConnectionId connection) { askers_.erase(connection); }

private:
    struct Asker {
        Enquiry enquiry;
        std::optional<distribution::Offer> offered;
        int reports = 0;
    };

    void make_offer(link::ConnectionId connection, Asker& asker) {
        if (distribution::Offer offer = stock_.offer_for(asker.enquiry); offer != asker.offered) {
            server_->forward(connection, encode(offer));
            asker.offered = std::move(offer);
        }
    }

    void report(const std::string& unit, Asker& asker, const Enquiry& now) {
        // So that one faulty unit cannot fill the log.
        constexpr int most_reports = 100;
        const auto tell = [&](std::uint32_t Enquiry::* revision, std::string_view how) {
            if (now.lineage != 0 && now.*revision != 0 && now.*revision != asker.enquiry.*revision &&
                asker.reports < most_reports) {
                ++asker.reports;
                log::info("{} {} revision {}", unit, how, now.*revision);
            }
        };
        tell(&Enquiry::in_use, "works from");
        tell(&Enquiry::held, "is ready for");
        tell(&Enquiry::waiting, "waits to take up");
        tell(&Enquiry::refused, "has refused");
        notices_->note(unit, Fault::line_refused,
                       now.refused == 0 ? ""
                                        : fmt::format("{} has refused revision {} of the line data, and "
                                                      "still works from revision {}. Its log says why.",
                                                      unit, now.refused, now.in_use));
    }

    link::Server* server_;
    Notices* notices_;
    Stock stock_;
    std::vector<std::function<void(const trust::RevocationList&)>> listeners_;
    std::unordered_map<link::ConnectionId, Asker> askers_;
};

/// Watches the files and the date, on a thread of its own.
class Registry::Follower {
public:
    Follower(link::Server& server, const link::Credentials& credentials, ReleaseFolder folder,
             const std::filesystem::path& kept, Counter& counter, Notices& notices)
        : server_(&server),
          counter_(&counter),
          notices_(&notices),
          expiry_(server.own_certificate(), credentials.authority),
          folder_(std::move(folder)),
          revocations_(credentials, kept),
          releases_(folder_.releases()) {
        if (revocations_.list().der.empty() && !revocations_.trouble().empty()) {
            throw InputError{revocations_.trouble()};
        }
        publish();
        thread_ = std::jthread{[this](const std::stop_token& stop) { run(stop); }};
    }

    void offer(ByteView der) {
        // What is dropped past this is said again.
        constexpr std::size_t most_waiting = 8;
        const std::scoped_lock lock{mutex_};
        if (offered_.size() < most_waiting) {
            offered_.emplace(der.begin(), der.end());
        }
    }

private:
    void run(const std::stop_token& stop) {
        std::mutex alone;
        std::unique_lock lock{alone};
        std::condition_variable_any stopped;
        do {
            look();
        } while (!stopped.wait_for(lock, stop, look_again, [&] { return stop.stop_requested(); }));
    }

    void look() {
        expiry_.look(steady_now(), wall_clock_ms());
        bool has_news = folder_.look();
        has_news |= revocations_.look();
        has_news |= take_offers();
        if (has_news) {
            releases_ = folder_.releases();
            publish();
        }
        notices_->note(name(), Fault::bad_revocation_list, revocations_.trouble());
    }

    bool take_offers() {
        std::unique_lock lock{mutex_};
        const std::set<Bytes> offered = std::exchange(offered_, {});
        lock.unlock();
        bool is_newer = false;
        for (const Bytes& der : offered) {
            try {
                is_newer |= der != revocations_.list().der &&
                            revocations_.offer(der, "another gateway's revocation list");
            } catch (const InputError& error) {
                if (std::exchange(last_refusal_, error.what()) != error.what()) {
                    log::error("{}", error.what());
                }
            }
        }
        return is_newer;
    }

    void publish() {
        const trust::RevocationList& list = revocations_.list();
        server_->disown(list.serials);
        server_->post([counter = counter_, stock = Stock{list, releases_}] { counter->restock(stock); });
        notices_->disown(list.serials);
        std::string sentence;
        if (list.serials.contains(server_->own_certificate().serial)) {
            sentence = fmt::format(
                "The certificate of gateway {} is revoked, so units leave it. Enrol it with a new key.",
                name());
            log::error("{}", sentence);
        }
        notices_->note(name(), Fault::revoked, sentence);
    }

    const std::string& name() const { return server_->own_certificate().identity.name; }

    link::Server* server_;
    Counter* counter_;
    Notices* notices_;
    trust::ExpiryWatch expiry_;
    ReleaseFolder folder_;
    trust::RevocationWatch revocations_;
    Releases releases_;
    std::string last_refusal_;

    std::mutex mutex_;  ///< never held while the disk is touched
    std::set<Bytes> offered_;
    std::jthread thread_;
};

Registry::Registry(link::Server& server, const link::Credentials& credentials,
                   const release::Folders& releases, Archive& archive)
    : server_(&server),
      notices_(std::make_unique<Notices>(
          archive, server.own_certificate(),
          trust::ExpiryWatch{server.own_certificate(), credentials.authority}.authority_expires_ms())),
      counter_(std::make_unique<Counter>(server, *notices_)),
      follower_(std::make_unique<Follower>(server, credentials, ReleaseFolder{releases, archive},
                                           std::filesystem::path{archive.file()} += ".crl", *counter_,
                                           *notices_)) {}

Registry::~Registry() = default;

void Registry::on_revocation(std::function<void(const trust::RevocationList&)> listener) {
    counter_->listen(std::move(listener));
}

void Registry::offer_revocations(ByteView der) {
    follower_->offer(der);
}

// With the serial in the log, a unit can be revoked although its certificate has been lost with it.
void Registry::opened(link::ConnectionId connection) {
    if (const link::Certificate& certificate = server_->certificate_of(connection);
        notices_->shown(certificate)) {
        log::info("{} holds certificate {}, valid until {}", certificate.identity.name, certificate.serial,
                  trust::day_of(certificate.expires_ms));
    }
}

bool Registry::received(link::ConnectionId connection, ByteView message) {
    if (!distribution::is_distribution(message)) {
        return false;
    }
    counter_->receive(connection, message);
    return true;
}

void Registry::closed(link::ConnectionId connection) {
    counter_->forget(connection);
}

}  // namespace railward::gateway
