#pragma once

#include <filesystem>
#include <memory>

#include "common/crypto/random.hpp"
#include "common/crypto/signing.hpp"

struct evp_pkey_st;

namespace railward::crypto {

/// A unit's private Ed25519 key.
class SigningKey final : public Signer {
public:
    explicit SigningKey(const Secret& secret);
    static SigningKey generate() { return SigningKey{random_secret()}; }

    /// Reads PKCS #8 PEM. Refuses a file that anyone but its owner may read.
    static SigningKey read(const std::filesystem::path& file);
    /// Makes a file that only its owner may read. Refuses to replace one.
    void write(const std::filesystem::path& file) const;

    PublicKey public_key() const;
    Signature sign(ByteView message) const override;

private:
    explicit SigningKey(evp_pkey_st* owned);

    std::shared_ptr<evp_pkey_st> key_;
};

class Ed25519Verifier final : public Verifier {
public:
    bool verify(const PublicKey& key, ByteView message, const Signature& signature) const override;
};

}  // namespace railward::crypto
