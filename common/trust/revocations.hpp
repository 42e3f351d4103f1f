#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "common/base/bytes.hpp"
#include "common/base/files.hpp"
#include "common/link/identity.hpp"

struct x509_st;

// Which of the authority's certificates still count.
namespace railward::trust {

inline constexpr std::size_t largest_revocation_list = mebibyte;

/// An X.509 certificate revocation list. Its dates are not looked at: a unit's clock may be wrong, and an old
/// list is better than none.
struct RevocationList {
    std::uint64_t number = 0;  ///< grows with each revocation
    link::Serials serials{};
    Bytes der{};  ///< as it was signed
};

/// The one that the settings name, or else `authority.crl` beside `authority.crt`.
std::filesystem::path revocation_file(const link::Credentials& credentials);

// Each refuses, with an `InputError`, a list that the authority has not signed.
RevocationList check_revocations(ByteView der, const x509_st& authority, const std::string& origin);
/// The file is PEM or DER.
RevocationList read_revocations(const std::filesystem::path& file, const x509_st& authority);
RevocationList read_revocations(const std::filesystem::path& file, const std::filesystem::path& authority);

/// The DER that a file holds: as it is, or in the first PEM block of its text.
Bytes read_der(const std::filesystem::path& file, std::size_t limit);
std::string to_pem(const RevocationList& list);

}  // namespace railward::trust
