#include "common/link/settings.hpp"

#include <fmt/core.h>
#include <net/if.h>

namespace railward::link {
namespace {

std::size_t count_or(const json::Field& field, std::string_view key, std::size_t fallback, std::int64_t least,
                     std::int64_t most) {
    const auto given = field.find(key);
    return given ? given->integer(least, most) : fallback;
}

Seconds seconds_or(const json::Field& field, std::string_view key, Seconds fallback, double least) {
    return Seconds{field.number_or(key, fallback.si(), least, 600)};
}

Credentials read_credentials(const json::Field& field) {
    const auto revocations = field.find("revocations");
    return {field["authority"].path(), field["certificate"].path(), field["key"].path(),
            revocations ? revocations->path() : std::filesystem::path{}};
}

Limits read_limits(const json::Field& parent) {
    Limits limits;
    if (const auto field = parent.find("limits")) {
        field->allow_keys({"message_bytes", "queue_bytes", "handshake_s", "silence_s", "messages_per_s"});
        limits = {count_or(*field, "message_bytes", limits.longest_message, 1024, 16 * mebibyte),
                  count_or(*field, "queue_bytes", limits.longest_queue, 2048, 256 * mebibyte),
                  seconds_or(*field, "handshake_s", limits.handshake, 0.1),
                  seconds_or(*field, "silence_s", limits.silence, 0.1),
                  count_or(*field, "messages_per_s", limits.messages_per_second, 110, 10'000'000)};
        if (limits.longest_queue < 2 * limits.longest_message) {
            field->refuse(fmt::format("must have room for two messages; raise queue_bytes to {} or more",
                                      2 * limits.longest_message));
        }
    }
    return limits;
}

json::Value with_link(json::Value object, const Credentials& files, const Limits& limits) {
    if (!files.revocations.empty()) {
        object.set("revocations", files.revocations.string());
    }
    return std::move(object)
        .set("authority", files.authority.string())
        .set("certificate", files.certificate.string())
        .set("key", files.key.string())
        .set("limits", json::Value::object()
                           .set("message_bytes", limits.longest_message)
                           .set("queue_bytes", limits.longest_queue)
                           .set("handshake_s", limits.handshake.si())
                           .set("silence_s", limits.silence.si())
                           .set("messages_per_s", limits.messages_per_second));
}

Route read_route(const json::Field& field) {
    Route route{field["host"].text(),
                static_cast<std::uint16_t>(field["port"].integer(1, 65535)),
                {field.text_or("bearer", ""), field.text_or("interface", "")}};
    if (route.host.empty()) {
        field["host"].refuse("is empty; give the gateway's host name or IP address");
    }
    if (route.bearer.interface.size() >= IFNAMSIZ) {
        field["interface"].refuse("is too long for a network interface; give a name that `ip link` lists");
    }
    if (const auto age_limit = field.find("age_limit_s")) {
        route.bearer.age_limit = Seconds{age_limit->number(1, 60)};
    }
    return route;
}

std::vector<Route> read_fallbacks(const json::Field& list) {
    std::vector<Route> routes;
    for (const json::Field& field : list.items()) {
        field.allow_keys({"host", "port", "bearer", "interface", "age_limit_s"});
        if (routes.size() + 1 == most_routes) {
            field.refuse(fmt::format("is one too many; give up to {} fallbacks", most_routes - 1));
        }
        routes.push_back(read_route(field));
    }
    return routes;
}

json::Value to_json(const Route& route) {
    const auto& [name, interface, age_limit] = route.bearer;
    return json::Value::object()
        .set("host", route.host)
        .set("port", route.port)
        .set("bearer", name)
        .set("interface", interface)
        .set("age_limit_s", age_limit ? json::Value{age_limit->si()} : json::Value{});
}

}  // namespace

std::vector<Route> ClientSettings::routes() const {
    std::vector<Route> all{{host, port, bearer}};
    all.insert(all.end(), fallbacks.begin(), fallbacks.end());
    return all;
}

ClientSettings read_client_settings(const json::Field& field) {
    field.allow_keys({"host", "port", "bearer", "interface", "age_limit_s", "fallbacks", "authority",
                      "certificate", "key", "revocations", "limits", "first_retry_s", "longest_retry_s"});
    const Route first = read_route(field);
    ClientSettings settings{.host = first.host,
                            .port = first.port,
                            .credentials = read_credentials(field),
                            .limits = read_limits(field),
                            .bearer = first.bearer};
    if (const auto fallbacks = field.find("fallbacks")) {
        settings.fallbacks = read_fallbacks(*fallbacks);
    }
    settings.first_retry = seconds_or(field, "first_retry_s", settings.first_retry, 0.01);
    settings.longest_retry =
        seconds_or(field, "longest_retry_s", std::max(settings.longest_retry, settings.first_retry),
                   settings.first_retry.si());
    return settings;
}

ServerSettings read_server_settings(const json::Field& field) {
    field.allow_keys({"address", "port", "authority", "certificate", "key", "revocations", "limits",
                      "most_connections", "connections_per_s"});
    const ServerSettings usual;
    return {.address = field.text_or("address", usual.address),
            .port = static_cast<std::uint16_t>(field["port"].integer(0, 65535)),
            .credentials = read_credentials(field),
            .limits = read_limits(field),
            .most_connections = count_or(field, "most_connections", usual.most_connections, 1, 1'000'000),
            .connections_per_second =
                count_or(field, "connections_per_s", usual.connections_per_second, 1, 100'000)};
}

json::Value to_json(const ClientSettings& settings) {
    json::Value fallbacks = json::Value::list();
    for (const Route& route : settings.fallbacks) {
        fallbacks.add(to_json(route));
    }
    return with_link(to_json(settings.routes().front()), settings.credentials, settings.limits)
        .set("fallbacks", std::move(fallbacks))
        .set("first_retry_s", settings.first_retry.si())
        .set("longest_retry_s", settings.longest_retry.si());
}

json::Value to_json(const ServerSettings& settings) {
    return with_link(json::Value::object().set("address", settings.address).set("port", settings.port),
                     settings.credentials, settings.limits)
        .set("most_connections", settings.most_connections)
        .set("connections_per_s", settings.connections_per_second);
}

}  // namespace railward::link
