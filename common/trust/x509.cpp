#include "common/trust/x509.hpp"

#include <openssl/x509.h>

#include <ctime>

namespace railward::trust {

void FreeX509::operator()(ASN1_STRING* text) const {
    ASN1_STRING_free(text);
}

void FreeX509::operator()(X509_CRL* list) const {
    X509_CRL_free(list);
}

std::int64_t expiry_of(const X509& certificate) {
    std::tm expiry{};
    return ASN1_TIME_to_tm(X509_get0_notAfter(&certificate), &expiry) == 1 ? timegm(&expiry) * 1000 : 0;
}

std::string text_in(BIO& buffer) {
    char* text = nullptr;
    const long length = BIO_get_mem_data(&buffer, &text);
    return {text, static_cast<std::size_t>(length)};
}

}  // namespace railward::trust
