#include "common/io/modbus_client.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <modbus.h>
#include <sys/file.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cerrno>
#include <thread>

#include "common/base/clock.hpp"
#include "common/base/descriptor.hpp"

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

modbus_t* new_context(const ModbusSettings& settings) {
    if (!settings.serial) {
        return modbus_new_tcp_pi(settings.host.c_str(), std::to_string(settings.port).c_str());
    }
    constexpr std::array parity_letters{'E', 'O', 'N'};
    const SerialLine& line = *settings.serial;
    return modbus_new_rtu(line.device.c_str(), line.baud,
                          parity_letters.at(static_cast<std::size_t>(line.parity)), 8, line.stop_bits);
}

/// The silence that parts two RTU frames, which libmodbus does not keep: 3.5 characters of 11 bits, and no
/// less than at 19,200 baud.
std::chrono::duration<double> frame_gap(const SerialLine& line) {
    return std::chrono::duration<double>{3.5 * 11 / std::min(line.baud, 19'200)};
}

}  // namespace

/// Its functions return false, or -1, with the cause in `errno`.
class ModbusClient::Connection {
public:
    explicit Connection(const ModbusSettings& settings)
        : serial_(settings.serial), context_(new_context(settings)) {}
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() {
        modbus_close(context_);
        modbus_free(context_);
    }

    bool open(Seconds timeout) {
        const auto microseconds = static_cast<std::uint32_t>(timeout.si() * 1e6);
        // Without a time-out for each byte, the one for the response covers the whole reply.
        return context_ != nullptr && (!serial_ || claim_line()) &&
               modbus_set_response_timeout(context_, microseconds / 1'000'000, microseconds % 1'000'000) ==
                   0 &&
               modbus_set_byte_timeout(context_, 0, 0) == 0 && modbus_connect(context_) == 0;
    }

    bool turn_to(std::uint8_t unit_id) {
        if (modbus_set_slave(context_, unit_id) != 0) {
            return false;
        }
        in_step_[unit_id] = !serial_ || in_step_[unit_id] || get_in_step();
        return in_step_[unit_id];
    }

    /// Noise spoils a frame now and then, which must not put signals to Stop.
    template <class Function, class Item>
    int ask(Function function, int first, int count, Item* items) {
        const int given = ask_once(function, first, count, items);
        return given < 0 && errno == EMBBADCRC && get_in_step() ? ask_once(function, first, count, items)
                                                                : given;
    }

private:
    template <class Function, class Item>
    int ask_once(Function function, int first, int count, Item* items) {
        if (serial_) {
            std::this_thread::sleep_for(frame_gap(*serial_));
            modbus_flush(context_);
        }
        return function(context_, first, count, items);
    }

    /// Two masters on one line would take each other's replies.
    bool claim_line() {
        claim_ = Descriptor{::open(serial_->device.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
        if (claim_.is_open() && flock(claim_.number(), LOCK_EX | LOCK_NB) == 0) {
            return true;
        }
        errno = errno == EWOULDBLOCK ? EBUSY : errno;
        return false;
    }

    /// An RTU reply does not say which request it answers, and closing the port does not stop one that is
    /// late. So a module is first asked for a coil, which no unit otherwise reads. Once it has answered or
    /// refused that, it owes no older reply.
    bool get_in_step() {
        std::uint8_t coil = 0;
        return ask_once(modbus_read_bits, 0, 1, &coil) == 1 || errno == EMBXILFUN || errno == EMBXILADD ||
               errno == EMBXILVAL;
    }

    std::optional<SerialLine> serial_;
    Descriptor claim_;
    std::bitset<UINT8_MAX + 1> in_step_;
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
    const auto ask = [&](int from, int count, Item* part) {
        return connection_->ask(function, from, count, part);
    };
    if ((!is_new || connection_->open(settings_.timeout)) && connection_->turn_to(settings_.unit_id) &&
        in_blocks(first, items, block, ask)) {
        fault_.clear();
        return true;
    }
    const char* const cause = modbus_strerror(errno == EINPROGRESS ? ETIMEDOUT : errno);
    fault_ = fmt::format("I/O module {}: {}", describe(settings_), cause);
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

std::optional<std::vector<std::uint16_t>> ModbusClient::read_holding_registers(std::uint16_t first,
                                                                               std::size_t count) {
    std::vector<std::uint16_t> registers(count);
    if (!exchange(first, registers, MODBUS_MAX_READ_REGISTERS, modbus_read_registers)) {
        return std::nullopt;
    }
    return registers;
}

bool ModbusClient::write_coils(std::uint16_t first, const std::vector<bool>& values) {
    std::vector<std::uint8_t> bits(values.begin(), values.end());
    return exchange(first, bits, MODBUS_MAX_WRITE_BITS, modbus_write_bits);
}

}  // namespace railward::io
