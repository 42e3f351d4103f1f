#pragma once

#include "common/crypto/ed25519.hpp"
#include "common/line/line.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

/// Refuses another revision of the line unless it lists this unit with its key, and gives it just the
/// signals, points and crossings that it is wired to. `watched` are those that its watches report, in
/// `present`.
void check_fit(const Line& next, const Line& present, const Charge& watched, const UnitSettings& settings,
               const crypto::SigningKey& key);

}  // namespace railward::trackside
