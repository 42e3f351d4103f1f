#pragma once

#include <map>
#include <memory>
#include <string>

#include "common/json/field.hpp"
#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

using AspectTables = std::map<std::string, std::shared_ptr<const AspectTable>>;

/// The `tables` of the `unit` member of a settings file, by name.
AspectTables read_aspect_tables(const json::Field& unit);

}  // namespace railward::trackside
