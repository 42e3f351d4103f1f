#include "gateway/depot/access/secrets.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <optional>
#include <sstream>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/crypto/random.hpp"
#include "common/crypto/sha256.hpp"
#include "common/text/letters.hpp"

namespace railward::depot {
namespace {

/// 32 MiB, three times over. Each hash carries its own, so these can rise later.
struct Recipe {
    std::uint64_t n = 32'768;
    std::uint64_t r = 8;
    std::uint64_t p = 3;
    std::string salt{};
};

std::string hex(ByteView bytes) {
    std::string text;
    for (const std::uint8_t byte : bytes) {
        text += fmt::format("{:02x}", byte);
    }
    return text;
}

std::string scrypt(const Recipe& recipe, std::string_view password) {
    const Bytes salt{recipe.salt.begin(), recipe.salt.end()};
    crypto::Digest key{};
    if (EVP_PBE_scrypt(password.data(), password.size(), salt.data(), salt.size(), recipe.n, recipe.r,
                       recipe.p, 512 * mebibyte, key.data(), key.size()) != 1) {
        throw std::runtime_error{"scrypt lacks memory, or a hash in the users' database is damaged"};
    }
    return fmt::format("scrypt${}${}${}${}${}", recipe.n, recipe.r, recipe.p, recipe.salt, hex(key));
}

std::optional<Recipe> recipe_of(std::string_view hash) {
    std::string words{hash};
    std::ranges::replace(words, '$', ' ');
    std::istringstream fields{words};
    std::string method;
    Recipe recipe;
    fields >> method >> recipe.n >> recipe.r >> recipe.p >> recipe.salt;
    return fields && method == "scrypt" ? std::optional{recipe} : std::nullopt;
}

}  // namespace

std::string hash_password(std::string_view password) {
    const auto begins_character = [](char byte) { return !continues_letter(byte); };
    if (std::cmp_less(std::ranges::count_if(password, begins_character), shortest_password) ||
        password.size() > longest_password) {
        refuse("the password must have at least {} characters and at most {} bytes; a few words serve well",
               shortest_password, longest_password);
    }
    if (std::ranges::any_of(password, [](unsigned char byte) { return byte < ' '; })) {
        refuse("the password holds a tab, a line break or the like; give one line that a browser can take");
    }
    return scrypt({.salt = random_token().substr(0, 32)}, password);
}

bool is_password_of(std::string_view hash, std::string_view password) {
    const std::string again = scrypt(recipe_of(hash).value_or(Recipe{.salt = "nobody"}), password);
    return again.size() == hash.size() && CRYPTO_memcmp(again.data(), hash.data(), hash.size()) == 0;
}

std::string random_password() {
    constexpr std::string_view letters = "abcdefghijkmnpqrstuvwxyz23456789";
    static_assert(256 % letters.size() == 0, "or some letters would be likelier than others");
    std::array<std::uint8_t, 20> bytes{};
    crypto::fill_random(bytes);
    std::string password;
    for (const std::uint8_t byte : bytes) {
        if (password.size() % 6 == 5) {
            password += '-';
        }
        password += letters[byte % letters.size()];
    }
    return password;
}

std::string random_token() {
    return hex(crypto::random_secret());
}

std::string digest_of(std::string_view token) {
    return hex(crypto::sha256(Bytes{token.begin(), token.end()}));
}

}  // namespace railward::depot
