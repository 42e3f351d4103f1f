#include "common/link/tls.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <ctime>
#include <span>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/text/text_file.hpp"

namespace railward::link {
namespace {

// Without it, OpenSSL would ask on a terminal that a unit does not have.
int no_password(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*user*/) {
    return -1;
}

template <class T>
Owned<T> read_pem(const std::filesystem::path& file, T* (*parse)(BIO*, T**, pem_password_cb*, void*),
                  std::string_view what) {
    const std::string text = read_text_file(file, mebibyte);
    const Owned<BIO> buffer{BIO_new_mem_buf(text.data(), static_cast<int>(text.size()))};
    Owned<T> parsed{parse(buffer.get(), nullptr, no_password, nullptr)};
    ERR_clear_error();
    if (!parsed) {
        refuse("{}: holds no {} in PEM form; use a file that `railward keys` made", file.string(), what);
    }
    return parsed;
}

std::optional<std::string> only_entry(const X509_NAME* name, int kind) {
    const int at = X509_NAME_get_index_by_NID(name, kind, -1);
    if (at < 0 || X509_NAME_get_index_by_NID(name, kind, at) >= 0) {
        return std::nullopt;
    }
    unsigned char* text = nullptr;
    const int length = ASN1_STRING_to_UTF8(&text, X509_NAME_ENTRY_get_data(X509_NAME_get_entry(name, at)));
    std::optional<std::string> entry;
    if (length > 0) {
        entry.emplace(text, text + length);
    }
    OPENSSL_free(text);
    return entry;
}

// Dates are left to the handshake: a unit's clock may be wrong at power-up, and it must still start and
// protect.
void check_own_certificate(X509& own, X509& authority, const Credentials& files, End end) {
    const std::string file = files.certificate.string();
    const std::optional<Identity> identity = identity_in(&own);
    if (!describe(&own)) {
        refuse("{}: names no unit and role; make a certificate with `railward keys issue`", file);
    }
    if ((identity->role == Role::gateway) != (end == End::server)) {
        refuse("{}: is for the role {}; issue one for this program's role", file, name_of(identity->role));
    }
    if (X509_verify(&own, X509_get0_pubkey(&authority)) != 1) {
        ERR_clear_error();
        refuse("{}: was not issued by the authority of {}; issue it again with that authority", file,
               files.authority.string());
    }
}

/// The date as the wall clock had it at this program's first use of TLS, counted on by a clock that never
/// steps.
std::time_t unstepped_time() {
    const auto steady_s = [] { return steady_now().microseconds / 1'000'000; };
    static const std::int64_t offset_s = wall_clock_ms() / 1000 - steady_s();
    return offset_s + steady_s();
}

// Either clock will do: the wall clock may have been wrong at power-up, or may have gone wrong since.
int forgive_clock_step(int is_sound, X509_STORE_CTX* check) {
    const int fault = X509_STORE_CTX_get_error(check);
    if (is_sound != 0 || (fault != X509_V_ERR_CERT_HAS_EXPIRED && fault != X509_V_ERR_CERT_NOT_YET_VALID)) {
        return is_sound;
    }
    const X509* certificate = X509_STORE_CTX_get_current_cert(check);
    std::time_t now = unstepped_time();
    if (X509_cmp_time(X509_get0_notBefore(certificate), &now) >= 0 ||
        X509_cmp_time(X509_get0_notAfter(certificate), &now) <= 0) {
        return 0;
    }
    X509_STORE_CTX_set_error(check, X509_V_OK);
    return 1;
}

}  // namespace

void FreeOpenSsl::operator()(BIO* buffer) const {
    BIO_free(buffer);
}
void FreeOpenSsl::operator()(EVP_PKEY* key) const {
    EVP_PKEY_free(key);
}
void FreeOpenSsl::operator()(SSL_CTX* context) const {
    SSL_CTX_free(context);
}
void FreeOpenSsl::operator()(X509* certificate) const {
    X509_free(certificate);
}

Owned<X509> read_certificate(const std::filesystem::path& file) {
    return read_pem(file, PEM_read_bio_X509, "certificate");
}

Owned<EVP_PKEY> read_key_of(const X509& certificate, const std::filesystem::path& file) {
    Owned<EVP_PKEY> key = read_pem(file, PEM_read_bio_PrivateKey, "unencrypted private key");
    if (X509_check_private_key(&certificate, key.get()) != 1) {
        ERR_clear_error();
        refuse("{}: is not the key of its certificate; use the two files that were made together",
               file.string());
    }
    return key;
}

std::optional<Identity> identity_in(const X509* certificate) {
    if (certificate == nullptr) {
        return std::nullopt;
    }
    const X509_NAME* subject = X509_get_subject_name(certificate);
    const auto name = only_entry(subject, NID_commonName);
    const auto role = from_name<Role>(only_entry(subject, NID_organizationalUnitName).value_or(""));
    if (!name || !role) {
        return std::nullopt;
    }
    return Identity{*name, *role};
}

std::string serial_text(const ASN1_INTEGER& serial) {
    std::string text;
    for (const unsigned char byte :
         std::span{ASN1_STRING_get0_data(&serial), static_cast<std::size_t>(ASN1_STRING_length(&serial))}) {
        text += fmt::format("{:02X}", byte);
    }
    return text;
}

std::optional<Certificate> describe(const X509* certificate) {
    const std::optional<Identity> identity = identity_in(certificate);
    std::tm expiry{};
    if (!identity || ASN1_TIME_to_tm(X509_get0_notAfter(certificate), &expiry) != 1) {
        return std::nullopt;
    }
    return Certificate{*identity, serial_text(*X509_get0_serialNumber(certificate)), timegm(&expiry) * 1000};
}

Owned<SSL_CTX> make_tls_context(const Credentials& credentials, End end) {
    const Owned<X509> authority = read_certificate(credentials.authority);
    const Owned<X509> own = read_certificate(credentials.certificate);
    const Owned<EVP_PKEY> key = read_key_of(*own, credentials.key);
    check_own_certificate(*own, *authority, credentials, end);

    Owned<SSL_CTX> context{SSL_CTX_new(end == End::server ? TLS_server_method() : TLS_client_method())};
    if (!context || SSL_CTX_set_min_proto_version(context.get(), TLS1_3_VERSION) != 1 ||
        X509_STORE_add_cert(SSL_CTX_get_cert_store(context.get()), authority.get()) != 1 ||
        SSL_CTX_use_cert_and_key(context.get(), own.get(), key.get(), nullptr, 1) != 1) {
        refuse("{}: cannot be used for TLS 1.3; make a certificate with `railward keys issue`",
               credentials.certificate.string());
    }
    unstepped_time();
    SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, forgive_clock_step);
    // Every connection shows its certificate afresh; and the radio need not carry the authority's, which both
    // know.
    SSL_CTX_set_num_tickets(context.get(), 0);
    SSL_CTX_set_mode(context.get(), SSL_MODE_NO_AUTO_CHAIN);
    return context;
}

}  // namespace railward::link
