#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace railward {

/// How files, archives and pages spell an epoch, a fingerprint or another id of 64 bits.
template <class Id>
std::string hex_id(Id id) {
    return fmt::format("{:016x}", static_cast<std::uint64_t>(id));
}

}  // namespace railward
