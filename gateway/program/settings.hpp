#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "common/link/settings.hpp"
#include "common/web/settings.hpp"
#include "gateway/cluster/settings.hpp"
#include "gateway/depot/settings.hpp"

namespace railward::gateway {

/// railward-gateway's settings file, as docs/gateway.md describes it.
struct ProgramSettings {
    link::ServerSettings listen;
    std::filesystem::path archive;
    std::vector<std::filesystem::path> lines{};  ///< forwarding needs none
    std::optional<depot::Settings> depot{};
    std::filesystem::path releases{};  ///< the folder of signed line data to hand out, if any
    std::optional<cluster::Settings> cluster{};
    std::optional<web::Settings> monitoring{};
};

ProgramSettings read_program_settings(const std::filesystem::path& file);
json::Value to_json(const ProgramSettings& settings);

}  // namespace railward::gateway
