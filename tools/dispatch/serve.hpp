#pragma once

#include <filesystem>

namespace railward::dispatch {

/// Sends the order book to the gateway, and each change to it, until SIGINT or SIGTERM.
void serve(const std::filesystem::path& settings_file);

}  // namespace railward::dispatch
