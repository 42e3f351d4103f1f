#include "gateway/cluster/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/telegram/messages.hpp"

namespace railward::cluster {
namespace {

Node read_node(const json::Field& field) {
    field.allow_keys({"host", "port"});
    Node node{field["host"].text(), static_cast<std::uint16_t>(field["port"].integer(1, 65'535))};
    const auto fits = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '-' || letter == '.' || letter == ':';
    };
    if (node.host.empty() || !std::ranges::all_of(node.host, fits) ||
        std::ranges::count(node.host, ':') == 1) {
        field["host"].refuse("is neither a host name nor an IP address; give it without a scheme or a port");
    }
    return node;
}

void read_depot(const json::Field& units, const std::string& gateway, Settings& settings) {
    if (gateway.empty() || gateway.size() > telegram::longest_unit_id) {
        units.refuse("names no gateway; use the name in the certificate of the depot's gateway");
    }
    for (const json::Field& field : units.items()) {
        const std::string unit = field.text();
        if (unit.empty() || unit.find('*') < unit.size() - 1) {
            field.refuse("names no unit; give a unit's name, or the start of one and then a star");
        }
        if (const auto [known, is_new] = settings.depots.emplace(unit, gateway); !is_new) {
            field.refuse(fmt::format("is listed for {} already; give each unit one depot", known->second));
        }
    }
}

}  // namespace

std::string Node::address() const {
    return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                               : fmt::format("[{}]:{}", host, port);
}

const std::string& Settings::depot_of(std::string_view unit) const {
    if (const auto named = depots.find(unit); named != depots.end()) {
        return named->second;
    }
    for (; !unit.empty(); unit.remove_suffix(1)) {
        if (const auto begun = depots.find(fmt::format("{}*", unit)); begun != depots.end()) {
            return begun->second;
        }
    }
    return depots.at("*");
}

Settings read_settings(const json::Field& field) {
    field.allow_keys({"nodes", "depots", "silence_s"});
    Settings settings;
    std::ranges::transform(field["nodes"].items(), std::back_inserter(settings.nodes), read_node);
    if (settings.nodes.empty()) {
        field["nodes"].refuse("is empty; give the host and port of each nats-server");
    }
    const json::Field depots = field["depots"];
    for (const std::string& gateway : depots.keys()) {
        read_depot(depots[gateway], gateway, settings);
    }
    if (!settings.depots.contains("*")) {
        depots.refuse(R"(leaves some units without a depot; add "*" to the one that takes all the others)");
    }
    settings.silence = Seconds{field.number_or("silence_s", settings.silence.si(), 0.4, 60)};
    return settings;
}

json::Value to_json(const Settings& settings) {
    json::Value nodes = json::Value::list();
    for (const Node& node : settings.nodes) {
        nodes.add(json::Value::object().set("host", node.host).set("port", node.port));
    }
    std::map<std::string, json::Value> units_of;
    for (const auto& [unit, gateway] : settings.depots) {
        units_of.try_emplace(gateway, json::Value::list()).first->second.add(unit);
    }
    json::Value depots = json::Value::object();
    for (auto& [gateway, units] : units_of) {
        depots.set(gateway, std::move(units));
    }
    return json::Value::object()
        .set("nodes", std::move(nodes))
        .set("depots", std::move(depots))
        .set("silence_s", settings.silence.si());
}

}  // namespace railward::cluster
