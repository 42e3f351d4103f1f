#include "common/trust/expiry.hpp"

#include <algorithm>
#include <chrono>

#include "common/calendar/timestamp.hpp"
#include "common/log/log.hpp"
#include "common/trust/x509.hpp"

namespace railward::trust {
namespace {

std::string when(std::int64_t expires_ms, std::int64_t now_ms) {
    return fmt::format("{} on {}", expires_ms < now_ms ? "expired" : "expires", day_of(expires_ms));
}

}  // namespace

int days_left(std::int64_t expires_ms, std::int64_t now_ms) {
    using namespace std::chrono;
    return static_cast<int>(std::chrono::floor<days>(milliseconds{expires_ms - now_ms}).count());
}

bool is_expiring(std::int64_t expires_ms, std::int64_t now_ms) {
    return std::chrono::milliseconds{expires_ms - now_ms} <= std::chrono::days{warning_days};
}

std::string day_of(std::int64_t time_ms) {
    const std::string time = to_iso8601(from_unix_ms(time_ms));
    return time.substr(0, time.find('T'));
}

std::optional<std::string> expiry_warning(const link::Certificate& certificate, std::int64_t now_ms) {
    if (!is_expiring(certificate.expires_ms, now_ms)) {
        return std::nullopt;
    }
    return fmt::format(
        "The certificate of {} {} {}, and the link needs it. Renew it with `railward keys renew`.",
        name_of(certificate.identity.role), certificate.identity.name, when(certificate.expires_ms, now_ms));
}

std::optional<std::string> authority_warning(std::int64_t expires_ms, std::int64_t now_ms) {
    if (!is_expiring(expires_ms, now_ms)) {
        return std::nullopt;
    }
    return fmt::format(
        "The authority's certificate {}, and every link needs it. Renew it with "
        "`railward keys renew authority`, and copy it to every gateway and unit.",
        when(expires_ms, now_ms));
}

ExpiryWatch::ExpiryWatch(link::Certificate own, const std::filesystem::path& authority)
    : own_(std::move(own)), authority_expires_ms_(expiry_of(*link::read_certificate(authority))) {}

int ExpiryWatch::look(Instant now, std::int64_t now_ms) {
    if (warned_ && now - *warned_ < one_day) {
        return 0;
    }
    int count = 0;
    for (const auto& warning :
         {expiry_warning(own_, now_ms), authority_warning(authority_expires_ms_, now_ms)}) {
        if (warning) {
            log::warning("{}", *warning);
            warned_ = now;
            ++count;
        }
    }
    return count;
}

std::optional<int> ExpiryWatch::days_to_warn_of(std::int64_t now_ms) const {
    const std::int64_t first_ms = std::min(own_.expires_ms, authority_expires_ms_);
    return is_expiring(first_ms, now_ms) ? std::optional{days_left(first_ms, now_ms)} : std::nullopt;
}

}  // namespace railward::trust
