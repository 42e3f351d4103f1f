#pragma once

#include "tools/import/entry.hpp"

namespace railward::importer {

/// Applies what the rows of the crossings table say of watching. Their crossings must be placed already, and
/// `units` holds the unit that each row names, if any.
void watch_crossings(std::span<const Entry> entries, std::span<const std::optional<UnitIndex>> units,
                     std::vector<WatchedCrossing>& watched);

}  // namespace railward::importer
