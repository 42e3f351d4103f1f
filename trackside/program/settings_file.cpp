#include "trackside/program/settings_file.hpp"

namespace railward::trackside {
namespace {

constexpr int settings_version = 1;

}  // namespace

ProgramSettings read_settings_file(const std::filesystem::path& file) {
    const json::Field root = json::Field::read(file);
    root.format_version(settings_version);
    root.allow_keys({"version", "line", "key", "io", "gateway", "unit"});
    return {root["line"].path(), root["key"].path(), io::read_modbus_settings(root["io"]),
            link::read_client_settings(root["gateway"]), read_unit_settings(root["unit"])};
}

void write_settings_file(const std::filesystem::path& file, const ProgramSettings& settings) {
    const json::Value root = json::Value::object()
                                 .set("version", settings_version)
                                 .set("line", settings.line.string())
                                 .set("key", settings.key.string())
                                 .set("io", to_json(settings.io))
                                 .set("gateway", to_json(settings.gateway))
                                 .set("unit", to_json(settings.unit));
    write_file(file, root.pretty() + "\n");
}

}  // namespace railward::trackside
