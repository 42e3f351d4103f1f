#pragma once

#include "common/store/database.hpp"
#include "common/trip/chain.hpp"

namespace railward::trip {

/// The first place at which the tables do not say what the `proven` blocks say. If those are `all` the blocks
/// that the file has, the tables must hold nothing more either.
std::optional<Fault> audit_tables(const store::Database& database, std::span<const Bytes> proven, bool all);

}  // namespace railward::trip
