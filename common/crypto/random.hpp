#pragma once

#include <array>
#include <cstdint>
#include <span>

// For the programs' shells. Unit logic is given its randomness.
namespace railward::crypto {

using Secret = std::array<std::uint8_t, 32>;

void fill_random(std::span<std::uint8_t> bytes);
Secret random_secret();
std::uint64_t random_number();

}  // namespace railward::crypto
