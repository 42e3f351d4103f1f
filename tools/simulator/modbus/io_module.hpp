#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "common/io/modbus_client.hpp"

namespace railward::simulator {

/// A field I/O module: a Modbus TCP server on loopback, in a thread of its own. Any thread may call it.
class IoModule {
public:
    /// Of discrete inputs, of coils and of input registers, each.
    static constexpr std::size_t addresses = 65536;
    /// All coils drop when none has been written for this long.
    static constexpr Seconds watchdog_time = 0.5_s;

    /// Port 0 takes a free one.
    explicit IoModule(std::uint16_t port = 0);
    IoModule(const IoModule&) = delete;
    IoModule& operator=(const IoModule&) = delete;
    ~IoModule();

    /// How a client reaches it.
    io::ModbusSettings settings() const;

    /// A client sees all the values of one call, or none of them.
    void set_inputs(std::uint16_t first, const std::vector<bool>& values);
    void set_input_registers(std::uint16_t first, const std::vector<std::uint16_t>& values);

    bool coil(std::uint16_t address) const;
    bool has_been_written() const;

    /// For inputs that change all the time. `refresh` runs on the module's thread, and may set them. Once
    /// this returns, the one given before is no longer running.
    void before_each_reply(std::function<void()> refresh);

    /// Makes it a slow module, which waits so long before each reply.
    void delay_replies(Seconds delay);

private:
    class Server;
    std::unique_ptr<Server> server_;
};

}  // namespace railward::simulator
