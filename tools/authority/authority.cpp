#include "tools/authority/authority.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>

#include <algorithm>
#include <array>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "tools/authority/office.hpp"

namespace railward::authority {
namespace {

using Path = std::filesystem::path;
using RequestPaper = std::unique_ptr<X509_REQ, decltype(&X509_REQ_free)>;

/// The files of one command. Those that are new go again unless it succeeds.
class Outputs {
public:
    Outputs() = default;
    /// Refuses if one of `unused` exists.
    Outputs(std::initializer_list<Path> unused) {
        for (const Path& file : unused) {
            if (std::error_code absent; exists(symlink_status(file, absent))) {
                refuse("{}: exists already; choose another folder or name, or move it away", file.string());
            }
        }
    }
    Outputs(const Outputs&) = delete;
    Outputs& operator=(const Outputs&) = delete;
    ~Outputs() {
        std::error_code ignored;
        for (const Path& file : made_) {
            remove(file, ignored);
        }
    }

    void write(const Path& file, std::string_view content, Readers readers = Readers::everyone) {
        std::error_code failure;
        if (create_directories(absolute(file).parent_path(), failure); failure) {
            refuse("{}: cannot be made ({}); check the path", file.parent_path().string(), failure.message());
        }
        if (!exists(file, failure)) {
            made_.push_back(file);
        }
        write_file(file, content, readers);
    }

    void keep() { made_.clear(); }

private:
    std::vector<Path> made_;
};

link::Credentials files_for(const std::string& name, const Path& folder) {
    const auto unfit = [](unsigned char letter) { return letter < ' ' || letter == '/'; };
    if (name.starts_with('.') || name == "authority" || std::ranges::any_of(name, unfit)) {
        refuse("the name \"{}\" cannot name a unit's files; choose another, with no slash or leading dot",
               name);
    }
    return {folder / Office::certificate_name, folder / (name + ".crt"), folder / (name + ".tls.key")};
}

/// Brings a unit's copies of the authority's certificate and list up to date.
void copy_authority(const Office& office, const link::Credentials& files, Outputs& outputs) {
    const Owned<X509> there = exists(files.authority) ? link::read_certificate(files.authority) : nullptr;
    if (there && !have_one_key(*there, office.certificate())) {
        refuse("{}: is another authority's; choose another folder", files.authority.string());
    }
    if (!there || X509_cmp(there.get(), &office.certificate()) != 0) {
        outputs.write(files.authority, to_pem(office.certificate()));
    }
    const trust::RevocationList list = office.revocations();
    const Path copy = trust::revocation_file(files);
    if (!list.der.empty() &&
        (!exists(copy) || trust::read_revocations(copy, office.certificate()).number < list.number)) {
        outputs.write(copy, trust::to_pem(list));
    }
}

/// The register comes first, since a certificate that it lacks could not be revoked by name.
void hand_out(const Office& office, const X509& paper, const link::Credentials& files, Outputs& outputs) {
    copy_authority(office, files, outputs);
    office.enter(paper);
    outputs.write(files.certificate, to_pem(paper));
    outputs.keep();
}

void refuse_revoked_key(const Office& office, const X509& paper, const std::string& origin) {
    const link::Serials revoked = office.revocations().serials;
    if (revoked.empty()) {
        return;
    }
    for (const Office::Issued& earlier : office.issued()) {
        if (revoked.contains(earlier.facts.serial) && have_one_key(*earlier.paper, paper)) {
            refuse(
                "{}: has the key of the revoked certificate {}; make a new key with `railward keys request`",
                origin, earlier.facts.serial);
        }
    }
}

/// One that TLS 1.3 can sign with, and no weaker than RSA with 2,048 bits.
bool is_fit(const EVP_PKEY& key) {
    std::array<char, 32> curve{};
    if (EVP_PKEY_is_a(&key, "EC") == 1 &&
        EVP_PKEY_get_group_name(&key, curve.data(), curve.size(), nullptr) == 1) {
        return std::ranges::count(names("prime256v1", "secp384r1", "secp521r1"),
                                  std::string_view{curve.data()}) > 0;
    }
    return EVP_PKEY_is_a(&key, "ED25519") == 1 ||
           (EVP_PKEY_is_a(&key, "RSA") == 1 && EVP_PKEY_get_bits(&key) >= 2048);
}

RequestPaper checked_request(const Path& file) {
    const Bytes der = trust::read_der(file, mebibyte);
    const unsigned char* next = der.data();
    RequestPaper paper{d2i_X509_REQ(nullptr, &next, static_cast<long>(der.size())), X509_REQ_free};
    EVP_PKEY* const key = paper ? X509_REQ_get0_pubkey(paper.get()) : nullptr;
    const bool is_signed = key != nullptr && X509_REQ_verify(paper.get(), key) == 1;
    ERR_clear_error();
    if (!paper) {
        refuse("{}: holds no signing request; make one on the unit with `railward keys request`",
               file.string());
    }
    if (!is_signed) {
        refuse("{}: is not signed by its own key, so it has been altered; copy it again", file.string());
    }
    if (!is_fit(*key)) {
        refuse(
            "{}: its key is too weak, or unfit for TLS 1.3; use P-256, P-384, P-521, Ed25519, or RSA of "
            "2,048 bits or more",
            file.string());
    }
    return paper;
}

std::string common_name(const X509_NAME* subject) {
    const int at = X509_NAME_get_index_by_NID(subject, NID_commonName, -1);
    unsigned char* text = nullptr;
    const int length =
        at < 0 ? 0 : ASN1_STRING_to_UTF8(&text, X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, at)));
    std::string name(text, text + std::max(length, 0));
    OPENSSL_free(text);
    return name;
}

std::string fingerprint_of(const EVP_PKEY& key) {
    unsigned char* der = nullptr;
    const int length = i2d_PUBKEY(&key, &der);
    std::array<unsigned char, 32> digest{};
    ensure(length > 0 && EVP_Digest(der, length, digest.data(), nullptr, EVP_sha256(), nullptr) == 1);
    OPENSSL_free(der);
    std::string hex;
    for (const unsigned char byte : digest) {
        hex += fmt::format("{:02x}", byte);
    }
    return hex;
}

Office::Issued latest_in_force(const Office& office, const std::string& which) {
    std::vector<Office::Issued> found = office.find(which);
    if (found.empty()) {
        refuse(
            "the register has no certificate with the name or serial \"{:.80}\"; see `railward keys list`, "
            "or give the certificate's file",
            which);
    }
    const link::Serials revoked = office.revocations().serials;
    std::erase_if(found, [&](const Office::Issued& one) { return revoked.contains(one.facts.serial); });
    if (found.empty()) {
        refuse("{}: is revoked, and so is never renewed; make a new key with `railward keys request`", which);
    }
    const auto is_like_the_last = [&](const Office::Issued& one) {
        return have_one_key(*one.paper, *found.back().paper);
    };
    if (!std::ranges::all_of(found, is_like_the_last)) {
        refuse(
            "{}: has certificates for several keys; give the serial or the file of the one in use, and "
            "revoke the others",
            which);
    }
    return std::move(found.back());
}

}  // namespace

Path create(const Path& folder, const std::string& name, int days) {
    const std::unique_ptr<X509_NAME, decltype(&X509_NAME_free)> subject{X509_NAME_new(), X509_NAME_free};
    add_name(*subject, NID_commonName, name);
    const Owned<EVP_PKEY> key = new_key();
    const Owned<X509> paper = authority_certificate(*subject, *key, days);
    Path certificate = folder / Office::certificate_name;
    Outputs outputs{certificate, folder / Office::key_name, revocation_file(folder)};
    outputs.write(folder / Office::key_name, to_pem(*key), Readers::owner);
    outputs.write(revocation_file(folder), trust::to_pem(next_list({}, {}, *paper, *key)));
    outputs.write(certificate, to_pem(*paper));
    outputs.keep();
    return certificate;
}

Path prolong(const Path& folder, int days) {
    const Office office{folder};
    const Owned<X509> paper =
        authority_certificate(*X509_get_subject_name(&office.certificate()), *office.key(), days);
    write_file(folder / Office::certificate_name, to_pem(*paper));
    return folder / Office::certificate_name;
}

link::Credentials issue(const Path& authority_folder, const Application& application, const Path& into) {
    link::Credentials files = files_for(application.identity.name, into);
    issue_to(authority_folder, application, files);
    return files;
}

void issue_to(const Path& authority_folder, const Application& application, const link::Credentials& files) {
    const Office office{authority_folder};
    const Owned<EVP_PKEY> key = new_key();
    const Owned<X509> paper = unit_certificate(application, *key, office.certificate(), *office.key());
    Outputs outputs{files.certificate, files.key};
    outputs.write(files.key, to_pem(*key), Readers::owner);
    hand_out(office, *paper, files, outputs);
}

Request make_request(const std::string& name, const Path& into) {
    const Path key_file = files_for(name, into).key;
    const Path file = into / (name + ".csr");
    const Owned<EVP_PKEY> key = new_key();
    const RequestPaper paper{X509_REQ_new(), X509_REQ_free};
    add_name(*X509_REQ_get_subject_name(paper.get()), NID_commonName, name);
    const Owned<BIO> text{BIO_new(BIO_s_mem())};
    ensure(X509_REQ_set_pubkey(paper.get(), key.get()) == 1 &&
           X509_REQ_sign(paper.get(), key.get(), EVP_sha256()) > 0 &&
           PEM_write_bio_X509_REQ(text.get(), paper.get()) == 1);
    Outputs outputs{key_file, file};
    outputs.write(key_file, to_pem(*key), Readers::owner);
    outputs.write(file, trust::text_in(*text));
    outputs.keep();
    return {file, name, fingerprint_of(*key)};
}

Request read_request(const Path& file) {
    const RequestPaper paper = checked_request(file);
    return {file, common_name(X509_REQ_get_subject_name(paper.get())),
            fingerprint_of(*X509_REQ_get0_pubkey(paper.get()))};
}

link::Credentials enrol(const Path& authority_folder, const Path& request, const Application& application,
                        const Path& into) {
    const Office office{authority_folder};
    link::Credentials files = files_for(application.identity.name, into);
    const Owned<X509> paper =
        unit_certificate(application, *X509_REQ_get0_pubkey(checked_request(request).get()),
                         office.certificate(), *office.key());
    refuse_revoked_key(office, *paper, request.string());
    Outputs outputs{files.certificate};
    hand_out(office, *paper, files, outputs);
    return files;
}

link::Credentials renew(const Path& authority_folder, const std::string& which, int days, const Path& into) {
    const Office office{authority_folder};
    const Office::Issued old = latest_in_force(office, which);
    refuse_revoked_key(office, *old.paper, which);
    std::string file_name = old.facts.identity.name;
    std::ranges::replace(file_name, '/', '_');
    link::Credentials files =
        files_for(file_name.starts_with('.') || file_name == "authority" ? '_' + file_name : file_name, into);
    if (exists(files.certificate)) {
        const std::optional<Office::Issued> there = office.own_in(files.certificate);
        if (!there || !have_one_key(*there->paper, *old.paper)) {
            refuse("{}: is another certificate; choose another folder, or move it away",
                   files.certificate.string());
        }
        office.enter(*there->paper);
    }
    office.enter(*old.paper);
    const Owned<X509> paper =
        unit_certificate({old.facts.identity, hosts_in(*old.paper), days}, *X509_get0_pubkey(old.paper.get()),
                         office.certificate(), *office.key());
    Outputs outputs;
    hand_out(office, *paper, files, outputs);
    return files;
}

}  // namespace railward::authority
