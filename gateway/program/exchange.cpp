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

Role role_of(const link::Identity& unit) {
    return from_name<Role>(name_of(unit.role)).value();
}

}  // namespace

Exchange::Exchange(link::Server& server, Archive& archive, depot::Monitor* monitor, Registry& registry)
    : server_(&server),
      archive_(&archive),
      monitor_(monitor),
      registry_(&registry),
      uploads_(server, archive),
      criteria_(server) {
    registry.on_revocation([this](const trust::RevocationList& list) {
        router_.disown(list.serials);
        if (cluster_) {
            cluster_->disown(list.serials, list.der);
        }
    });
}

void Exchange::join_cluster(const cluster::Settings& settings, const link::Credentials& credentials,
                            const release::Folders& releases) {
    cluster_.emplace(
        settings, credentials,
        cluster::Member::Parts{*server_, router_, *archive_, *this, releases, monitor_ != nullptr});
}

monitoring::Report Exchange::report() const {
    monitoring::Report report = report_on(*server_, tally_, *archive_);
    if (cluster_) {
        add_cluster(report, cluster_->figures());
    }
    return report;
}

void Exchange::opened(link::ConnectionId connection, const link::Identity& peer) {
    const Role role = role_of(peer);
    callers_[connection] = {peer.name, role};
    ++tally_.units[std::string{name_of(role)}];
    uploads_.opened(connection, peer);
    criteria_.opened(connection, peer);
    registry_->opened(connection);
    const Standing standing{role, server_->certificate_of(connection).serial};
    if (const auto replaced = router_.connect(for_router(connection), peer.name, standing)) {
        callers_.at(for_link(*replaced)).is_replaced = true;
        server_->close(for_link(*replaced), "the same unit has connected again");
    }
    if (cluster_) {
        cluster_->opened(connection);
    }
    if (monitor_) {
        monitor_->connected(peer.name, role);
    }
}

void Exchange::received(link::ConnectionId connection, ByteView message) {
    if ((cluster_ && cluster_->took_upload(connection, message)) || uploads_.received(connection, message) ||
        registry_->received(connection, message)) {
        return;
    }
    Routed routed = router_.receive(for_router(connection), message);
    for (const Parcel& parcel : routed.parcels) {
        server_->forward(for_link(parcel.to), *parcel.bytes);
    }
    if (routed.rejection) {
        note_rejection(callers_.at(connection), *routed.rejection);
        return;
    }
    if (cluster_) {
        cluster_->accepted(connection, message, std::move(routed.to_archive));
    } else if (routed.to_archive) {
        archive_->add(std::move(routed.to_archive), wall_clock_ms());
    }
    if (monitor_) {
        monitor_->forwarded(message);
    }
}

void Exchange::closed(link::ConnectionId connection) noexcept {
    router_.disconnect(for_router(connection));
    uploads_.closed(connection);
    criteria_.closed(connection);
    registry_->closed(connection);
    if (cluster_) {
        cluster_->closed(connection);
    }
    if (const auto caller = callers_.extract(connection)) {
        --tally_.units[std::string{name_of(caller.mapped().role)}];
        if (monitor_ && !caller.mapped().is_replaced) {
            monitor_->disconnected(caller.mapped().unit);
        }
    }
}

bool Exchange::calls_for_reply(ByteView message) const {
    const std::optional<telegram::Envelope> envelope = telegram::peek(message);
    return envelope && envelope->kind == telegram::Kind::challenge;
}

void Exchange::heard(const link::Identity& unit, ByteView telegram) {
    monitor_->connected(unit.name, role_of(unit));
    monitor_->forwarded(telegram);
}

void Exchange::gone(const std::string& unit) {
    monitor_->disconnected(unit);
}

void Exchange::uploaded(const link::Identity& unit, const upload::Piece& piece, const Reply& reply) {
    uploads_.relayed(unit, piece, reply);
}

void Exchange::list_waiting_criteria(const Send& send) const {
    criteria_.list_waiting(send);
}

void Exchange::offer_revocations(ByteView der) {
    registry_->offer_revocations(der);
}

// Ever more seldom, so that one faulty unit cannot fill the log.
void Exchange::note_rejection(Caller& caller, Rejection rejection) {
    ++tally_.dropped[std::string{name_of(rejection)}];
    if (std::has_single_bit(++caller.rejections)) {
        log::warning("a message from {} is dropped: {} ({} so far)", caller.unit, name_of(rejection),
                     caller.rejections);
    }
}

}  // namespace railward::gateway
