#pragma once

#include <cstdint>
#include <string_view>

#include "common/base/descriptor.hpp"

namespace railward::test {

/// A free loopback port, on which connections succeed and then hear only what the test writes.
class MutePort {
public:
    MutePort();

    std::uint16_t port() const { return port_; }
    /// The oldest connection. Throws if none comes in 30 s.
    Descriptor accept() const;

private:
    Descriptor listener_;
    std::uint16_t port_ = 0;
};

Descriptor connect_to_loopback(std::uint16_t port);
void write_text(const Descriptor& to, std::string_view text);
/// Reads to the end. False if that takes over 30 s.
bool is_hung_up(const Descriptor& stream);

}  // namespace railward::test
