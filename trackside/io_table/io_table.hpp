#pragma once

#include <filesystem>

#include "trackside/field/field_map.hpp"
#include "trackside/unit/aspect_tables.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

/// Adds the signals and points of an I/O table, as docs/setting-up.md gives it, to those that the settings
/// wire themselves. Refuses a row that is not filled in, a contact that is missing, and any that is given
/// twice.
void add_io_table(const std::filesystem::path& file, const AspectTables& tables, UnitSettings& unit,
                  FieldMap& wiring);

}  // namespace railward::trackside
