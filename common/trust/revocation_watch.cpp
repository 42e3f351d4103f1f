#include "common/trust/revocation_watch.hpp"

#include <algorithm>
#include <utility>

#include "common/base/durable.hpp"
#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::trust {

RevocationWatch::RevocationWatch(const link::Credentials& credentials, std::filesystem::path kept)
    : authority_(link::read_certificate(credentials.authority)),
      file_(revocation_file(credentials)),
      is_optional_(credentials.revocations.empty()),
      kept_(std::move(kept)) {
    try {
        if (std::error_code absent; exists(kept_, absent)) {
            list_ = read_revocations(kept_, *authority_);
        }
    } catch (const InputError& error) {
        log::error("{}", error.what());
    }
    look();
}

bool RevocationWatch::look() {
    try {
        std::optional<RevocationList> read = read_if_changed();
        return read && take(std::move(*read));
    } catch (const InputError& error) {
        if (std::exchange(trouble_, error.what()) != error.what()) {
            log::error("{}. Revocation list {} stays in force.", trouble_, list_.number);
        }
        last_read_.reset();
        return false;
    }
}

std::optional<RevocationList> RevocationWatch::read_if_changed() {
    if (std::error_code absent; is_optional_ && !exists(file_, absent)) {
        trouble_.clear();
        return std::nullopt;
    }
    Bytes der = read_der(file_, largest_revocation_list);
    if (der == last_read_) {
        return std::nullopt;
    }
    RevocationList read = check_revocations(der, *authority_, file_.string());
    // As when the authority's folder has been restored from a backup, and has then revoked another.
    if (read.number <= list_.number && !std::ranges::includes(list_.serials, read.serials)) {
        refuse(
            "{}: revokes more than the list in force but is no newer; copy {} over the authority's "
            "authority.crl, and revoke again",
            file_.string(), kept_.string());
    }
    if (read.number < list_.number) {
        log::info("{} is list {}, so the newer list {} stays in force", file_.string(), read.number,
                  list_.number);
    }
    last_read_ = std::move(der);
    trouble_.clear();
    return read;
}

bool RevocationWatch::offer(ByteView der, const std::string& origin) {
    return take(check_revocations(der, *authority_, origin));
}

bool RevocationWatch::take(RevocationList list) {
    const bool is_first = list_.der.empty() && !list.serials.empty();
    if (list.number <= list_.number && !is_first) {
        return false;
    }
    list_ = std::move(list);
    log::info("revocation list {} is in force; certificates revoked: {}", list_.number, list_.serials.size());
    try {
        write_durably(kept_, to_pem(list_));
    } catch (const InputError& error) {
        log::error("{}. The revocation list will not outlast a restart.", error.what());
    }
    return true;
}

}  // namespace railward::trust
