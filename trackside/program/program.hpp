#pragma once

#include <filesystem>

namespace railward::trackside {

/// Reads the contacts and reports them to the gateway until SIGINT or SIGTERM.
void run(const std::filesystem::path& settings_file);

}  // namespace railward::trackside
