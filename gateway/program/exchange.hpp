#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <unordered_map>

#include "common/link/server.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/circuits/criteria_desk.hpp"
#include "gateway/depot/live/monitor.hpp"
#include "gateway/program/upload_desk.hpp"
#include "gateway/registry/registry.hpp"
#include "gateway/routing/router.hpp"

namespace railward::gateway {

/// Joins the link to the router, the registry, the archive and, if there is one, the depot's monitor.
class Exchange final : public link::Server::Handler {
public:
    Exchange(link::Server& server, Archive& archive, depot::Monitor* monitor, Registry& registry);

    void deliver_criteria(const std::stop_token& stop) { criteria_.follow(archive_->file(), stop); }

    void opened(link::ConnectionId connection, const link::Identity& peer) override;
    void received(link::ConnectionId connection, ByteView message) override;
    void closed(link::ConnectionId connection) noexcept override;
    bool calls_for_reply(ByteView message) const override;

private:
    struct Caller {
        std::string unit;
        std::uint64_t rejections = 0;
        bool is_replaced = false;
    };

    static void report(Caller& caller, Rejection rejection);

    link::Server* server_;
    Archive* archive_;
    depot::Monitor* monitor_;
    Registry* registry_;
    UploadDesk uploads_;
    CriteriaDesk criteria_;
    Router router_;
    std::unordered_map<link::ConnectionId, Caller> callers_;
};

}  // namespace railward::gateway
