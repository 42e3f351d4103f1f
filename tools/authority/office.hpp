#pragma once

#include "tools/authority/paper.hpp"

namespace railward::authority {

/// An authority's folder. Its register is `issued/SERIAL.crt`, a copy of each certificate, and
/// `authority.crl`. Only the authority includes this.
class Office {
public:
    static constexpr std::string_view certificate_name = "authority.crt";
    static constexpr std::string_view key_name = "authority.key";

    struct Issued {
        link::Certificate facts;
        Owned<X509> paper;
    };

    /// Refuses a folder that holds no authority.
    explicit Office(std::filesystem::path folder);

    X509& certificate() const { return *certificate_; }
    Owned<EVP_PKEY> key() const;
    /// Empty where there has never been one.
    trust::RevocationList revocations() const;

    /// None unless the file holds a unit's or a gateway's certificate from this authority.
    std::optional<Issued> own_in(const std::filesystem::path& file) const;
    /// Those of the register and any in the folder itself, by name and then by expiry.
    std::vector<Issued> issued() const;
    /// The one in the file `which`, or else those with that name or serial.
    std::vector<Issued> find(const std::string& which) const;

    /// False if the register has it already.
    bool enter(const X509& paper) const;

private:
    std::filesystem::path folder_;
    Owned<X509> certificate_;
};

/// As certificates and lists spell it, if the text is a serial in hexadecimal, with or without colons.
std::optional<std::string> as_serial(std::string text);
bool have_one_key(const X509& a, const X509& b);

}  // namespace railward::authority
