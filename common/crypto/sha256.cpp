#include "common/crypto/sha256.hpp"

#include <openssl/evp.h>

#include <stdexcept>

namespace railward::crypto {

Digest sha256(ByteView bytes) {
    Digest digest{};
    if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, EVP_sha256(), nullptr) != 1) {
        throw std::runtime_error("OpenSSL offers no SHA-256");
    }
    return digest;
}

}  // namespace railward::crypto
