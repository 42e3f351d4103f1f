#include "common/trust/revocations.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"
#include "common/trust/x509.hpp"

namespace railward::trust {

using link::Owned;

std::filesystem::path revocation_file(const link::Credentials& credentials) {
    return credentials.revocations.empty()
               ? std::filesystem::path{credentials.authority}.replace_extension("crl")
               : credentials.revocations;
}

RevocationList check_revocations(ByteView der, const X509& authority, const std::string& origin) {
    const unsigned char* next = der.data();
    const Held<X509_CRL> paper{d2i_X509_CRL(nullptr, &next, static_cast<long>(der.size()))};
    const bool is_signed = paper && X509_CRL_verify(paper.get(), X509_get0_pubkey(&authority)) == 1;
    const Held<ASN1_INTEGER> number{is_signed ? static_cast<ASN1_INTEGER*>(X509_CRL_get_ext_d2i(
                                                    paper.get(), NID_crl_number, nullptr, nullptr))
                                              : nullptr};
    RevocationList list;
    const bool is_numbered = number && ASN1_INTEGER_get_uint64(&list.number, number.get()) == 1;
    ERR_clear_error();
    if (!paper) {
        refuse("{}: holds no revocation list; copy authority.crl from the authority's folder", origin);
    }
    if (!is_signed) {
        refuse("{}: is not signed by this railway's authority; copy authority.crl from its folder", origin);
    }
    if (!is_numbered) {
        refuse("{}: has no CRL number, so it may be an old list; make it with `railward keys revoke`",
               origin);
    }
    list.der.assign(der.data(), next);
    const STACK_OF(X509_REVOKED)* entries = X509_CRL_get_REVOKED(paper.get());
    for (int i = 0; i < sk_X509_REVOKED_num(entries); ++i) {
        list.serials.insert(
            link::serial_text(*X509_REVOKED_get0_serialNumber(sk_X509_REVOKED_value(entries, i))));
    }
    return list;
}

RevocationList read_revocations(const std::filesystem::path& file, const X509& authority) {
    return check_revocations(read_der(file, largest_revocation_list), authority, file.string());
}

RevocationList read_revocations(const std::filesystem::path& file, const std::filesystem::path& authority) {
    return read_revocations(file, *link::read_certificate(authority));
}

Bytes read_der(const std::filesystem::path& file, std::size_t limit) {
    const std::string bytes = read_file(file, limit);
    // A sequence of more than 127 bytes, which no text begins with.
    if (bytes.size() > 1 && bytes[0] == '\x30' && static_cast<unsigned char>(bytes[1]) > 0x80) {
        return {bytes.begin(), bytes.end()};
    }
    const std::string text = decode_text(bytes, file.string());
    const Owned<BIO> buffer{BIO_new_mem_buf(text.data(), static_cast<int>(text.size()))};
    char* label = nullptr;
    char* headers = nullptr;
    unsigned char* content = nullptr;
    long size = 0;
    Bytes der;
    if (PEM_read_bio(buffer.get(), &label, &headers, &content, &size) == 1) {
        der.assign(content, content + size);
        OPENSSL_free(label);
        OPENSSL_free(headers);
        OPENSSL_free(content);
    }
    ERR_clear_error();
    return der;
}

std::string to_pem(const RevocationList& list) {
    const Owned<BIO> buffer{BIO_new(BIO_s_mem())};
    if (PEM_write_bio(buffer.get(), PEM_STRING_X509_CRL, "", list.der.data(),
                      static_cast<long>(list.der.size())) <= 0) {
        throw std::bad_alloc{};
    }
    return text_in(*buffer);
}

}  // namespace railward::trust
