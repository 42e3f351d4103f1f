#pragma once

#include <filesystem>
#include <vector>

#include "common/link/settings.hpp"

namespace railward::gateway {

/// railward-gateway's settings file, as docs/gateway.md describes it.
struct ProgramSettings {
    link::ServerSettings listen;
    std::filesystem::path archive;
    std::vector<std::filesystem::path> lines{};  ///< only the archive needs them
};

ProgramSettings read_program_settings(const std::filesystem::path& file);
json::Value to_json(const ProgramSettings& settings);

}  // namespace railward::gateway
