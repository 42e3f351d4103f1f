#include "common/packing/packing.hpp"

#include <zlib.h>

#include <new>

namespace railward::packing {

Bytes pack(ByteView plain) {
    uLongf size = compressBound(plain.size());
    Bytes packed(size);
    if (compress(packed.data(), &size, plain.data(), plain.size()) != Z_OK) {
        throw std::bad_alloc{};
    }
    packed.resize(size);
    return packed;
}

std::optional<Bytes> unpack(ByteView packed, std::size_t size) {
    // Nothing shrinks by more, so a few bytes cannot claim much memory.
    constexpr std::size_t best_ratio = 1032;
    if (size == 0 || size > packed.size() * best_ratio) {
        return std::nullopt;
    }
    Bytes plain(size);
    uLongf given = size;
    if (uncompress(plain.data(), &given, packed.data(), packed.size()) != Z_OK || given != size) {
        return std::nullopt;
    }
    return plain;
}

}  // namespace railward::packing
