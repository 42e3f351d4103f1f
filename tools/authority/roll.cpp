#include "tools/authority/roll.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <map>

#include "common/base/descriptor.hpp"
#include "common/base/durable.hpp"
#include "common/base/error.hpp"
#include "common/trust/expiry.hpp"
#include "tools/authority/office.hpp"

namespace railward::authority {
namespace {

using Path = std::filesystem::path;

State by_date(std::int64_t expires_ms, std::int64_t now_ms) {
    if (expires_ms < now_ms) {
        return State::expired;
    }
    return trust::is_expiring(expires_ms, now_ms) ? State::expiring : State::valid;
}

std::vector<Office::Issued> own_at(const Office& office, const Path& place) {
    std::vector<Office::Issued> found;
    const auto look_at = [&](const Path& file) {
        if (std::optional<Office::Issued> own = office.own_in(file)) {
            found.push_back(std::move(*own));
        }
    };
    if (std::error_code absent; !is_directory(place, absent)) {
        look_at(place);
    } else {
        constexpr auto options = std::filesystem::directory_options::skip_permission_denied;
        for (const Path& file : std::filesystem::recursive_directory_iterator{place, options}) {
            if (file.extension() == ".crt") {
                look_at(file);
            }
        }
    }
    if (found.empty()) {
        refuse("{}: holds no unit's certificate from this authority; check both paths", place.string());
    }
    return found;
}

/// Or of two revocations at once, one would be lost.
Descriptor lock(const Path& folder) {
    Descriptor held{open(folder.c_str(), O_RDONLY | O_CLOEXEC)};
    if (flock(held.number(), LOCK_EX) != 0) {
        refuse("{}: cannot be locked; keep the authority on a local disk", folder.string());
    }
    return held;
}

}  // namespace

Roll read_roll(const Path& folder, std::int64_t now_ms) {
    const Office office{folder};
    const std::int64_t expires_ms = trust::expiry_of(office.certificate());
    Roll roll{expires_ms, by_date(expires_ms, now_ms), {}, office.revocations().serials};
    std::map<std::string, std::int64_t> lasts_until;
    for (const auto& [facts, paper] : office.issued()) {
        const bool is_revoked = roll.revoked_unseen.erase(facts.serial) > 0;
        roll.entries.push_back(
            {facts, hosts_in(*paper), is_revoked ? State::revoked : by_date(facts.expires_ms, now_ms)});
        if (!is_revoked) {
            lasts_until[facts.identity.name] = facts.expires_ms;
        }
    }
    for (auto& [facts, hosts, state] : roll.entries) {
        if (state != State::revoked && facts.expires_ms < lasts_until.at(facts.identity.name)) {
            state = State::renewed;
        }
    }
    return roll;
}

std::vector<link::Certificate> adopt(const Path& folder, const std::vector<Path>& places) {
    const Office office{folder};
    std::vector<Office::Issued> found;
    for (const Path& place : places) {
        std::ranges::move(own_at(office, place), std::back_inserter(found));
    }
    std::vector<link::Certificate> entered;
    for (const auto& [facts, paper] : found) {
        if (office.enter(*paper)) {
            entered.push_back(facts);
        }
    }
    return entered;
}

Revocation revoke(const Path& folder, const std::string& which) {
    const Office office{folder};
    const Owned<EVP_PKEY> key = office.key();
    const Descriptor alone = lock(folder);
    const std::vector<Office::Issued> found = office.find(which);
    trust::RevocationList list = office.revocations();
    Revocation done{.is_unseen = found.empty()};
    for (const auto& [facts, paper] : found) {
        office.enter(*paper);
        done.revoked.insert(facts.serial);
    }
    if (const std::optional<std::string> serial = as_serial(which); found.empty() && serial) {
        done.revoked.insert(*serial);
    } else if (found.empty()) {
        refuse(
            "the register has no certificate with the name \"{:.80}\"; see `railward keys list`, or give the "
            "certificate's file or serial",
            which);
    }
    std::erase_if(done.revoked, [&](const std::string& serial) { return list.serials.contains(serial); });
    if (!done.revoked.empty()) {
        list = next_list(list, done.revoked, office.certificate(), *key);
        write_durably(revocation_file(folder), trust::to_pem(list));
    }
    done.list_number = list.number;
    for (const Office::Issued& other : office.issued()) {
        const auto shares_key = [&](const Office::Issued& one) {
            return have_one_key(*one.paper, *other.paper);
        };
        if (!list.serials.contains(other.facts.serial) && std::ranges::any_of(found, shares_key)) {
            done.spared.insert(other.facts.serial);
        }
    }
    return done;
}

}  // namespace railward::authority
