#include "gateway/depot/access/sessions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "common/text/text_file.hpp"
#include "gateway/depot/access/secrets.hpp"

namespace railward::depot {
namespace {

struct Allowance {
    std::string key;
    double attempts;
    Seconds one_more_after;
};

std::array<Allowance, 3> allowances(std::string_view name, std::string_view address) {
    const std::string who = digest_of(lower_case(name));
    return {{{fmt::format("{} at {}", who, address), 5, 60_s},
             {std::string{address}, 20, 15_s},
             {who, 30, 10_s}}};
}

}  // namespace

bool Sessions::has_expired(const Session& session, Instant now) const {
    return now - session.used >= limits_.idle || now - session.opened >= limits_.longest;
}

std::string Sessions::open(Holder holder, Instant now) {
    std::erase_if(by_digest_, [&](const auto& entry) { return has_expired(entry.second, now); });
    std::vector<std::pair<Instant, std::string>> own;
    for (const auto& [digest, session] : by_digest_) {
        if (session.holder.name == holder.name) {
            own.emplace_back(session.used, digest);
        }
    }
    if (own.size() >= most_for_one_user) {
        by_digest_.erase(std::ranges::min(own).second);
    }
    std::string token = random_token();
    by_digest_[digest_of(token)] = {std::move(holder), now, now};
    return token;
}

std::optional<Sessions::Holder> Sessions::find(std::string_view token, Instant now) const {
    const auto found = by_digest_.find(digest_of(token));
    if (found == by_digest_.end() || has_expired(found->second, now)) {
        return std::nullopt;
    }
    return found->second.holder;
}

void Sessions::touch(std::string_view token, Instant now) {
    const auto found = by_digest_.find(digest_of(token));
    if (found != by_digest_.end() && !has_expired(found->second, now)) {
        found->second.used = now;
    }
}

void Sessions::close(std::string_view token) {
    by_digest_.erase(digest_of(token));
}

std::optional<Seconds> Throttle::attempt(std::string_view name, std::string_view address, Instant now) {
    std::erase_if(whole_at_, [&](const auto& entry) { return entry.second <= now; });
    const std::array<Allowance, 3> all = allowances(name, address);
    Seconds wait;
    for (const Allowance& allowance : all) {
        if (const auto used = whole_at_.find(allowance.key); used != whole_at_.end()) {
            wait = std::max(wait, used->second - now - (allowance.attempts - 1) * allowance.one_more_after);
        }
    }
    if (wait > 0_s) {
        return wait;
    }
    for (const Allowance& allowance : all) {
        Instant& whole_at = whole_at_.try_emplace(allowance.key, now).first->second;
        whole_at = whole_at + allowance.one_more_after;
    }
    return std::nullopt;
}

void Throttle::forgive(std::string_view name, std::string_view address) {
    for (const Allowance& allowance : allowances(name, address)) {
        if (const auto used = whole_at_.find(allowance.key); used != whole_at_.end()) {
            used->second = used->second - allowance.one_more_after;
        }
    }
}

}  // namespace railward::depot
