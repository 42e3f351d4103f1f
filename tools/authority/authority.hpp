#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/link/identity.hpp"

// The railway's own certificate authority, which admits units to the link. Nothing here overwrites a key, and
// a certificate is replaced only by its renewal.
namespace railward::authority {

inline constexpr int authority_days = 7300;
inline constexpr int certificate_days = 825;

/// Makes `authority.crt`, `authority.key` and an empty `authority.crl` in `folder`, and the folder if need
/// be. Returns the certificate.
std::filesystem::path create(const std::filesystem::path& folder, const std::string& name,
                             int days = authority_days);
/// Gives `authority.crt` new dates. All that it has issued stays valid. Returns the certificate.
std::filesystem::path prolong(const std::filesystem::path& folder, int days = authority_days);

std::filesystem::path revocation_file(const std::filesystem::path& folder);

struct Application {
    link::Identity identity;
    /// The host names and IP addresses by which units reach a gateway. Other roles have none.
    std::vector<std::string> hosts{};
    int days = certificate_days;
};

/// Makes `<name>.crt` and `<name>.tls.key` in `into`, beside copies of `authority.crt` and `authority.crl`.
/// Both folders may be one.
link::Credentials issue(const std::filesystem::path& authority_folder, const Application& application,
                        const std::filesystem::path& into);
/// The same into files of the caller's choice, so that the name need not be fit for a file.
void issue_to(const std::filesystem::path& authority_folder, const Application& application,
              const link::Credentials& files);

/// A PKCS #10 signing request.
struct Request {
    std::filesystem::path file;
    std::string name;         ///< the common name that it asks for, if any
    std::string fingerprint;  ///< SHA-256 of its public key, for the two ends to compare
};

/// On the unit: makes `<name>.tls.key`, which stays there, and `<name>.csr`.
Request make_request(const std::string& name, const std::filesystem::path& into);
/// Refuses one that its own key has not signed, or whose key is weak.
Request read_request(const std::filesystem::path& file);

/// As `issue`, for the key of a request. All else that the request asks for is ignored.
link::Credentials enrol(const std::filesystem::path& authority_folder, const std::filesystem::path& request,
                        const Application& application, const std::filesystem::path& into);

/// A new certificate with the key, name, role and hosts of the one that `which` names: by its file, its
/// serial or its holder. It replaces that key's certificate in `into`.
link::Credentials renew(const std::filesystem::path& authority_folder, const std::string& which, int days,
                        const std::filesystem::path& into);

}  // namespace railward::authority
