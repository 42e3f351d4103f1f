#include "trackside/program/settings_file.hpp"

#include <algorithm>
#include <iterator>

#include "trackside/io_table/io_table.hpp"

namespace railward::trackside {
namespace {

constexpr int settings_version = 1;

WatchFile read_watch(const json::Field& field) {
    field.allow_keys({"kind", "file"});
    return {field["kind"].choice<WatchKind>(), field["file"].path()};
}

void read_records(const json::Field& field, ProgramSettings& settings) {
    field.allow_keys({"folder", "keep_mib"});
    if (const std::optional<json::Field> folder = field.find("folder")) {
        settings.records_folder = folder->path();
    }
    if (const std::optional<json::Field> keep = field.find("keep_mib")) {
        settings.records_capacity = keep->integer(4, 1'000'000) * mebibyte;
    }
}

json::Value to_json(const std::vector<WatchFile>& watches) {
    json::Value list = json::Value::list();
    for (const WatchFile& watch : watches) {
        list.add(json::Value::object().set("kind", name_of(watch.kind)).set("file", watch.file.string()));
    }
    return list;
}

json::Value records_to_json(const ProgramSettings& settings) {
    json::Value records = json::Value::object().set("keep_mib", settings.records_capacity / mebibyte);
    if (!settings.records_folder.empty()) {
        records.set("folder", settings.records_folder.string());
    }
    return records;
}

}  // namespace

ProgramSettings read_settings_file(const std::filesystem::path& file) {
    const json::Field root = json::Field::read(file);
    root.format_version(settings_version);
    root.allow_keys(
        {"version", "line", "key", "io", "gateway", "unit", "watches", "records", "wiring", "io_table"});
    // A watch may need no contacts.
    const std::optional<json::Field> module = root.find("watches") ? root.find("io") : root["io"];
    ProgramSettings settings{root["line"].path(), root["key"].path(),
                             module ? io::read_modbus_settings(*module) : io::ModbusSettings{},
                             link::read_client_settings(root["gateway"]), read_unit_settings(root["unit"])};
    if (const std::optional<json::Field> watches = root.find("watches")) {
        std::ranges::transform(watches->items(), std::back_inserter(settings.watches), read_watch);
    }
    if (const std::optional<json::Field> map = root.find("wiring")) {
        settings.wiring = read_field_map(*map, settings.io);
    }
    settings.records_folder = std::filesystem::path{file}.replace_extension(".records");
    if (const std::optional<json::Field> records = root.find("records")) {
        read_records(*records, settings);
    }
    if (const std::optional<json::Field> table = root.find("io_table")) {
        add_io_table(table->path(), read_aspect_tables(root["unit"]), settings.unit, settings.wiring);
    }
    return settings;
}

void write_settings_file(const std::filesystem::path& file, const ProgramSettings& settings) {
    json::Value root = json::Value::object()
                           .set("version", settings_version)
                           .set("line", settings.line.string())
                           .set("key", settings.key.string())
                           .set("gateway", to_json(settings.gateway))
                           .set("unit", to_json(settings.unit));
    if (is_given(settings.io)) {
        root.set("io", to_json(settings.io));
    }
    if (settings.wiring != FieldMap{}) {
        root.set("wiring", to_json(settings.wiring));
    }
    if (!settings.watches.empty()) {
        root.set("watches", to_json(settings.watches));
    }
    if (!settings.watches.empty() || !settings.records_folder.empty()) {
        root.set("records", records_to_json(settings));
    }
    write_file(file, root.pretty() + "\n");
}

}  // namespace railward::trackside
