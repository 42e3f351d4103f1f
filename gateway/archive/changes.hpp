#pragma once

#include <cstdint>
#include <map>

#include "common/line/line.hpp"
#include "common/store/database.hpp"
#include "common/telegram/fingerprint.hpp"

namespace railward::gateway {

using KnownLines = std::map<telegram::Fingerprint, Line>;

/// Stores a trackside unit's or a dispatcher's telegram, and what in it differs from that unit's last stored
/// one. Anything else, and a telegram that is stored already, is passed over.
void store_changes(store::Database& database, ByteView message, std::int64_t received_ms,
                   const KnownLines& lines);

/// A telegram with a new state, as another gateway of the cluster has received it.
struct Change {
    Bytes telegram;
    std::int64_t received_ms = 0;
};

/// The same for one that may be older than some that are stored. It takes its place among them, and the
/// differences of the next are worked out afresh, so that no change is stored twice.
void store_relayed(store::Database& database, const Change& change, const KnownLines& lines);

}  // namespace railward::gateway
