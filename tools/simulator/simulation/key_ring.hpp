#pragma once

#include <memory>
#include <vector>

#include "common/crypto/random.hpp"
#include "common/crypto/signing.hpp"
#include "tools/simulator/random/random.hpp"

namespace railward::simulator {

enum class Signatures : std::uint8_t { checked, skipped };

/// Seeded keys for every unit of a simulated line.
class KeyRing {
public:
    /// Writes each unit's public key into `units`.
    KeyRing(std::vector<Unit>& units, Signatures signatures, Random& random);

    const crypto::Signer& signer(UnitIndex unit) const { return *signers_[slot(unit)]; }
    const crypto::Verifier& verifier() const { return *verifier_; }

private:
    std::vector<std::unique_ptr<crypto::Signer>> signers_;
    std::unique_ptr<crypto::Verifier> verifier_;
};

crypto::Secret draw_secret(Random& random);

}  // namespace railward::simulator
