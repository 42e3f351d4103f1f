#include "tools/simulator/simulation/key_ring.hpp"

#include "common/crypto/ed25519.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::simulator {

KeyRing::KeyRing(std::vector<Unit>& units, Signatures signatures, Random& random) {
    for (Unit& unit : units) {
        // Drawn either way, so that a run takes the same course with and without signatures.
        const crypto::Secret secret = draw_secret(random);
        if (signatures == Signatures::checked) {
            auto key = std::make_unique<crypto::SigningKey>(secret);
            unit.key = key->public_key();
            signers_.push_back(std::move(key));
        } else {
            unit.key = secret;
            signers_.push_back(std::make_unique<SkippedSignatures>());
        }
    }
    if (signatures == Signatures::checked) {
        verifier_ = std::make_unique<crypto::Ed25519Verifier>();
    } else {
        verifier_ = std::make_unique<SkippedSignatures>();
    }
}

crypto::Secret draw_secret(Random& random) {
    crypto::Secret secret{};
    for (std::uint8_t& byte : secret) {
        byte = static_cast<std::uint8_t>(random.bits());
    }
    return secret;
}

}  // namespace railward::simulator
