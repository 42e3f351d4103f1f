#pragma once

#include "common/crypto/signing.hpp"

namespace railward::simulator {

/// Signs with zeros and believes everything, which makes a campaign fast. Each unit still needs some key in
/// the line data; `PublicKey{}` will do.
class SkippedSignatures final : public crypto::Signer, public crypto::Verifier {
public:
    crypto::Signature sign(ByteView /*message*/) const override { return {}; }

    bool verify(const PublicKey& /*key*/, ByteView /*message*/,
                const crypto::Signature& /*signature*/) const override {
        return true;
    }
};

}  // namespace railward::simulator
