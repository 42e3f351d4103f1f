#include "gateway/circuits/criteria_desk.hpp"

#include <condition_variable>
#include <utility>

#include "common/base/error.hpp"
#include "common/log/log.hpp"
#include "gateway/archive/archive.hpp"

namespace railward::gateway {

void CriteriaDesk::opened(link::ConnectionId connection, const link::Identity& peer) {
    if (peer.role == link::Role::trackside) {
        deliver(connection, callers_[connection] = {peer.name});
    }
}

void CriteriaDesk::deliver(link::ConnectionId connection, Caller& caller) {
    for (const auto& [id, update] : waiting_) {
        if (update.unit == caller.unit && caller.sent.insert(id).second) {
            server_->send(connection, update.message);
        }
    }
}

void CriteriaDesk::list_waiting(
    const std::function<void(std::int64_t id, const std::string& unit, ByteView message)>& send) const {
    for (const auto& [id, update] : waiting_) {
        send(id, update.unit, update.message);
    }
}

void CriteriaDesk::follow(const std::filesystem::path& archive, const std::stop_token& stop) {
    std::map<std::int64_t, Waiting> known;
    bool has_failed = false;
    std::mutex mutex;
    std::unique_lock lock{mutex};
    while (!stop.stop_requested()) {
        try {
            const store::Database database{archive, archive_format(), store::Access::read};
            store::Statement row = database.query(
                "SELECT u.id, unit, message FROM circuit_updates u JOIN circuits c ON c.id = circuit "
                "WHERE state = 'waiting'");
            std::map<std::int64_t, Waiting> found;
            while (row.next()) {
                found[row.integer(0)] = {row.text(1), row.bytes(2)};
            }
            if (std::exchange(known, found) != found) {
                server_->post([this, found] {
                    waiting_ = found;
                    for (auto& [connection, caller] : callers_) {
                        deliver(connection, caller);
                    }
                });
            }
            has_failed = false;
        } catch (const InputError& error) {
            if (!std::exchange(has_failed, true)) {
                log::warning("criteria updates cannot be delivered: {}", error.what());
            }
        }
        std::condition_variable_any{}.wait_for(lock, stop, std::chrono::milliseconds{500},
                                               [] { return false; });
    }
}

}  // namespace railward::gateway
