#include "tools/authority/office.hpp"

#include <openssl/err.h>
#include <openssl/x509.h>

#include <algorithm>
#include <tuple>

#include "common/base/durable.hpp"
#include "common/base/error.hpp"

namespace railward::authority {
namespace {

using Path = std::filesystem::path;

constexpr std::string_view register_name = "issued";

}  // namespace

Path revocation_file(const Path& folder) {
    return trust::revocation_file({.authority = folder / Office::certificate_name});
}

Office::Office(Path folder) : folder_(std::move(folder)) {
    if (std::error_code unreadable; !exists(folder_ / certificate_name, unreadable)) {
        refuse("{}: holds no authority; make one with `railward keys authority`", folder_.string());
    }
    certificate_ = link::read_certificate(folder_ / certificate_name);
}

Owned<EVP_PKEY> Office::key() const {
    return link::read_key_of(*certificate_, folder_ / key_name);
}

trust::RevocationList Office::revocations() const {
    const Path file = revocation_file(folder_);
    return exists(file) ? trust::read_revocations(file, *certificate_) : trust::RevocationList{};
}

std::optional<Office::Issued> Office::own_in(const Path& file) const {
    Owned<X509> paper = link::read_certificate(file);
    const std::optional<link::Certificate> facts = link::describe(paper.get());
    const bool is_own = facts && X509_verify(paper.get(), X509_get0_pubkey(certificate_.get())) == 1;
    ERR_clear_error();
    return is_own ? std::optional{Issued{*facts, std::move(paper)}} : std::nullopt;
}

std::vector<Office::Issued> Office::issued() const {
    std::vector<Issued> all;
    link::Serials seen;
    for (const Path& folder : {folder_ / register_name, folder_}) {
        std::error_code absent;
        for (const Path& file : std::filesystem::directory_iterator{folder, absent}) {
            std::optional<Issued> own = file.extension() == ".crt" ? own_in(file) : std::nullopt;
            if (own && seen.insert(own->facts.serial).second) {
                all.push_back(std::move(*own));
            }
        }
    }
    std::ranges::sort(all, {}, [](const Issued& one) {
        return std::tie(one.facts.identity.name, one.facts.expires_ms, one.facts.serial);
    });
    return all;
}

std::vector<Office::Issued> Office::find(const std::string& which) const {
    std::vector<Issued> found = issued();
    const std::optional<std::string> serial = as_serial(which);
    std::erase_if(found, [&](const Issued& one) {
        return one.facts.identity.name != which && one.facts.serial != serial;
    });
    if (std::error_code absent; found.empty() && std::filesystem::is_regular_file(which, absent)) {
        std::optional<Issued> own = own_in(which);
        if (!own) {
            refuse("{}: is no unit's certificate from the authority of {}; check both paths", which,
                   folder_.string());
        }
        found.push_back(std::move(*own));
    }
    return found;
}

bool Office::enter(const X509& paper) const {
    const Path file = folder_ / register_name / (link::serial_text(*X509_get0_serialNumber(&paper)) + ".crt");
    if (exists(file)) {
        return false;
    }
    write_durably(file, to_pem(paper));
    return true;
}

std::optional<std::string> as_serial(std::string text) {
    // Shorter ones are not drawn in practice, and units have names such as "A1" or "1093".
    constexpr std::size_t fewest_digits = 12;
    constexpr std::size_t most_digits = 40;
    std::erase(text, ':');
    if (text.size() < fewest_digits || text.size() > most_digits ||
        !std::ranges::all_of(text, [](unsigned char digit) { return std::isxdigit(digit) != 0; })) {
        return std::nullopt;
    }
    std::ranges::transform(text, text.begin(),
                           [](unsigned char digit) { return static_cast<char>(std::toupper(digit)); });
    text.erase(0, std::min(text.find_first_not_of('0'), text.size() - 1));
    return text.size() % 2 == 0 ? text : '0' + text;
}

bool have_one_key(const X509& a, const X509& b) {
    return EVP_PKEY_eq(X509_get0_pubkey(&a), X509_get0_pubkey(&b)) == 1;
}

}  // namespace railward::authority
