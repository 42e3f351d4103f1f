#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <stop_token>
#include <string>

#include "common/link/server.hpp"

namespace railward::gateway {

/// Sends each criteria update that waits in the archive to its unit, once for each connection, until the unit
/// has answered it.
class CriteriaDesk {
public:
    explicit CriteriaDesk(link::Server& server) : server_(&server) {}

    // For the link server's thread.
    void opened(link::ConnectionId connection, const link::Identity& peer);
    void closed(link::ConnectionId connection) { callers_.erase(connection); }
    /// Gives `send` each update that waits, for a unit that may be at another gateway.
    void list_waiting(
        const std::function<void(std::int64_t id, const std::string& unit, ByteView message)>& send) const;

    /// Looks into the archive twice a second. It needs a thread of its own, so that no disk can delay an
    /// aspect.
    void follow(const std::filesystem::path& archive, const std::stop_token& stop);

private:
    struct Waiting {
        std::string unit;
        Bytes message;

        bool operator==(const Waiting&) const = default;
    };
    struct Caller {
        std::string unit;
        std::set<std::int64_t> sent{};
    };

    void deliver(link::ConnectionId connection, Caller& caller);

    link::Server* server_;
    std::map<std::int64_t, Waiting> waiting_;  ///< by row
    std::map<link::ConnectionId, Caller> callers_;
};

}  // namespace railward::gateway
