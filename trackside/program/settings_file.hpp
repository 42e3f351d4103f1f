#pragma once

#include <filesystem>

#include "common/io/modbus_client.hpp"
#include "common/link/settings.hpp"
#include "trackside/field/field_map.hpp"
#include "trackside/unit/settings.hpp"

namespace railward::trackside {

enum class WatchKind : std::uint8_t { interlocking, frame, crossing, track_circuit };
constexpr auto names_of(WatchKind /*tag*/) {
    return names("interlocking", "frame", "crossing", "track_circuit");
}

struct WatchFile {
    WatchKind kind{};
    std::filesystem::path file;
};

/// The settings file of railward-trackside, as docs/trackside.md gives it.
struct ProgramSettings {
    std::filesystem::path line;
    std::filesystem::path key;  ///< the signing key, from `railward keys new`
    io::ModbusSettings io;
    link::ClientSettings gateway;
    UnitSettings unit;
    std::vector<WatchFile> watches{};
    /// If it is empty when written, it is read back as a folder beside the settings file.
    std::filesystem::path records_folder{};
    std::size_t records_capacity = 256 * mebibyte;
    FieldMap wiring{};
};

ProgramSettings read_settings_file(const std::filesystem::path& file);
/// Paths are written as they are. A relative one is read back as counting from the file's folder.
void write_settings_file(const std::filesystem::path& file, const ProgramSettings& settings);

}  // namespace railward::trackside
