#pragma once

#include <array>
#include <cstdint>

#include "common/base/bytes.hpp"
#include "common/line/line_data.hpp"

namespace railward::crypto {

using Signature = std::array<std::uint8_t, 64>;

class Signer {
public:
    virtual ~Signer() = default;
    virtual Signature sign(ByteView message) const = 0;
};

class Verifier {
public:
    virtual ~Verifier() = default;
    virtual bool verify(const PublicKey& key, ByteView message, const Signature& signature) const = 0;
};

}  // namespace railward::crypto
