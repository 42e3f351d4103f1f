#include "common/crypto/random.hpp"

#include <openssl/rand.h>

#include <bit>
#include <stdexcept>

namespace railward::crypto {

void fill_random(std::span<std::uint8_t> bytes) {
    if (RAND_bytes_ex(nullptr, bytes.data(), bytes.size(), 0) != 1) {
        throw std::runtime_error("the system's random source has failed");
    }
}

Secret random_secret() {
    Secret secret{};
    fill_random(secret);
    return secret;
}

std::uint64_t random_number() {
    std::array<std::uint8_t, sizeof(std::uint64_t)> bytes{};
    fill_random(bytes);
    return std::bit_cast<std::uint64_t>(bytes);
}

}  // namespace railward::crypto
