#pragma once

#include <cstdint>
#include <string>

#include "common/link/tls.hpp"

// More of OpenSSL's objects than the link needs. Only this library and the authority include this.
namespace railward::trust {

struct FreeX509 {
    void operator()(ASN1_STRING* text) const;  ///< which integers and times are too
    void operator()(X509_CRL* list) const;
};

template <class T>
using Held = std::unique_ptr<T, FreeX509>;

/// UTC, since 1970.
std::int64_t expiry_of(const X509& certificate);
/// Of a buffer in memory.
std::string text_in(BIO& buffer);

}  // namespace railward::trust
