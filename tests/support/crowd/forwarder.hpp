#pragma once

#include <optional>

#include "common/link/settings.hpp"
#include "tests/support/places.hpp"
#include "tools/process/child.hpp"

namespace railward::test {

enum class Protocol : std::uint8_t { link, mqtt };

/// The real gateway, or Debian's mosquitto, on loopback with mutual TLS and an authority of its own.
class Forwarder {
public:
    struct Mosquitto {
        bool sends_at_once = false;  ///< its `set_tcp_nodelay`
    };

    /// The port and the credentials are filled in here.
    explicit Forwarder(link::ServerSettings listen);
    explicit Forwarder(Mosquitto options);

    Protocol protocol() const { return protocol_; }
    std::uint16_t port() const { return port_; }
    pid_t pid() const { return child_->pid(); }
    std::filesystem::path authority_folder() const { return folder_ / "keys"; }
    link::ClientSettings admit(const link::Identity& identity) const;
    /// Waits for it to log these words.
    bool logs(std::string_view words) const;

private:
    link::Credentials prepare() const;

    ScratchFolder folder_;
    Protocol protocol_;
    std::optional<process::Child> child_;
    std::uint16_t port_ = 0;
};

}  // namespace railward::test
