#include "locomotive/program/settings.hpp"

#include "locomotive/train/driver_id.hpp"
#include "locomotive/unit/supervision_settings.hpp"

namespace railward::locomotive {
namespace {

constexpr int settings_version = 1;

web::Settings read_cab_page(const json::Field& field) {
    field.allow_keys({"address", "port", "host_names"});
    web::Settings page;
    page.address = field.text_or("address", page.address);
    page.port = static_cast<std::uint16_t>(field["port"].integer(0, 65535));
    if (const auto names = field.find("host_names")) {
        for (const json::Field& name : names->items()) {
            page.host_names.push_back(name.text());
        }
    }
    return page;
}

json::Value cab_page_json(const web::Settings& page) {
    json::Value names = json::Value::list();
    for (const std::string& name : page.host_names) {
        names.add(name);
    }
    return json::Value::object()
        .set("address", page.address)
        .set("port", page.port)
        .set("host_names", std::move(names));
}

}  // namespace

ProgramSettings read_program_settings(const std::filesystem::path& file) {
    const json::Field root = json::Field::read(file);
    root.format_version(settings_version);
    root.allow_keys({"version", "unit", "line", "train", "key", "gateway", "age_limit_s", "report_period_s",
                     "gnss", "io", "cab_page", "installation", "supervision", "trip_folder",
                     "trip_folder_limit_mb", "driver_id", "wiring"});
    const ProgramSettings usual;
    const auto rules = root.find("supervision");
    const auto driver = root.find("driver_id");
    const auto map = root.find("wiring");
    return {
        .unit = root["unit"].text(),
        .line = root["line"].path(),
        .train = root["train"].path(),
        .signing_key = root["key"].path(),
        .gateway = link::read_client_settings(root["gateway"]),
        .age_limit = Seconds{root.number_or("age_limit_s", usual.age_limit.si(), 1, 60)},
        .report_period = Seconds{root.number_or("report_period_s", usual.report_period.si(), 0.2, 30)},
        .gnss = gnss_port::read_address(root["gnss"]),
        .io_module = io::read_modbus_settings(root["io"]),
        .cab_page = read_cab_page(root["cab_page"]),
        .installation = position::read_installation(root["installation"]),
        .supervision = rules ? supervision::read_settings(*rules) : usual.supervision,
        .trip_folder = root["trip_folder"].path(),
        .trip_folder_limit_mb = root.number_or("trip_folder_limit_mb", usual.trip_folder_limit_mb, 0, 1e9),
        .driver_id = driver ? read_driver_id(*driver) : "",
        .wiring = map ? wiring::read_map(*map) : usual.wiring};
}

json::Value to_json(const ProgramSettings& settings) {
    return json::Value::object()
        .set("version", settings_version)
        .set("unit", settings.unit)
        .set("line", settings.line.string())
        .set("train", settings.train.string())
        .set("key", settings.signing_key.string())
        .set("gateway", to_json(settings.gateway))
        .set("age_limit_s", settings.age_limit.si())
        .set("report_period_s", settings.report_period.si())
        .set("gnss", gnss_port::to_json(settings.gnss))
        .set("io", to_json(settings.io_module))
        .set("wiring", to_json(settings.wiring))
        .set("cab_page", cab_page_json(settings.cab_page))
        .set("installation", to_json(settings.installation))
        .set("supervision", to_json(settings.supervision))
        .set("trip_folder", settings.trip_folder.string())
        .set("trip_folder_limit_mb", settings.trip_folder_limit_mb)
        .set("driver_id", settings.driver_id);
}

}  // namespace railward::locomotive
