#pragma once

#include <functional>
#include <memory>

#include "common/link/server.hpp"
#include "common/release/folders.hpp"
#include "common/trust/revocations.hpp"

namespace railward::gateway {

class Archive;
class Notices;

/// The gateway's part in keys and line data. It follows the revocation list and the folder of releases from a
/// thread of its own, hands both to the units that ask, and warns of expiry.
class Registry {
public:
    /// The server and the archive must outlive it, and the server must not run beyond it. Refuses, with an
    /// `InputError`, to begin with a faulty revocation list unless it has kept a good one.
    Registry(link::Server& server, const link::Credentials& credentials, const release::Folders& releases,
             Archive& archive);
    Registry(const Registry&) = delete;
    Registry& operator=(const Registry&) = delete;
    ~Registry();

    /// Before the server runs. `listener` is called on the server's thread, with the first list and each
    /// newer.
    void on_revocation(std::function<void(const trust::RevocationList&)> listener);
    /// For any thread, and never waits. The list counts only if the authority has signed it and it is newer.
    void offer_revocations(ByteView der);

    // For the server's thread.
    void opened(link::ConnectionId connection);
    /// False if the message is no part of distribution.
    bool received(link::ConnectionId connection, ByteView message);
    void closed(link::ConnectionId connection);

private:
    class Counter;
    class Follower;
    link::Server* server_;
    std::unique_ptr<Notices> notices_;
    std::unique_ptr<Counter> counter_;
    std::unique_ptr<Follower> follower_;
};

}  // namespace railward::gateway
