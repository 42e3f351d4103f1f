#include "gateway/program/exchange.hpp"

#include <bit>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::gateway {
namespace {

ConnectionId for_router(link::ConnectionId id) {
    return static_cast<ConnectionId>(id);
}

link::ConnectionId for_link(ConnectionId id) {
    return static_cast<link::ConnectionId>(id);
}

}  // namespace

Exchange::Exchange(link::Server& server, Archive& archive, depot::Monitor* monitor, Registry& registry)
    : server_(&server),
      archive_(&archive),
      monitor_(monitor),
      registry_(&registry),
      uploads_(server, archive),
      criteria_(server) {
    registry.on_revocation([this](const trust::RevocationList& list) { router_.disown(list.serials); });
}

void Exchange::opened(link::ConnectionId connection, const link::Identity& peer) {
    callers_[connection] = {peer.name};
    uploads_.opened(connection, peer);
    criteria_.opened(connection, peer);
    registry_->opened(connection);
    const Role role = from_name<Role>(name_of(peer.role)).value();
    const Standing standing{role, server_->certificate_of(connection).serial};
    if (const auto replaced = router_.connect(for_router(connection), peer.name, standing)) {
        callers_.at(for_link(*replaced)).is_replaced = true;
        server_->close(for_link(*replaced), "the same unit has connected again");
    }
    if (monitor_) {
        monitor_->connected(peer.name, role);
    }
}

void Exchange::received(link::ConnectionId connection, ByteView message) {
    if (uploads_.received(connection, message) || registry_->received(connection, message)) {
        return;
    }
    Routed routed = router_.receive(for_router(connection), message);
    for (const Parcel& parcel : routed.parcels) {
        server_->forward(for_link(parcel.to), *parcel.bytes);
    }
    if (routed.to_archive) {
        archive_->add(std::move(routed.to_archive), wall_clock_ms());
    }
    if (routed.rejection) {
        report(callers_.at(connection), *routed.rejection);
    } else if (monitor_) {
        monitor_->forwarded(message);
    }
}

void Exchange::closed(link::ConnectionId connection) noexcept {
    router_.disconnect(for_router(connection));
    uploads_.closed(connection);
    criteria_.closed(connection);
    registry_->closed(connection);
    if (const auto gone = callers_.extract(connection); monitor_ && gone && !gone.mapped().is_replaced) {
        monitor_->disconnected(gone.mapped().unit);
    }
}

bool Exchange::calls_for_reply(ByteView message) const {
    const std::optional<telegram::Envelope> envelope = telegram::peek(message);
    return envelope && envelope->kind == telegram::Kind::challenge;
}

// Ever more seldom, so that one faulty unit cannot fill the log.
void Exchange::report(Caller& caller, Rejection rejection) {
    if (std::has_single_bit(++caller.rejections)) {
        log::warning("a message from {} is dropped: {} ({} so far)", caller.unit, name_of(rejection),
                     caller.rejections);
    }
}

}  // namespace railward::gateway
