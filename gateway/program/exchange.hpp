#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <unordered_map>

#include "common/link/server.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/circuits/criteria_desk.hpp"
#include "gateway/cluster/member.hpp"
#include "gateway/depot/live/monitor.hpp"
#include "gateway/program/figures.hpp"
#include "gateway/program/upload_desk.hpp"
#include "gateway/registry/registry.hpp"
#include "gateway/routing/router.hpp"

namespace railward::gateway {

/// Joins the link to the router, the registry, the archive, and any depot's monitor or cluster.
class Exchange final : public link::Server::Handler, cluster::Member::Host {
public:
    Exchange(link::Server& server, Archive& archive, depot::Monitor* monitor, Registry& registry);

    /// Before the server runs.
    void join_cluster(const cluster::Settings& settings, const link::Credentials& credentials,
                      const release::Folders& releases);
    /// After the server has stopped, and before the archive finishes.
    void leave_cluster() { cluster_.reset(); }

    /// For the server's thread.
    monitoring::Report report() const;

    void deliver_criteria(const std::stop_token& stop) { criteria_.follow(archive_->file(), stop); }

    void opened(link::ConnectionId connection, const link::Identity& peer) override;
    void received(link::ConnectionId connection, ByteView message) override;
    void closed(link::ConnectionId connection) noexcept override;
    bool calls_for_reply(ByteView message) const override;

private:
    struct Caller {
        std::string unit;
        Role role{};
        std::uint64_t rejections = 0;
        bool is_replaced = false;
    };

    void heard(const link::Identity& unit, ByteView telegram) override;
    void gone(const std::string& unit) override;
    void uploaded(const link::Identity& unit, const upload::Piece& piece, const Reply& reply) override;
    void list_waiting_criteria(const Send& send) const override;
    void offer_revocations(ByteView der) override;

    void note_rejection(Caller& caller, Rejection rejection);

    link::Server* server_;
    Archive* archive_;
    depot::Monitor* monitor_;
    Registry* registry_;
    UploadDesk uploads_;
    CriteriaDesk criteria_;
    Router router_;
    std::unordered_map<link::ConnectionId, Caller> callers_;
    Tally tally_;
    std::optional<cluster::Member> cluster_;
};

}  // namespace railward::gateway
