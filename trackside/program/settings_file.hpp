#pragma once

#include <filesystem>

#include "common/io/modbus_client.hpp"
#include "common/link/settings.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

/// The settings file of railward-trackside, as docs/trackside.md gives it.
struct ProgramSettings {
    std::filesystem::path line;
    std::filesystem::path key;  ///< the signing key, from `railward keys new`
    io::ModbusSettings io;
    link::ClientSettings gateway;
    UnitSettings unit;
};

ProgramSettings read_settings_file(const std::filesystem::path& file);
/// Paths are written as they are. A relative one is read back as counting from the file's folder.
void write_settings_file(const std::filesystem::path& file, const ProgramSettings& settings);

}  // namespace railward::trackside
