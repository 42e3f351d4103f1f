#pragma once

#include <filesystem>

#include "tools/doctor/report.hpp"

// Checks a unit as its settings describe it. It writes no file and no coil, contacts only what the settings
// name, and leaves a unit that is running undisturbed.
namespace railward::doctor {

enum class Kind : std::uint8_t { locomotive, trackside, gateway, dispatcher };
constexpr auto names_of(Kind /*tag*/) {
    return names("locomotive", "trackside", "gateway", "dispatcher");
}

/// Refuses a file that is not the settings of any of these.
Kind kind_of(const std::filesystem::path& settings);

void examine(const std::filesystem::path& settings, Kind kind, const Listener& listener);

}  // namespace railward::doctor
