#pragma once

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "locomotive/unit/locomotive_unit.hpp"

namespace railward::recorder {

/// A trip's settings record: all that a replay needs to start the logic as it was started. It holds no
/// secret.
struct Setup {
    locomotive::UnitSettings unit;
    telegram::Epoch epoch{};
    Instant first_cycle;
};

json::Value to_json(const Setup& setup);
Setup read_setup(const json::Field& field);

}  // namespace railward::recorder
