#include "tools/dispatch/settings.hpp"

namespace railward::dispatch {
namespace {

constexpr int settings_version = 1;

}  // namespace

Settings read_settings_file(const std::filesystem::path& file) {
    const json::Field root = json::Field::read(file);
    root.format_version(settings_version);
    root.allow_keys({"version", "id", "line", "key", "book", "gateway", "period_s"});
    Settings settings{root["id"].text(), root["line"].path(), root["key"].path(), root["book"].path(),
                      link::read_client_settings(root["gateway"])};
    settings.period = Seconds{root.number_or("period_s", settings.period.si(), 0.1, 60)};
    return settings;
}

void write_settings_file(const std::filesystem::path& file, const Settings& settings) {
    json::Value root = json::Value::object().set("version", settings_version).set("id", settings.id);
    root.set("line", settings.line.string())
        .set("key", settings.key.string())
        .set("book", settings.book.string());
    root.set("period_s", settings.period.si()).set("gateway", to_json(settings.gateway));
    write_file(file, root.pretty() + "\n");
}

}  // namespace railward::dispatch
