#include "gateway/program/settings.hpp"

namespace railward::gateway {
namespace {

constexpr int settings_version = 1;

}  // namespace

ProgramSettings read_program_settings(const std::filesystem::path& file) {
    const json::Field root = json::Field::read(file);
    root.format_version(settings_version);
    root.allow_keys({"version", "listen", "archive", "lines", "depot", "releases", "cluster", "monitoring"});
    ProgramSettings settings{link::read_server_settings(root["listen"]), root["archive"].path()};
    if (const auto lines = root.find("lines")) {
        for (const json::Field& line : lines->items()) {
            settings.lines.push_back(line.path());
        }
    }
    if (const auto depot = root.find("depot")) {
        settings.depot = depot::read_settings(*depot);
    }
    if (const auto releases = root.find("releases")) {
        settings.releases = releases->path();
    }
    if (const auto field = root.find("cluster")) {
        settings.cluster = cluster::read_settings(*field);
    }
    if (const auto field = root.find("monitoring")) {
        settings.monitoring = web::read_settings(*field);
    }
    return settings;
}

json::Value to_json(const ProgramSettings& settings) {
    json::Value lines = json::Value::list();
    for (const std::filesystem::path& line : settings.lines) {
        lines.add(line.string());
    }
    json::Value root = json::Value::object()
                           .set("version", settings_version)
                           .set("listen", to_json(settings.listen))
                           .set("archive", settings.archive.string())
                           .set("lines", std::move(lines));
    if (settings.depot) {
        root.set("depot", to_json(*settings.depot));
    }
    if (!settings.releases.empty()) {
        root.set("releases", settings.releases.string());
    }
    if (settings.cluster) {
        root.set("cluster", to_json(*settings.cluster));
    }
    if (settings.monitoring) {
        root.set("monitoring", to_json(*settings.monitoring));
    }
    return root;
}

}  // namespace railward::gateway
