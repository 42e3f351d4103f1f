#pragma once

#include "tools/doctor/report.hpp"
#include "trackside/field/field_inputs.hpp"
#include "trackside/program/settings_file.hpp"

namespace railward::doctor {

/// What a unit's watches read from its I/O module.
struct WatchedInputs {
    std::vector<trackside::Input> contacts{};
    trackside::InputRange registers{};
};

/// Reads a trackside unit's contacts for longer than a flash, and says what each signal and point shows.
void check_relay_room(const Check& check, const trackside::ProgramSettings& settings,
                      const WatchedInputs& watched);

}  // namespace railward::doctor
