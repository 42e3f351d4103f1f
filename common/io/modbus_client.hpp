#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/units/instant.hpp"

namespace railward::io {

enum class Parity : std::uint8_t { even, odd, none };
constexpr auto names_of(Parity /*tag*/) {
    return names("even", "odd", "none");
}

/// An RS-485 line for Modbus RTU, with eight data bits.
struct SerialLine {
    std::filesystem::path device;
    int baud = 19200;
    Parity parity = Parity::even;
    int stop_bits = 1;

    bool operator==(const SerialLine&) const = default;
};

struct ModbusSettings {
    std::string host;
    std::uint16_t port = 502;
    std::uint8_t unit_id = 1;
    Seconds timeout = 0.25_s;            ///< for connecting, and for each reply
    std::optional<SerialLine> serial{};  ///< in place of the host and port

    bool operator==(const ModbusSettings&) const = default;
};

/// `{"host": "10.0.0.5", "port": 502, "unit_id": 1, "timeout_s": 0.25}`, or for Modbus RTU
/// `{"device": "/dev/ttyUSB1", "baud": 19200, "parity": "even", "stop_bits": 1, "unit_id": 1}`. Only the host
/// or the device must be given.
ModbusSettings read_modbus_settings(const json::Field& field);
json::Value to_json(const ModbusSettings& settings);
/// Refuses an id that a module cannot have on a serial line, or over TCP.
std::uint8_t read_unit_id(const json::Field& field, bool is_serial);

/// Whether they name a module at all.
bool is_given(const ModbusSettings& settings);
/// Such as "10.0.0.5:502" or "/dev/ttyUSB1 unit 3".
std::string describe(const ModbusSettings& settings);

/// A Modbus TCP or RTU client for one thread. Each call blocks for the exchange, and connects first if need
/// be. After any failure it drops the connection, so that a late reply is never taken for a new one, and
/// fails at once for the next 0.1 s.
class ModbusClient {
public:
    explicit ModbusClient(ModbusSettings settings);
    ModbusClient(ModbusClient&& other) noexcept;
    ModbusClient& operator=(ModbusClient&& other) noexcept;
    ~ModbusClient();

    /// The calls that follow go to another module on the same serial line, or behind the same host.
    void turn_to(std::uint8_t unit_id) { settings_.unit_id = unit_id; }

    /// None when the values are unknown. Addresses count from 0.
    std::optional<std::vector<bool>> read_inputs(std::uint16_t first, std::size_t count);
    std::optional<std::vector<bool>> read_coils(std::uint16_t first, std::size_t count);
    std::optional<std::vector<std::uint16_t>> read_input_registers(std::uint16_t first, std::size_t count);
    std::optional<std::vector<std::uint16_t>> read_holding_registers(std::uint16_t first, std::size_t count);

    /// True once the module has confirmed it.
    bool write_coils(std::uint16_t first, const std::vector<bool>& values);

    /// Why the last call failed; empty if it did not.
    const std::string& fault() const { return fault_; }

private:
    class Connection;

    template <class Item, class Function>
    bool exchange(std::uint16_t first, std::vector<Item>& items, int block, Function function);

    ModbusSettings settings_;
    std::unique_ptr<Connection> connection_;
    Instant retry_at_;
    std::string fault_;
};

}  // namespace railward::io
