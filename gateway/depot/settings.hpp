#pragma once

#include <filesystem>

#include "common/json/field.hpp"
#include "gateway/depot/access/sessions.hpp"
#include "gateway/depot/https/server.hpp"
#include "gateway/depot/live/limits.hpp"

namespace railward::depot {

/// The `depot` member of the gateway's settings, as docs/depot.md describes it.
struct Settings {
    std::filesystem::path users;
    ServerSettings server{};  ///< without a certificate, it shows the link's
    bool hide_drivers_from_viewers = false;
    SessionLimits sessions{};
    LiveLimits live{};
};

Settings read_settings(const json::Field& field);
json::Value to_json(const Settings& settings);

}  // namespace railward::depot
