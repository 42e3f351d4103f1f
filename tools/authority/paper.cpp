#include "tools/authority/paper.hpp"

#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <array>
#include <bit>

#include "common/base/error.hpp"

namespace railward::authority {
namespace {

using trust::Held;
using Extension = std::unique_ptr<X509_EXTENSION, decltype(&X509_EXTENSION_free)>;

Extension extension(int kind, const std::string& value, X509* issuer, X509* subject) {
    X509V3_CTX context{};
    X509V3_set_ctx(&context, issuer, subject, nullptr, nullptr, 0);
    Extension made{X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free};
    ensure(made != nullptr);
    return made;
}

void extend(X509& paper, int kind, const std::string& value, X509* issuer = nullptr) {
    ensure(X509_add_ext(&paper, extension(kind, value, issuer, &paper).get(), -1) == 1);
}

/// Valid from a day ago, since a unit's clock may lag.
Owned<X509> blank_certificate(EVP_PKEY& key, int days) {
    Owned<X509> paper{X509_new()};
    std::array<unsigned char, sizeof(std::uint64_t)> serial{};
    ensure(paper && RAND_bytes(serial.data(), serial.size()) == 1);
    ensure(X509_set_version(paper.get(), X509_VERSION_3) == 1 &&
           ASN1_INTEGER_set_uint64(X509_get_serialNumber(paper.get()),
                                   std::bit_cast<std::uint64_t>(serial) | 1U) == 1 &&
           X509_time_adj_ex(X509_getm_notBefore(paper.get()), -1, 0, nullptr) != nullptr &&
           X509_time_adj_ex(X509_getm_notAfter(paper.get()), days, 0, nullptr) != nullptr &&
           X509_set_pubkey(paper.get(), &key) == 1);
    return paper;
}

void sign(X509& paper, X509& issuer, EVP_PKEY& issuer_key) {
    extend(paper, NID_subject_key_identifier, "hash");
    extend(paper, NID_authority_key_identifier, "keyid", &issuer);
    ensure(X509_set_issuer_name(&paper, X509_get_subject_name(&issuer)) == 1 &&
           X509_sign(&paper, &issuer_key, EVP_sha256()) > 0);
}

std::string alternative_name(const std::string& host) {
    in6_addr address{};
    if (inet_pton(AF_INET, host.c_str(), &address) == 1 || inet_pton(AF_INET6, host.c_str(), &address) == 1) {
        return "IP:" + host;
    }
    const auto fit = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '-' || letter == '.';
    };
    if (host.empty() || host.starts_with('.') || host.size() > 253 || !std::ranges::all_of(host, fit)) {
        refuse("the host \"{}\" is neither a host name nor an IP address; give it without a port", host);
    }
    return "DNS:" + host;
}

void state_purpose(X509& paper, const Application& application) {
    const bool is_gateway = application.identity.role == link::Role::gateway;
    if (is_gateway && application.hosts.empty()) {
        refuse("a gateway's certificate needs a host: the name or IP address by which units reach it");
    }
    if (!is_gateway && !application.hosts.empty()) {
        refuse("only a gateway's certificate names a host; leave it out");
    }
    extend(paper, NID_basic_constraints, "critical,CA:FALSE");
    extend(paper, NID_key_usage, "critical,digitalSignature");
    // A gateway is a client of the cluster's NATS servers.
    extend(paper, NID_ext_key_usage, is_gateway ? "serverAuth,clientAuth" : "clientAuth");
    std::string hosts;
    for (const std::string& host : application.hosts) {
        hosts += (hosts.empty() ? "" : ",") + alternative_name(host);
    }
    if (is_gateway) {
        extend(paper, NID_subject_alt_name, hosts);
    }
}

void add_revoked(X509_CRL& list, const std::string& serial, ASN1_TIME& now) {
    const Held<ASN1_INTEGER> number{s2i_ASN1_INTEGER(nullptr, ("0x" + serial).c_str())};
    X509_REVOKED* const entry = X509_REVOKED_new();
    ensure(number && entry != nullptr && X509_CRL_add0_revoked(&list, entry) == 1 &&
           X509_REVOKED_set_serialNumber(entry, number.get()) == 1 &&
           X509_REVOKED_set_revocationDate(entry, &now) == 1);
}

void copy_revoked(ByteView der, X509_CRL& into) {
    const unsigned char* next = der.data();
    const Held<X509_CRL> from{d2i_X509_CRL(nullptr, &next, static_cast<long>(der.size()))};
    ensure(from != nullptr);
    const STACK_OF(X509_REVOKED)* entries = X509_CRL_get_REVOKED(from.get());
    for (int i = 0; i < sk_X509_REVOKED_num(entries); ++i) {
        ensure(X509_CRL_add0_revoked(&into, X509_REVOKED_dup(sk_X509_REVOKED_value(entries, i))) == 1);
    }
}

}  // namespace

void ensure(bool succeeded) {
    if (!succeeded) {
        throw std::runtime_error{"OpenSSL could not make the certificate"};
    }
}

// P-256 rather than Ed25519, which browsers do not accept of a server.
Owned<EVP_PKEY> new_key() {
    Owned<EVP_PKEY> key{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")};
    ensure(key != nullptr);
    return key;
}

void add_name(X509_NAME& subject, int kind, std::string_view text) {
    const std::vector<unsigned char> letters{text.begin(), text.end()};
    if (X509_NAME_add_entry_by_NID(&subject, kind, MBSTRING_UTF8, letters.data(),
                                   static_cast<int>(letters.size()), -1, 0) != 1) {
        refuse("the name \"{}\" does not fit in a certificate; give 1 to 64 characters of UTF-8", text);
    }
}

Owned<X509> authority_certificate(const X509_NAME& subject, EVP_PKEY& key, int days) {
    Owned<X509> paper = blank_certificate(key, days);
    ensure(X509_set_subject_name(paper.get(), &subject) == 1);
    extend(*paper, NID_basic_constraints, "critical,CA:TRUE,pathlen:0");
    extend(*paper, NID_key_usage, "critical,keyCertSign,cRLSign");
    sign(*paper, *paper, key);
    return paper;
}

Owned<X509> unit_certificate(const Application& application, EVP_PKEY& key, X509& issuer,
                             EVP_PKEY& issuer_key) {
    Owned<X509> paper = blank_certificate(key, application.days);
    X509_NAME& subject = *X509_get_subject_name(paper.get());
    add_name(subject, NID_organizationalUnitName, name_of(application.identity.role));
    add_name(subject, NID_commonName, application.identity.name);
    state_purpose(*paper, application);
    sign(*paper, issuer, issuer_key);
    return paper;
}

// It is good for as long as the authority is: a list is made when there is something to revoke, not by the
// calendar.
trust::RevocationList next_list(const trust::RevocationList& before, const link::Serials& more, X509& issuer,
                                EVP_PKEY& issuer_key) {
    const Held<X509_CRL> list{X509_CRL_new()};
    const Held<ASN1_TIME> now{X509_gmtime_adj(nullptr, 0)};
    const Held<ASN1_INTEGER> number{ASN1_INTEGER_new()};
    const bool is_empty = before.der.empty() && more.empty();
    ensure(list && now && number &&
           ASN1_INTEGER_set_uint64(number.get(), is_empty ? 0 : before.number + 1) == 1);
    if (!before.der.empty()) {
        copy_revoked(before.der, *list);
    }
    for (const std::string& serial : more) {
        add_revoked(*list, serial, *now);
    }
    ensure(X509_CRL_set_version(list.get(), X509_CRL_VERSION_2) == 1 &&
           X509_CRL_set_issuer_name(list.get(), X509_get_subject_name(&issuer)) == 1 &&
           X509_CRL_set1_lastUpdate(list.get(), now.get()) == 1 &&
           X509_CRL_set1_nextUpdate(list.get(), X509_get0_notAfter(&issuer)) == 1 &&
           X509_CRL_add_ext(list.get(),
                            extension(NID_authority_key_identifier, "keyid", &issuer, nullptr).get(),
                            -1) == 1 &&
           X509_CRL_add1_ext_i2d(list.get(), NID_crl_number, number.get(), 0, 0) == 1 &&
           X509_CRL_sort(list.get()) == 1 && X509_CRL_sign(list.get(), &issuer_key, EVP_sha256()) > 0);
    Bytes der(std::max(0, i2d_X509_CRL(list.get(), nullptr)));
    unsigned char* next = der.data();
    ensure(i2d_X509_CRL(list.get(), &next) > 0);
    return trust::check_revocations(der, issuer, "the new list");
}

std::vector<std::string> hosts_in(const X509& certificate) {
    const std::unique_ptr<GENERAL_NAMES, decltype(&GENERAL_NAMES_free)> names{
        static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(&certificate, NID_subject_alt_name, nullptr, nullptr)),
        GENERAL_NAMES_free};
    std::vector<std::string> hosts;
    for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
        int kind = 0;
        const auto* value =
            static_cast<ASN1_STRING*>(GENERAL_NAME_get0_value(sk_GENERAL_NAME_value(names.get(), i), &kind));
        if (kind != GEN_DNS && kind != GEN_IPADD) {
            continue;
        }
        const ByteView bytes{ASN1_STRING_get0_data(value),
                             static_cast<std::size_t>(ASN1_STRING_length(value))};
        std::array<char, INET6_ADDRSTRLEN> address{};
        if (kind == GEN_DNS) {
            hosts.emplace_back(bytes.begin(), bytes.end());
        } else if (bytes.size() == sizeof(in_addr) || bytes.size() == sizeof(in6_addr)) {
            const int family = bytes.size() == sizeof(in_addr) ? AF_INET : AF_INET6;
            hosts.emplace_back(inet_ntop(family, bytes.data(), address.data(), address.size()));
        }
    }
    return hosts;
}

std::string to_pem(const X509& certificate) {
    const Owned<BIO> text{BIO_new(BIO_s_mem())};
    ensure(PEM_write_bio_X509(text.get(), &certificate) == 1);
    return trust::text_in(*text);
}

std::string to_pem(const EVP_PKEY& private_key) {
    const Owned<BIO> text{BIO_new(BIO_s_secmem())};
    ensure(PEM_write_bio_PrivateKey(text.get(), &private_key, nullptr, nullptr, 0, nullptr, nullptr) == 1);
    return trust::text_in(*text);
}

}  // namespace railward::authority
