#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "tests/support/crowd/forwarder.hpp"

namespace railward::test {

/// Thousands of mutual TLS clients on one thread. It speaks just enough of both protocols, so that the
/// gateway and a broker are loaded and measured by the same code.
class Crowd {
public:
    using OnMessage = std::function<void(ByteView payload)>;
    struct HungUp : std::runtime_error {
        HungUp() : std::runtime_error("a connection was lost") {}
    };

    /// What a caller does after its TLS handshake.
    enum class Greeting : std::uint8_t { to_work, to_stand_by, none };

    explicit Crowd(const Forwarder& forwarder);
    Crowd(const Crowd&) = delete;
    Crowd& operator=(const Crowd&) = delete;
    ~Crowd();

    /// Waits until it is connected. Members count from 0.
    std::size_t join(const link::Identity& identity, Greeting greeting = Greeting::to_work);
    void subscribe(std::size_t member, const std::vector<std::string>& units);
    /// Under the member's own name. It goes out with the next `serve`.
    void publish(std::size_t member, ByteView payload);
    /// On the link alone.
    void ping(std::size_t member);
    /// Nothing is read or written but here. Throws `HungUp` if a member has lost its connection.
    void serve(int patience_ms, const OnMessage& on_message = [](ByteView /*dropped*/) {});

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace railward::test
