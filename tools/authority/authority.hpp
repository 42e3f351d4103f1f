#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/link/identity.hpp"

// The railway's own certificate authority, which admits units to the link. Nothing here overwrites a file.
namespace railward::authority {

inline constexpr int authority_days = 7300;
inline constexpr int certificate_days = 825;

/// Makes `authority.crt` and `authority.key` in `folder`, and the folder if need be. Returns the certificate.
std::filesystem::path create(const std::filesystem::path& folder, const std::string& name,
                             int days = authority_days);

struct Application {
    link::Identity identity;
    /// The host names and IP addresses by which units reach a gateway. Other roles have none.
    std::vector<std::string> hosts{};
    int days = certificate_days;
};

/// Makes `<name>.crt` and `<name>.tls.key` in `into`, beside a copy of `authority.crt`. Both folders may be
/// one.
link::Credentials issue(const std::filesystem::path& authority_folder, const Application& application,
                        const std::filesystem::path& into);

}  // namespace railward::authority
