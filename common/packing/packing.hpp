#pragma once

#include <optional>

#include "common/base/bytes.hpp"

namespace railward::packing {

/// As a zlib stream.
Bytes pack(ByteView plain);

/// None unless it is sound and gives just `size` bytes, of which there is at least one.
std::optional<Bytes> unpack(ByteView packed, std::size_t size);

}  // namespace railward::packing
