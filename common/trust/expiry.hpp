#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "common/link/identity.hpp"
#include "common/units/instant.hpp"

namespace railward::trust {

inline constexpr int warning_days = 30;

/// Whole days; negative once it has expired.
int days_left(std::int64_t expires_ms, std::int64_t now_ms);
bool is_expiring(std::int64_t expires_ms, std::int64_t now_ms);
/// Such as "2027-03-01", in UTC.
std::string day_of(std::int64_t time_ms);

/// For a person, if the certificate has `warning_days` or less to run. It changes only when it expires.
std::optional<std::string> expiry_warning(const link::Certificate& certificate, std::int64_t now_ms);
std::optional<std::string> authority_warning(std::int64_t expires_ms, std::int64_t now_ms);

/// Warns in a program's log, at once and then daily, of the expiry of its own certificate and its
/// authority's.
class ExpiryWatch {
public:
    ExpiryWatch(link::Certificate own, const std::filesystem::path& authority);

    /// Returns how many warnings it has logged.
    int look(Instant now, std::int64_t now_ms);

    std::int64_t authority_expires_ms() const { return authority_expires_ms_; }
    /// Until the first of the two expires, once that is to be warned of. For any thread.
    std::optional<int> days_to_warn_of(std::int64_t now_ms) const;

private:
    link::Certificate own_;
    std::int64_t authority_expires_ms_;
    std::optional<Instant> warned_;
};

}  // namespace railward::trust
