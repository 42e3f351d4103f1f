#include "gateway/depot/settings.hpp"

namespace railward::depot {

Settings read_settings(const json::Field& field) {
    field.allow_keys({"address", "port", "certificate", "key", "most_connections", "users",
                      "hide_drivers_from_viewers", "session_idle_s", "session_s", "stale_s", "silent_s"});
    Settings settings{field["users"].path()};
    ServerSettings& server = settings.server;
    server.address = field.text_or("address", server.address);
    server.port = static_cast<std::uint16_t>(field["port"].integer(0, 65'535));
    if (field.find("certificate") || field.find("key")) {
        server.certificate = field["certificate"].path();
        server.key = field["key"].path();
    }
    if (const auto most = field.find("most_connections")) {
        server.most_connections = most->integer(32, 10'000);
    }
    settings.hide_drivers_from_viewers = field.flag_or("hide_drivers_from_viewers", false);

    const auto read = [&](std::string_view key, Seconds& time, double most) {
        time = Seconds{field.number_or(key, time.si(), 1, most)};
    };
    read("session_idle_s", settings.sessions.idle, 604'800);
    read("session_s", settings.sessions.longest, 604'800);
    read("stale_s", settings.live.stale, 60);
    read("silent_s", settings.live.silent, 3600);
    if (settings.live.silent < settings.live.stale) {
        field.refuse("has a silent_s below its stale_s; raise silent_s");
    }
    return settings;
}

json::Value to_json(const Settings& settings) {
    const ServerSettings& server = settings.server;
    json::Value object = json::Value::object().set("address", server.address).set("port", server.port);
    if (!server.certificate.empty()) {
        object.set("certificate", server.certificate.string()).set("key", server.key.string());
    }
    return std::move(object)
        .set("most_connections", server.most_connections)
        .set("users", settings.users.string())
        .set("hide_drivers_from_viewers", settings.hide_drivers_from_viewers)
        .set("session_idle_s", settings.sessions.idle.si())
        .set("session_s", settings.sessions.longest.si())
        .set("stale_s", settings.live.stale.si())
        .set("silent_s", settings.live.silent.si());
}

}  // namespace railward::depot
