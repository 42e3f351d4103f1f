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

}  // namespace railward::gateway
