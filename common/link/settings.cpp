#include "common/link/settings.hpp"

#include <fmt/core.h>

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
    return {field["authority"].path(), field["certificate"].path(), field["key"].path()};
}

Limits read_limits(const json::Field& parent) {
    Limits limits;
    if (const auto field = parent.find("limits")) {
        field->allow_keys({"message_bytes", "queue_bytes", "handshake_s", "silence_s"});
        limits = {count_or(*field, "message_bytes", limits.longest_message, 1024, 16 * mebibyte),
                  count_or(*field, "queue_bytes", limits.longest_queue, 2048, 256 * mebibyte),
                  seconds_or(*field, "handshake_s", limits.handshake, 0.1),
                  seconds_or(*field, "silence_s", limits.silence, 0.1)};
        if (limits.longest_queue < 2 * limits.longest_message) {
            field->refuse(fmt::format("must have room for two messages; raise queue_bytes to {} or more",
                                      2 * limits.longest_message));
        }
    }
    return limits;
}

json::Value with_link(json::Value object, const Credentials& files, const Limits& limits) {
    return std::move(object)
        .set("authority", files.authority.string())
        .set("certificate", files.certificate.string())
        .set("key", files.key.string())
        .set("limits", json::Value::object()
                           .set("message_bytes", limits.longest_message)
                           .set("queue_bytes", limits.longest_queue)
                           .set("handshake_s", limits.handshake.si())
                           .set("silence_s", limits.silence.si()));
}

}  // namespace

ClientSettings read_client_settings(const json::Field& field) {
    field.allow_keys(
        {"host", "port", "authority", "certificate", "key", "limits", "first_retry_s", "longest_retry_s"});
    ClientSettings settings{.host = field["host"].text(),
                            .port = static_cast<std::uint16_t>(field["port"].integer(1, 65535)),
                            .credentials = read_credentials(field),
                            .limits = read_limits(field)};
    if (settings.host.empty()) {
        field["host"].refuse("is empty; give the gateway's host name or IP address");
    }
    settings.first_retry = seconds_or(field, "first_retry_s", settings.first_retry, 0.01);
    settings.longest_retry =
        seconds_or(field, "longest_retry_s", std::max(settings.longest_retry, settings.first_retry),
                   settings.first_retry.si());
    return settings;
}

ServerSettings read_server_settings(const json::Field& field) {
    field.allow_keys({"address", "port", "authority", "certificate", "key", "limits", "most_connections"});
    const ServerSettings usual;
    return {.address = field.text_or("address", usual.address),
            .port = static_cast<std::uint16_t>(field["port"].integer(0, 65535)),
            .credentials = read_credentials(field),
            .limits = read_limits(field),
            .most_connections = count_or(field, "most_connections", usual.most_connections, 1, 1'000'000)};
}

json::Value to_json(const ClientSettings& settings) {
    return with_link(json::Value::object().set("host", settings.host).set("port", settings.port),
                     settings.credentials, settings.limits)
        .set("first_retry_s", settings.first_retry.si())
        .set("longest_retry_s", settings.longest_retry.si());
}

json::Value to_json(const ServerSettings& settings) {
    return with_link(json::Value::object().set("address", settings.address).set("port", settings.port),
                     settings.credentials, settings.limits)
        .set("most_connections", settings.most_connections);
}

}  // namespace railward::link
