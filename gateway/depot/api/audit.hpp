#pragma once

#include <string_view>

#include "common/base/clock.hpp"
#include "gateway/depot/api/call.hpp"

namespace railward::depot {

/// Into the archive or the users' database. Handlers use `Call::commit` instead.
inline void audit(store::Database& database, std::string_view user, std::string_view address,
                  const Change& change) {
    database.run(
        "INSERT INTO audit (at_ms, user, address, action, subject, detail) VALUES (?, ?, ?, ?, ?, ?)",
        {wall_clock_ms(), user, address, change.action, change.subject, change.detail});
}

}  // namespace railward::depot
