#pragma once

#include <cstdint>

#include "common/base/names.hpp"

namespace railward::simulator {

/// Whether a relay's contacts follow its coil, or stay closed or open whatever that does.
enum class RelayHealth : std::uint8_t { sound, welded, open };
constexpr auto names_of(RelayHealth /*tag*/) {
    return names("sound", "welded", "open");
}

constexpr bool closes(RelayHealth health, bool energised) {
    return health == RelayHealth::sound ? energised : health == RelayHealth::welded;
}

}  // namespace railward::simulator
