#include "common/web/settings.hpp"

#include "common/json/field.hpp"
#include "common/json/value.hpp"

namespace railward::web {

Settings read_settings(const json::Field& field) {
    field.allow_keys({"address", "port", "host_names"});
    Settings settings;
    settings.address = field.text_or("address", settings.address);
    settings.port = static_cast<std::uint16_t>(field["port"].integer(0, 65'535));
    if (const auto names = field.find("host_names")) {
        for (const json::Field& name : names->items()) {
            settings.host_names.push_back(name.text());
        }
    }
    return settings;
}

json::Value to_json(const Settings& settings) {
    json::Value names = json::Value::list();
    for (const std::string& name : settings.host_names) {
        names.add(name);
    }
    return json::Value::object()
        .set("address", settings.address)
        .set("port", settings.port)
        .set("host_names", std::move(names));
}

}  // namespace railward::web
