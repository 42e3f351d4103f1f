#pragma once

#include <vector>

#include "common/trust/revocations.hpp"
#include "common/trust/x509.hpp"
#include "tools/authority/authority.hpp"

// The X.509 documents that the authority signs. Only the authority includes this.
namespace railward::authority {

using link::Owned;

/// Throws for a failure of OpenSSL's that no input explains.
void ensure(bool succeeded);

Owned<EVP_PKEY> new_key();
void add_name(X509_NAME& subject, int kind, std::string_view text);

Owned<X509> authority_certificate(const X509_NAME& subject, EVP_PKEY& key, int days);
Owned<X509> unit_certificate(const Application& application, EVP_PKEY& key, X509& issuer,
                             EVP_PKEY& issuer_key);
/// The list after `before`, which revokes `more` too. The first has none before it.
trust::RevocationList next_list(const trust::RevocationList& before, const link::Serials& more, X509& issuer,
                                EVP_PKEY& issuer_key);

std::vector<std::string> hosts_in(const X509& certificate);
std::string to_pem(const X509& certificate);
std::string to_pem(const EVP_PKEY& private_key);

}  // namespace railward::authority
