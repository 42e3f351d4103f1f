#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "common/link/server.hpp"
#include "common/units/instant.hpp"
#include "gateway/routing/router.hpp"

namespace railward::test {

/// The real link and routing, with a gateway's certificate. So it is inside TLS, and can do what it likes
/// with the messages for a train. Any thread may call it.
class FaultyGateway final : link::Server::Handler {
public:
    struct Forward {
        Bytes message;
        Seconds after{};
    };
    using Forwards = std::vector<Forward>;
    /// What the train gets in place of a message. It runs on the gateway's thread.
    using Fault = std::function<Forwards(const Bytes& message)>;

    explicit FaultyGateway(const link::Credentials& credentials);

    std::uint16_t port() const { return server_.port(); }
    /// Once this returns, the fault before no longer runs, and what it delayed is lost.
    void misbehave(Fault fault);
    void behave() { misbehave({}); }
    /// Every message that a unit has sent, in order.
    std::vector<Bytes> heard() const;

private:
    void opened(link::ConnectionId connection, const link::Identity& peer) override;
    void received(link::ConnectionId connection, ByteView message) override;
    void closed(link::ConnectionId connection) noexcept override;
    void send_what_is_due();

    link::Server server_;
    gateway::Router router_;
    link::ConnectionId train_{};
    mutable std::mutex mutex_;
    Fault fault_;
    std::vector<Bytes> heard_;
    std::multimap<Instant, Bytes> delayed_;
    std::jthread serving_;
    std::jthread ticking_;
};

}  // namespace railward::test
