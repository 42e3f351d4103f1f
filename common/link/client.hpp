#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "common/base/bytes.hpp"
#include "common/link/settings.hpp"

namespace railward::link {

/// A unit's end of the link: a WebSocket over mutual TLS, which a thread of its own keeps connecting.
/// With several routes it keeps all of them open, and uses the best that answers.
class Client {
public:
    struct Event {
        enum class Kind : std::uint8_t {
            connected,  ///< the gateway knows nothing of this unit yet: send the state and subscriptions
                        ///< again
            message,
            disconnected,
        };
        Kind kind = Kind::disconnected;
        Bytes message{};
        std::size_t route = 0;  ///< that has connected, among `ClientSettings::routes`
    };

    /// Refuses unusable credentials with an `InputError`. An absent gateway is no error.
    explicit Client(const ClientSettings& settings);
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    ~Client();

    /// From this unit's own certificate.
    const Identity& identity() const;
    const Certificate& certificate() const;
    bool connected() const;
    /// Why the last attempt failed or the last connection ended; empty while connected.
    std::string trouble() const;

    /// Never waits. Nothing is kept for a later connection, since it would be stale by then: without one, the
    /// message is dropped and the result is false.
    bool send(Bytes message);

    /// Ends the connections to gateways with these certificates, and makes no more. It replaces the set
    /// before.
    void disown(Serials revoked);

    /// For any thread, and never waits. Has `work` done on the link's thread.
    void post(std::function<void()> work);

    /// The oldest event, as soon as there is one; or nothing after `patience`.
    std::optional<Event> take(Seconds patience = 0_s);

private:
    class Thread;
    std::unique_ptr<Thread> thread_;
};

}  // namespace railward::link
