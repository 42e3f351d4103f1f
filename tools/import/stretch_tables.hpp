#pragma once

#include "tools/import/entry.hpp"

// The tables whose rows each cover a stretch of one track.
namespace railward::importer {

/// The rows replace what the map said. Among themselves, the lowest holds.
void apply_limits(std::span<const Entry> entries, LineData& data);
void apply_gradients(std::span<const Entry> entries, LineData& data);
/// The rows of one name replace the line's hole of that name.
void apply_radio_holes(std::span<const Entry> entries, LineData& data);

}  // namespace railward::importer
