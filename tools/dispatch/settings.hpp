#pragma once

#include <filesystem>
#include <string>

#include "common/link/settings.hpp"

namespace railward::dispatch {

/// A dispatcher's settings file, as docs/dispatcher.md gives it.
struct Settings {
    std::string id;
    std::filesystem::path line;
    std::filesystem::path key;  ///< the signing key, from `railward keys new`
    std::filesystem::path book;
    link::ClientSettings gateway;
    Seconds period = 5_s;  ///< between telegrams while nothing changes
};

Settings read_settings_file(const std::filesystem::path& file);
void write_settings_file(const std::filesystem::path& file, const Settings& settings);

}  // namespace railward::dispatch
