#pragma once

#include <openssl/types.h>

#include <cstdint>
#include <memory>
#include <optional>

#include "common/link/identity.hpp"

// The link's use of OpenSSL. Only the link, the depot's server and the authority include this.
namespace railward::link {

struct FreeOpenSsl {
    void operator()(BIO* buffer) const;
    void operator()(EVP_PKEY* key) const;
    void operator()(SSL_CTX* context) const;
    void operator()(X509* certificate) const;
};

template <class T>
using Owned = std::unique_ptr<T, FreeOpenSsl>;

// Each refuses an unusable file with an `InputError`.
Owned<X509> read_certificate(const std::filesystem::path& file);
Owned<EVP_PKEY> read_key_of(const X509& certificate, const std::filesystem::path& file);

std::optional<Identity> identity_in(const X509* certificate);
std::optional<Certificate> describe(const X509* certificate);
std::string serial_text(const ASN1_INTEGER& serial);

enum class End : std::uint8_t { client, server };

/// TLS 1.3 alone, trusting the railway's authority alone, and demanding a certificate of the other end.
Owned<SSL_CTX> make_tls_context(const Credentials& credentials, End end);

}  // namespace railward::link
