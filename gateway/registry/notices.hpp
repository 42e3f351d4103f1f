#pragma once

#include <map>
#include <mutex>
#include <thread>

#include "common/link/identity.hpp"
#include "gateway/archive/archive.hpp"

namespace railward::gateway {

/// The depot's alarms about certificates and line data. It writes them from a thread of its own, so that
/// nothing else waits for the archive's disk. Any thread may call it.
class Notices {
public:
    enum class Fault : std::uint8_t {
        expiring,
        authority_expiring,
        revoked,
        bad_revocation_list,
        line_refused
    };

    Notices(Archive& archive, const link::Certificate& gateway, std::int64_t authority_expires_ms);

    /// A unit has shown this certificate. False if it is the one that it showed last.
    bool shown(const link::Certificate& certificate);
    /// The expiry of a revoked certificate is no fault.
    void disown(link::Serials revoked);
    /// An empty sentence ends the alarm.
    void note(const std::string& unit, Fault fault, std::string sentence);

private:
    struct Notice {
        std::string sentence;
        std::string serial{};
    };
    using ByFault = std::map<std::pair<std::string, Fault>, Notice>;

    void run(const std::stop_token& stop);
    ByFault wanted(const ByFault& open) const;
    ByFault open_alarms() const;
    void store_changes();

    Archive* archive_;
    std::string gateway_;
    std::int64_t authority_expires_ms_;

    mutable std::mutex mutex_;
    std::map<std::string, link::Certificate> certificates_;
    link::Serials revoked_;
    ByFault noted_;
    bool has_news_ = true;
    std::jthread thread_;
};

constexpr auto names_of(Notices::Fault /*tag*/) {
    return names("expiring", "authority_expiring", "revoked", "bad_revocation_list", "line_refused");
}

}  // namespace railward::gateway
