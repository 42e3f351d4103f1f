#pragma once

#include <optional>
#include <string>

#include "common/link/settings.hpp"

namespace railward::link {

/// What one call to a gateway has shown.
struct Sounding {
    std::optional<Certificate> gateway{};  ///< if the handshakes succeeded
    std::optional<Seconds> round_trip{};   ///< if it then answered a ping
    std::string trouble{};                 ///< otherwise
};

/// Connects once as a standby, pings, and hangs up. The gateway never puts a standby to work unasked, so a
/// unit that is connected with the same certificate keeps its place. Refuses unusable credentials with an
/// `InputError`.
Sounding probe(const ClientSettings& settings, const Route& route);

}  // namespace railward::link
