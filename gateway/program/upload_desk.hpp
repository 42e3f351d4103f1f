#pragma once

#include <unordered_map>

#include "common/link/server.hpp"
#include "common/upload/messages.hpp"
#include "gateway/archive/archive.hpp"

namespace railward::gateway {

/// Takes the units' uploads to the archive, and gives receipts. For the link server's thread.
class UploadDesk {
public:
    using Reply = std::function<void(const upload::Receipt&)>;

    /// The archive must have finished before either the desk or the server ends.
    UploadDesk(link::Server& server, Archive& archive) : server_(&server), archive_(&archive) {}

    void opened(link::ConnectionId connection, const link::Identity& peer);
    /// False if the message is no part of an upload.
    bool received(link::ConnectionId connection, ByteView message);
    void closed(link::ConnectionId connection) { callers_.erase(connection); }

    /// From a unit at another gateway of the cluster.
    void relayed(const link::Identity& unit, const upload::Piece& piece, const Reply& reply);

private:
    struct Caller {
        link::Identity identity;
        upload::Assembler assembler{};
        bool is_being_filed = false;  ///< one batch at a time, which bounds what a unit can make wait
        Instant heard{};              ///< if it is at another gateway
    };

    void take(const std::shared_ptr<Caller>& caller, const upload::Piece& piece, const Reply& reply);
    bool hand_in(const std::shared_ptr<Caller>& caller, std::uint64_t serial, Bytes packed,
                 const Reply& reply);

    link::Server* server_;
    Archive* archive_;
    std::unordered_map<link::ConnectionId, std::shared_ptr<Caller>> callers_;
    std::unordered_map<std::string, std::shared_ptr<Caller>> far_callers_;
    Instant last_sweep_;
};

}  // namespace railward::gateway
