#include "gateway/depot/https/policy.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <array>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/text/text_file.hpp"

namespace railward::depot {
namespace {

bool use_chain(SSL_CTX& context, const std::string& pem) {
    const link::Owned<BIO> text{BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size()))};
    const auto next = [&] {
        return link::Owned<X509>{PEM_read_bio_X509(text.get(), nullptr, nullptr, nullptr)};
    };
    if (SSL_CTX_use_certificate(&context, next().get()) != 1) {
        return false;
    }
    while (const link::Owned<X509> issuer = next()) {
        if (SSL_CTX_add1_chain_cert(&context, issuer.get()) != 1) {
            return false;
        }
    }
    ERR_clear_error();
    return true;
}

}  // namespace

link::Owned<SSL_CTX> make_tls_context(const std::filesystem::path& certificate,
                                      const std::filesystem::path& key) {
    const link::Owned<EVP_PKEY> secret = link::read_key_of(*link::read_certificate(certificate), key);
    const std::string chain = read_text_file(certificate, mebibyte);
    link::Owned<SSL_CTX> context{SSL_CTX_new(TLS_server_method())};
    if (!context || SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION) != 1 ||
        SSL_CTX_set_cipher_list(context.get(), "ECDHE+AESGCM:ECDHE+CHACHA20") != 1 ||
        !use_chain(*context, chain) || SSL_CTX_use_PrivateKey(context.get(), secret.get()) != 1) {
        ERR_clear_error();
        refuse("{}: cannot be used for HTTPS; make a certificate with `railward keys issue`",
               certificate.string());
    }
    SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION);
    return context;
}

// There is no Strict-Transport-Security, which would also shut a browser out of a cab page on the same host.
std::span<const std::pair<const char*, const char*>> security_headers() {
    static constexpr std::array<std::pair<const char*, const char*>, 6> headers{{
        {"Content-Security-Policy",
         "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
         "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
        {"Cache-Control", "no-store"},
        {"Cross-Origin-Opener-Policy", "same-origin"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Referrer-Policy", "same-origin"},
        {"X-Content-Type-Options", "nosniff"},
    }};
    return headers;
}

}  // namespace railward::depot
