#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "common/base/bytes.hpp"
#include "common/link/settings.hpp"

namespace railward::link {

/// Never used twice by one server.
enum class ConnectionId : std::uint64_t {};

/// The gateway's end of the link. It admits only those whose certificate its authority has signed.
class Server {
public:
    /// Called on the thread that runs the server, never from within `send`. Throwing closes that connection.
    class Handler {
    public:
        virtual ~Handler() = default;
        virtual void opened(ConnectionId connection, const Identity& peer) = 0;
        virtual void received(ConnectionId connection, ByteView message) = 0;
        virtual void closed(ConnectionId connection) noexcept = 0;
        /// Asked of each message that is sent, and so from within `send`. The reply to such a one does not
        /// count against a peer's rate, or those who ask it could have it cut off.
        virtual bool calls_for_reply(ByteView /*message*/) const { return false; }
    };

    /// Since the start, but for the first two.
    struct Figures {
        std::size_t connections = 0;  ///< of any kind
        std::size_t on_standby = 0;
        std::uint64_t received = 0;
        std::uint64_t sent = 0;
        std::uint64_t not_admitted = 0;
        std::uint64_t cut_off = 0;  ///< for breaking a limit of size, queue or rate
    };

    /// Listens at once. Refuses unusable credentials or an unusable address with an `InputError`.
    explicit Server(const ServerSettings& settings);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    std::uint16_t port() const;
    /// Such as "127.0.0.1:7443".
    std::string address() const;
    std::size_t longest_message() const;

    /// Serves until it is told to stop, and then closes every connection.
    void run(Handler& handler, const std::stop_token& stop);

    /// For the handler alone. Never waits: a peer whose queue is full is cut off. One that has gone is
    /// ignored.
    void send(ConnectionId connection, Bytes message);
    /// The same, without a copy of the bytes.
    void forward(ConnectionId connection, ByteView message);
    /// For the handler alone. `why` goes to the log.
    void close(ConnectionId connection, const std::string& why);

    /// For the handler alone, of a connection that is open.
    const Certificate& certificate_of(ConnectionId connection) const;
    /// For the handler alone.
    Figures figures() const;

    const Certificate& own_certificate() const;
    /// For any thread. Ends the connections of these certificates and admits no more. It replaces the set
    /// before.
    void disown(Serials revoked);

    /// For any thread. Has `work` done on the server's thread, where it may act as the handler does.
    void post(std::function<void()> work);

private:
    class Loop;
    std::unique_ptr<Loop> loop_;
};

}  // namespace railward::link
