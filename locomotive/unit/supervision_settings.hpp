#pragma once

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "locomotive/supervision/settings.hpp"

namespace railward::supervision {

/// The `supervision` member of a unit's settings or of a scenario, as docs/supervision.md gives it.
Settings read_settings(const json::Field& field);
json::Value to_json(const Settings& settings);

}  // namespace railward::supervision
