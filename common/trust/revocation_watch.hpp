#pragma once

#include <optional>

#include "common/link/tls.hpp"
#include "common/trust/revocations.hpp"

namespace railward::trust {

/// The newest revocation list that a program has seen, in its file or on the link. It never goes back to an
/// older one, not even after a restart.
class RevocationWatch {
public:
    /// `kept` is the program's own copy, which it writes. No fault of either file is thrown.
    RevocationWatch(const link::Credentials& credentials, std::filesystem::path kept);

    const RevocationList& list() const { return list_; }
    /// What is wrong with the file of the settings; empty if nothing is.
    const std::string& trouble() const { return trouble_; }

    /// Reads the file again if it has changed. True if that brought a newer list.
    bool look();
    /// True if it is newer. Refuses a list that the authority has not signed with an `InputError`.
    bool offer(ByteView der, const std::string& origin);

private:
    std::optional<RevocationList> read_if_changed();
    bool take(RevocationList list);

    link::Owned<X509> authority_;
    std::filesystem::path file_;
    bool is_optional_;
    std::filesystem::path kept_;
    std::optional<Bytes> last_read_;
    RevocationList list_;
    std::string trouble_;
};

}  // namespace railward::trust
