#pragma once

#include <unordered_map>

#include "common/link/server.hpp"
#include "common/upload/messages.hpp"
#include "gateway/archive/archive.hpp"

namespace railward::gateway {

/// Takes the units' uploads to the archive, and gives receipts. For the link server's thread.
class UploadDesk {
public:
    /// The archive must have finished before either the desk or the server ends.
    UploadDesk(link::Server& server, Archive& archive) : server_(&server), archive_(&archive) {}

    void opened(link::ConnectionId connection, const link::Identity& peer);
    /// False if the message is no part of an upload.
    bool received(link::ConnectionId connection, ByteView message);
    void closed(link::ConnectionId connection) { callers_.erase(connection); }

private:
    struct Caller {
        link::Identity identity;
        upload::Assembler assembler{};
        bool is_being_filed = false;  ///< one batch at a time, which bounds what a unit can make wait
    };

    bool hand_in(link::ConnectionId connection, Caller& caller, std::uint64_t serial, Bytes packed);
    void filed(link::ConnectionId connection, std::uint64_t serial, std::optional<std::uint64_t> count);

    link::Server* server_;
    Archive* archive_;
    std::unordered_map<link::ConnectionId, Caller> callers_;
};

}  // namespace railward::gateway
