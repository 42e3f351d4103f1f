#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "common/link/identity.hpp"

// What an authority has issued, and what it has taken back.
namespace railward::authority {

enum class State : std::uint8_t {
    valid,
    expiring,
    expired,
    renewed,  ///< its holder has one that lasts longer, so its own expiry is no fault
    revoked,
};
constexpr auto names_of(State /*tag*/) {
    return names("valid", "expiring", "expired", "renewed", "revoked");
}

struct Entry {
    link::Certificate certificate;
    std::vector<std::string> hosts{};
    State state{};
};

struct Roll {
    std::int64_t authority_expires_ms = 0;
    State authority_state{};
    std::vector<Entry> entries{};
    link::Serials revoked_unseen{};  ///< revoked by serial alone, without a copy of the certificate
};

/// Needs no private key.
Roll read_roll(const std::filesystem::path& folder, std::int64_t now_ms);

/// Enters certificates that the register lacks, from files or from all the `.crt` files below folders.
/// Returns those that were new.
std::vector<link::Certificate> adopt(const std::filesystem::path& folder,
                                     const std::vector<std::filesystem::path>& places);

struct Revocation {
    std::uint64_t list_number = 0;
    link::Serials revoked{};  ///< now; none if all were before
    link::Serials spared{};   ///< have the key of one that is revoked, and are still valid
    bool is_unseen = false;   ///< the register has no such certificate
};

/// Revokes the certificate with this file or serial, or every one with this name, in `authority.crl`.
Revocation revoke(const std::filesystem::path& folder, const std::string& which);

}  // namespace railward::authority
