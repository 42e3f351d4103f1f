#include "tools/authority/authority.hpp"

#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <array>
#include <bit>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/link/tls.hpp"

namespace railward::authority {
namespace {

using link::Owned;
using Path = std::filesystem::path;

constexpr const char* certificate_name = "authority.crt";
constexpr const char* key_name = "authority.key";

void ensure(bool succeeded) {
    if (!succeeded) {
        throw std::runtime_error{"OpenSSL could not make the certificate"};
    }
}

/// A key and its certificate, which is valid from a day ago since a unit's clock may lag.
class Draft {
public:
    // P-256 rather than Ed25519, which browsers do not accept of a server.
    explicit Draft(int days) : key_(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")), paper_(X509_new()) {
        std::array<unsigned char, sizeof(std::uint64_t)> serial{};
        ensure(key_ && paper_ && RAND_bytes(serial.data(), serial.size()) == 1);
        ensure(X509_set_version(paper_.get(), X509_VERSION_3) == 1 &&
               ASN1_INTEGER_set_uint64(X509_get_serialNumber(paper_.get()),
                                       std::bit_cast<std::uint64_t>(serial) | 1U) == 1 &&
               X509_time_adj_ex(X509_getm_notBefore(paper_.get()), -1, 0, nullptr) != nullptr &&
               X509_time_adj_ex(X509_getm_notAfter(paper_.get()), days, 0, nullptr) != nullptr &&
               X509_set_pubkey(paper_.get(), key_.get()) == 1);
    }

    void name(int kind, std::string_view text) {
        const std::vector<unsigned char> letters{text.begin(), text.end()};
        if (X509_NAME_add_entry_by_NID(X509_get_subject_name(paper_.get()), kind, MBSTRING_UTF8,
                                       letters.data(), static_cast<int>(letters.size()), -1, 0) != 1) {
            refuse("the name \"{}\" does not fit in a certificate; give 1 to 64 characters of UTF-8", text);
        }
    }

    void extend(int kind, const std::string& value, X509* issuer = nullptr) {
        X509V3_CTX context{};
        X509V3_set_ctx(&context, issuer, paper_.get(), nullptr, nullptr, 0);
        const std::unique_ptr<X509_EXTENSION, decltype(&X509_EXTENSION_free)> extension{
            X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free};
        ensure(extension && X509_add_ext(paper_.get(), extension.get(), -1) == 1);
    }

    void sign(X509& issuer, EVP_PKEY& issuer_key) {
        extend(NID_subject_key_identifier, "hash");
        extend(NID_authority_key_identifier, "keyid", &issuer);
        ensure(X509_set_issuer_name(paper_.get(), X509_get_subject_name(&issuer)) == 1 &&
               X509_sign(paper_.get(), &issuer_key, EVP_sha256()) > 0);
    }
    void sign_itself() { sign(*paper_, *key_); }

    void save(const Path& certificate_file, const Path& key_file) const {
        const Owned<BIO> key{BIO_new(BIO_s_secmem())};
        const Owned<BIO> certificate{BIO_new(BIO_s_mem())};
        ensure(PEM_write_bio_PrivateKey(key.get(), key_.get(), nullptr, nullptr, 0, nullptr, nullptr) == 1 &&
               PEM_write_bio_X509(certificate.get(), paper_.get()) == 1);
        write_file(key_file, text_of(*key), Readers::owner);
        write_file(certificate_file, text_of(*certificate));
    }

private:
    static std::string_view text_of(BIO& buffer) {
        char* text = nullptr;
        const long length = BIO_get_mem_data(&buffer, &text);
        return {text, static_cast<std::size_t>(length)};
    }

    Owned<EVP_PKEY> key_;
    Owned<X509> paper_;
};

void make_room(const Path& folder, std::initializer_list<Path> files) {
    std::error_code failure;
    for (const Path& file : files) {
        if (exists(symlink_status(file, failure))) {
            refuse("{}: exists already; choose another folder or name, or move it away", file.string());
        }
    }
    if (create_directories(folder, failure); failure) {
        refuse("{}: cannot be made ({}); check the path", folder.string(), failure.message());
    }
}

void check_file_name(const std::string& name) {
    const auto unfit = [](unsigned char letter) { return letter < ' ' || letter == '/'; };
    if (name.starts_with('.') || name == "authority" || std::ranges::any_of(name, unfit)) {
        refuse("the name \"{}\" cannot name a unit's files; choose another, with no slash or leading dot",
               name);
    }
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

void state_purpose(Draft& draft, const Application& application) {
    const bool is_gateway = application.identity.role == link::Role::gateway;
    if (is_gateway && application.hosts.empty()) {
        refuse("a gateway's certificate needs a host: the name or IP address by which units reach it");
    }
    if (!is_gateway && !application.hosts.empty()) {
        refuse("only a gateway's certificate names a host; leave it out");
    }
    draft.extend(NID_basic_constraints, "critical,CA:FALSE");
    draft.extend(NID_key_usage, "critical,digitalSignature");
    draft.extend(NID_ext_key_usage, is_gateway ? "serverAuth" : "clientAuth");
    std::string hosts;
    for (const std::string& host : application.hosts) {
        hosts += (hosts.empty() ? "" : ",") + alternative_name(host);
    }
    if (is_gateway) {
        draft.extend(NID_subject_alt_name, hosts);
    }
}

}  // namespace

Path create(const Path& folder, const std::string& name, int days) {
    Draft draft{days};
    draft.name(NID_commonName, name);
    draft.extend(NID_basic_constraints, "critical,CA:TRUE,pathlen:0");
    draft.extend(NID_key_usage, "critical,keyCertSign,cRLSign");
    draft.sign_itself();
    make_room(folder, {folder / certificate_name, folder / key_name});
    draft.save(folder / certificate_name, folder / key_name);
    return folder / certificate_name;
}

link::Credentials issue(const Path& authority_folder, const Application& application, const Path& into) {
    const Path original = authority_folder / certificate_name;
    if (std::error_code unreadable; !exists(original, unreadable)) {
        refuse("{}: holds no authority; make one with `railward keys authority`", authority_folder.string());
    }
    const Owned<X509> issuer = link::read_certificate(original);
    const Owned<EVP_PKEY> issuer_key = link::read_key_of(*issuer, authority_folder / key_name);

    const auto& [name, role] = application.identity;
    check_file_name(name);
    Draft draft{application.days};
    draft.name(NID_organizationalUnitName, name_of(role));
    draft.name(NID_commonName, name);
    state_purpose(draft, application);
    draft.sign(*issuer, *issuer_key);

    link::Credentials files{into / certificate_name, into / (name + ".crt"), into / (name + ".tls.key")};
    make_room(into, {files.certificate, files.key});
    if (!exists(files.authority)) {
        write_file(files.authority, read_file(original, mebibyte));
    } else if (X509_cmp(link::read_certificate(files.authority).get(), issuer.get()) != 0) {
        refuse("{}: is another authority's; choose another folder", files.authority.string());
    }
    draft.save(files.certificate, files.key);
    return files;
}

}  // namespace railward::authority
