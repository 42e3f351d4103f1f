#include "locomotive/program/settings.hpp"

#include "common/base/error.hpp"
#include "locomotive/train/driver_id.hpp"
#include "locomotive/unit/supervision_settings.hpp"

namespace railward::locomotive {
namespace {

constexpr int settings_version = 1;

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
        .cab_page = web::read_settings(root["cab_page"]),
        .installation = position::read_installation(root["installation"]),
        .supervision = rules ? supervision::read_settings(*rules) : usual.supervision,
        .trip_folder = root["trip_folder"].path(),
        .trip_folder_limit_mb = root.number_or("trip_folder_limit_mb", usual.trip_folder_limit_mb, 0, 1e9),
        .driver_id = driver ? read_driver_id(*driver) : "",
        .wiring = map ? wiring::read_map(*map) : usual.wiring};
}

void check_equipment(const ProgramSettings& settings, const TrainData& train) {
    const auto needs = [](bool is_declared, bool is_wired, std::string_view what, std::string_view wire) {
        if (is_declared && !is_wired) {
            refuse(R"({} is declared, but wiring.{} is "none"; correct one of them)", what, wire);
        }
    };
    const wiring::Map& map = settings.wiring;
    needs(train.service_brake_command, map.service_brake.has_value(), "the train's service brake command",
          "coils.service_brake");
    needs(train.traction_cut_off, map.cut_traction.has_value(), "the train's traction cut-off",
          "coils.cut_traction");
    needs(settings.installation.wheel.has_value(), map.pulses.has_value(), "installation.wheel",
          "registers.pulses");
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
        .set("cab_page", to_json(settings.cab_page))
        .set("installation", to_json(settings.installation))
        .set("supervision", to_json(settings.supervision))
        .set("trip_folder", settings.trip_folder.string())
        .set("trip_folder_limit_mb", settings.trip_folder_limit_mb)
        .set("driver_id", settings.driver_id);
}

}  // namespace railward::locomotive
