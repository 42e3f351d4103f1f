#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "common/base/bytes.hpp"

namespace railward::trip {

/// Whether its first bytes are those of a trip log. Not for a file that this process has open as a database,
/// whose locks it would drop.
bool begins_as_trip(const std::filesystem::path& file);

/// The first blocks of a trip file that is shorter than its SQLite header says, which SQLite refuses whole.
/// None for any other file, and if not one block is left.
std::optional<std::vector<Bytes>> salvage_blocks(const std::filesystem::path& file);

}  // namespace railward::trip
