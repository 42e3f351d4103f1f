#pragma once

#include <cstdint>

#include "common/base/descriptor.hpp"

namespace railward::simulator {

inline constexpr const char* loopback = "127.0.0.1";

/// A TCP socket that listens on loopback. Neither it nor its clients ever wait, or stay open in a child
/// process.
class Listener {
public:
    /// Port 0 takes a free one.
    explicit Listener(std::uint16_t port = 0);

    std::uint16_t port() const { return port_; }
    int number() const { return socket_.number(); }
    /// Not open if nobody is calling.
    Descriptor accept() const;

private:
    Descriptor socket_;
    std::uint16_t port_ = 0;
};

}  // namespace railward::simulator
