#pragma once

#include <filesystem>

#include "common/line/line.hpp"
#include "tools/dispatch/settings.hpp"

namespace railward::dispatch {

/// Sends the order book to the gateway, and each change to it, until SIGINT or SIGTERM.
void serve(const std::filesystem::path& settings_file);

/// The installed line, or the later revision that `serve` has taken up.
Line line_in_force(const Settings& settings);

}  // namespace railward::dispatch
