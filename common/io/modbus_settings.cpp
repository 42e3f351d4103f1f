#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "common/io/modbus_client.hpp"

namespace railward::io {
namespace {

constexpr std::array baud_rates{1200, 2400, 4800, 9600, 19'200, 38'400, 57'600, 115'200};
/// Noise costs a serial line a frame now and then, and that must not outlast an I/O module's watchdog.
constexpr Seconds serial_timeout = 0.1_s;

SerialLine read_serial_line(const json::Field& field) {
    SerialLine line{field["device"].path()};
    if (const auto baud = field.find("baud")) {
        line.baud = static_cast<int>(baud->integer(baud_rates.front(), baud_rates.back()));
        if (!std::ranges::binary_search(baud_rates, line.baud)) {
            baud->refuse("is no standard rate; use the module's, such as 9600, 19200, 38400 or 115200");
        }
    }
    if (const auto parity = field.find("parity")) {
        line.parity = parity->choice<Parity>();
    }
    if (const auto stop_bits = field.find("stop_bits")) {
        line.stop_bits = static_cast<int>(stop_bits->integer(1, 2));
    }
    return line;
}

ModbusSettings read_host(const json::Field& field) {
    ModbusSettings settings{field["host"].text()};
    if (settings.host.empty() || settings.host.size() > 253) {
        field["host"].refuse("must be the I/O module's address or host name");
    }
    if (const auto port = field.find("port")) {
        settings.port = static_cast<std::uint16_t>(port->integer(1, UINT16_MAX));
    }
    return settings;
}

}  // namespace

ModbusSettings read_modbus_settings(const json::Field& field) {
    field.allow_keys({"host", "port", "device", "baud", "parity", "stop_bits", "unit_id", "timeout_s"});
    const bool is_serial =
        field.find("device") || field.find("baud") || field.find("parity") || field.find("stop_bits");
    if (is_serial && (field.find("host") || field.find("port"))) {
        field.refuse(
            "mixes Modbus TCP and RTU; give either a host and a port, or a device and its line settings");
    }
    ModbusSettings settings =
        is_serial ? ModbusSettings{.timeout = serial_timeout, .serial = read_serial_line(field)}
                  : read_host(field);
    if (const auto unit_id = field.find("unit_id")) {
        settings.unit_id = read_unit_id(*unit_id, is_serial);
    }
    settings.timeout = Seconds{field.number_or("timeout_s", settings.timeout.si(), 0.01, 2)};
    return settings;
}

std::uint8_t read_unit_id(const json::Field& field, bool is_serial) {
    const auto id = static_cast<std::uint8_t>(field.integer(0, UINT8_MAX));
    if (is_serial && (id == 0 || id > 247)) {
        field.refuse("is no module's on a serial line; use 1 to 247");
    }
    if (id > 247 && id != UINT8_MAX) {
        field.refuse("is reserved by Modbus; use 0 to 247, or 255");
    }
    return id;
}

json::Value to_json(const ModbusSettings& settings) {
    json::Value value = json::Value::object();
    if (const std::optional<SerialLine>& line = settings.serial) {
        value.set("device", line->device.string())
            .set("baud", line->baud)
            .set("parity", name_of(line->parity))
            .set("stop_bits", line->stop_bits);
    } else {
        value.set("host", settings.host).set("port", settings.port);
    }
    value.set("unit_id", settings.unit_id).set("timeout_s", settings.timeout.si());
    return value;
}

bool is_given(const ModbusSettings& settings) {
    return settings.serial || !settings.host.empty();
}

std::string describe(const ModbusSettings& settings) {
    const std::string place = settings.serial ? settings.serial->device.string()
                                              : fmt::format("{}:{}", settings.host, settings.port);
    return settings.serial || settings.unit_id != 1 ? fmt::format("{} unit {}", place, settings.unit_id)
                                                    : place;
}

}  // namespace railward::io
