#include "common/io/modbus_client.hpp"

#include <fmt/core.h>
#include <modbus.h>

#include <algorithm>
#include <cerrno>
#include <functional>

#include "common/base/clock.hpp"

namespace railward::io {
namespace {

constexpr Seconds reconnection_pause = 0.1_s;

/// Makes as many requests as Modbus needs for so many values.
template <class Item, class Request>
bool in_blocks(int first, std::vector<Item>& items, int block, Request request) {
    const auto count = static_cast<int>(items.size());
    for (int done = 0; done < count; done += block) {
        const int size = std::min(block, count - done);
        if (request(first + done, size, items.data() + done) != size) {
            return false;
        }
    }
    return true;
}

}  // namespace

class ModbusClient::Connection {
public:
    explicit Connection(const ModbusSettings& settings)
        : context_(modbus_new_tcp_pi(settings.host.c_str(), std::to_string(settings.port).c_str())) {}
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() {
        modbus_close(context_);
        modbus_free(context_);
    }

    bool open(const ModbusSettings& settings) {
        const auto microseconds = static_cast<std::uint32_t>(settings.timeout.si() * 1e6);
        // Without a time-out for each byte, the one for the response covers the whole reply.
        return context_ != nullptr && modbus_set_slave(context_, settings.unit_id) == 0 &&
               modbus_set_response_timeout(context_, microseconds / 1'000'000, microseconds % 1'000'000) ==
                   0 &&
               modbus_set_byte_timeout(context_, 0, 0) == 0 && modbus_connect(context_) == 0;
    }

    modbus_t* context() const { return context_; }

private:
    modbus_t* context_;
};

ModbusClient::ModbusClient(ModbusSettings settings) : settings_(std::move(settings)) {}
ModbusClient::ModbusClient(ModbusClient&&) noexcept = default;
ModbusClient& ModbusClient::operator=(ModbusClient&&) noexcept = default;
ModbusClient::~ModbusClient() = default;

template <class Item, class Function>
bool ModbusClient::exchange(std::uint16_t first, std::vector<Item>& items, int block, Function function) {
    const bool is_new = !connection_;
    if (is_new) {
        if (steady_now() < retry_at_) {
            return false;
        }
        connection_ = std::make_unique<Connection>(settings_);
    }
    if ((!is_new || connection_->open(settings_)) &&
        in_blocks(first, items, block, std::bind_front(function, connection_->context()))) {
        fault_.clear();
        return true;
    }
    const char* const cause = modbus_strerror(errno == EINPROGRESS ? ETIMEDOUT : errno);
    fault_ = fmt::format("I/O module {}:{}: {}", settings_.host, settings_.port, cause);
    connection_.reset();
    retry_at_ = steady_now() + reconnection_pause;
    return false;
}

std::optional<std::vector<bool>> ModbusClient::read_inputs(std::uint16_t first, std::size_t count) {
    std::vector<std::uint8_t> bits(count);
    if (!exchange(first, bits, MODBUS_MAX_READ_BITS, modbus_read_input_bits)) {
        return std::nullopt;
    }
    return std::vector<bool>(bits.begin(), bits.end());
}

std::optional<std::vector<bool>> ModbusClient::read_coils(std::uint16_t first, std::size_t count) {
    std::vector<std::uint8_t> bits(count);
    if (!exchange(first, bits, MODBUS_MAX_READ_BITS, modbus_read_bits)) {
        return std::nullopt;
    }
    return std::vector<bool>(bits.begin(), bits.end());
}

std::optional<std::vector<std::uint16_t>> ModbusClient::read_input_registers(std::uint16_t first,
                                                                             std::size_t count) {
    std::vector<std::uint16_t> registers(count);
    if (!exchange(first, registers, MODBUS_MAX_READ_REGISTERS, modbus_read_input_registers)) {
        return std::nullopt;
    }
    return registers;
}

bool ModbusClient::write_coils(std::uint16_t first, const std::vector<bool>& values) {
    std::vector<std::uint8_t> bits(values.begin(), values.end());
    return exchange(first, bits, MODBUS_MAX_WRITE_BITS, modbus_write_bits);
}

ModbusSettings read_modbus_settings(const json::Field& field) {
    field.allow_keys({"host", "port", "unit_id", "timeout_s"});
    ModbusSettings settings{field["host"].text()};
    if (settings.host.empty() || settings.host.size() > 253) {
        field["host"].refuse("must be the I/O module's address or host name");
    }
    if (const auto port = field.find("port")) {
        settings.port = static_cast<std::uint16_t>(port->integer(1, UINT16_MAX));
    }
    if (const auto unit_id = field.find("unit_id")) {
        settings.unit_id = static_cast<std::uint8_t>(unit_id->integer(0, UINT8_MAX));
        if (settings.unit_id > 247 && settings.unit_id != MODBUS_TCP_SLAVE) {
            unit_id->refuse("is reserved by Modbus; use 0 to 247, or 255");
        }
    }
    settings.timeout = Seconds{field.number_or("timeout_s", settings.timeout.si(), 0.01, 2)};
    return settings;
}

json::Value to_json(const ModbusSettings& settings) {
    return json::Value::object()
        .set("host", settings.host)
        .set("port", settings.port)
        .set("unit_id", settings.unit_id)
        .set("timeout_s", settings.timeout.si());
}

}  // namespace railward::io
