#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace railward::depot {

inline constexpr std::size_t shortest_password = 10;   ///< characters
inline constexpr std::size_t longest_password = 1024;  ///< bytes

/// "scrypt$N$r$p$salt$hash", with a new salt. Refuses an unfit password with an `InputError`.
std::string hash_password(std::string_view password);
/// Takes as long for something that is no such hash, so that the time does not tell who has an account.
bool is_password_of(std::string_view hash, std::string_view password);

/// 100 random bits, easy to read out and type.
std::string random_password();

/// 256 random bits, for a session or a machine.
std::string random_token();
/// What is kept of a token. It cannot be guessed, so it needs no slow hash.
std::string digest_of(std::string_view token);

}  // namespace railward::depot
