#pragma once

#include <array>
#include <cstdint>

#include "common/base/bytes.hpp"

namespace railward::crypto {

using Digest = std::array<std::uint8_t, 32>;

Digest sha256(ByteView bytes);

}  // namespace railward::crypto
