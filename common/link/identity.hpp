#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>

#include "common/base/names.hpp"

namespace railward::link {

enum class Role : std::uint8_t { trackside, train, dispatcher, gateway };
constexpr auto names_of(Role /*tag*/) {
    return names("trackside", "train", "dispatcher", "gateway");
}

/// Who the railway's authority says that someone is: a certificate's common name and organisational unit.
struct Identity {
    std::string name;  ///< a unit's id in the line data
    Role role = Role::trackside;

    bool operator==(const Identity&) const = default;
};

struct Certificate {
    Identity identity;
    std::string serial{};         ///< hexadecimal capitals, as `openssl x509 -serial` prints it
    std::int64_t expires_ms = 0;  ///< UTC, since 1970
};

/// Of certificates that are revoked.
using Serials = std::set<std::string>;

/// PEM files.
struct Credentials {
    std::filesystem::path authority;  ///< the certificate that the other end's must be signed with
    std::filesystem::path certificate;
    std::filesystem::path key;
    std::filesystem::path revocations{};  ///< the authority's list of revoked certificates, if there is one
};

}  // namespace railward::link
