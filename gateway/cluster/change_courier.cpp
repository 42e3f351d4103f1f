#include "gateway/cluster/change_courier.hpp"

#include <utility>

#include "common/base/clock.hpp"
#include "common/crypto/random.hpp"
#include "common/log/log.hpp"
#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

constexpr std::chrono::milliseconds look_again{200};
constexpr Seconds send_again = 1_s;
/// Bytes. It is small, since telegrams queue behind it.
constexpr std::size_t consignment_size = 32'768;

}  // namespace

ChangeCourier::ChangeCourier(Bus& bus, gateway::Archive& archive)
    : bus_(&bus), archive_(&archive), thread_([this](const std::stop_token& stop) { run(stop); }) {}

void ChangeCourier::take(const Note& stored) {
    const std::scoped_lock lock{mutex_};
    const auto found = under_way_.find(stored.gateway);
    if (found != under_way_.end() && found->second.ticket == stored.number) {
        found->second.is_stored = has_news_ = true;
        told_.notify_one();
    }
}

std::map<std::string, std::int64_t> ChangeCourier::waiting() const {
    const std::scoped_lock lock{mutex_};
    return waiting_;
}

void ChangeCourier::run(const std::stop_token& stop) {
    std::optional<store::Database> database;
    bool is_failing = false;
    while (!stop.stop_requested()) {
        std::map<std::string, std::int64_t> counts = waiting();
        try {
            if (!database) {
                database.emplace(archive_->file(), gateway::archive_format(), store::Access::read);
            }
            counts = gateway::count_in_transit(*database);
            for (const auto& [depot, count] : counts) {
                serve(*database, depot);
            }
            is_failing = false;
        } catch (const InputError& error) {
            database.reset();
            if (!std::exchange(is_failing, true)) {
                log::error("changes cannot be taken to other depots: {}", error.what());
            }
        }
        std::unique_lock lock{mutex_};
        waiting_ = std::move(counts);
        told_.wait_for(lock, stop, look_again, [&] { return std::exchange(has_news_, false); });
    }
}

void ChangeCourier::serve(const store::Database& database, const std::string& depot) {
    std::unique_lock lock{mutex_};
    auto found = under_way_.find(depot);
    if (found != under_way_.end() && found->second.is_stored) {
        const gateway::Consignment delivered = under_way_.extract(found).mapped().goods;
        found = under_way_.end();
        lock.unlock();
        archive_->commit(
            [&](store::Database& writable) { gateway::end_transit(writable, depot, delivered); });
        lock.lock();
    }
    if (found == under_way_.end()) {
        lock.unlock();
        const gateway::Consignment next = gateway::oldest_in_transit(database, depot, consignment_size);
        if (next.changes.empty()) {
            return;
        }
        lock.lock();
        found = under_way_.emplace(depot, UnderWay{crypto::random_number(), next}).first;
    }
    UnderWay& consignment = found->second;
    if (const Instant now = steady_now(); !consignment.sent || now - *consignment.sent >= send_again) {
        consignment.sent = now;
        bus_->publish(subject::gateway(depot), {.kind = Note::Kind::changes,
                                                .number = consignment.ticket,
                                                .payload = encode(consignment.goods.changes)});
    }
}

}  // namespace railward::cluster
