#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "common/base/bytes.hpp"
#include "common/base/descriptor.hpp"
#include "common/link/identity.hpp"
#include "gateway/cluster/settings.hpp"

namespace railward::cluster {

/// A gateway's credentials as PEM, read once.
struct Papers {
    /// Refuses those that nats-server would not admit with an `InputError`.
    explicit Papers(const link::Credentials& files);

    std::string name;
    std::string authority;
    std::string certificate;
    std::string key;
};

/// One connection to one node, for one thread, which does all its reading and writing. Left to itself,
/// libnats 3.4 would use one TLS stream from two threads, and wait in a write for as long as the node stalls.
class NatsSession {
public:
    /// Called on a thread of libnats, and perhaps once more after the session has ended.
    using OnMessage = std::function<void(ByteView message)>;

    /// Throws a `std::runtime_error` that says why the node does not admit this gateway.
    NatsSession(const Node& node, const Papers& papers, Seconds silence, OnMessage on_message);
    NatsSession(const NatsSession&) = delete;
    NatsSession& operator=(const NatsSession&) = delete;
    ~NatsSession();

    // These only fill the buffer, which must have been written out first.
    void listen(const std::string& subject, bool wanted);
    /// False if it is too long for the node.
    bool publish(const std::string& subject, ByteView message);

    bool is_written_out() const;
    /// Writes and reads what it can. If it can do neither, it waits until then, for `bell` or for `patience`.
    /// Returns why the session is over, if it is.
    std::optional<std::string> turn(const Descriptor& bell, Seconds patience);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace railward::cluster
