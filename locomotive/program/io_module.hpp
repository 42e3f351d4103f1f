#pragma once

#include <optional>
#include <string>

#include "common/io/modbus_client.hpp"
#include "locomotive/supervision/controls.hpp"

namespace railward::locomotive {

/// The locomotive's I/O module. It has no thread: only the cycle can keep the module's watchdog content.
class IoModule {
public:
    struct Reading {
        sensors::WheelCount wheel;
        supervision::CabContacts contacts;
    };

    /// After this long, a reading no longer shows that the watchdog has not dropped the EPV meanwhile.
    static constexpr Seconds reading_lasts = 0.4_s;

    explicit IoModule(const io::ModbusSettings& settings);
    IoModule(const IoModule&) = delete;
    IoModule& operator=(const IoModule&) = delete;
    /// Drops every coil, without waiting for the watchdog.
    ~IoModule();

    /// Nothing unless the module gave all of it.
    std::optional<Reading> read();

    /// Holds the EPV only on the strength of a recent reading. Otherwise a unit that wakes from a freeze
    /// would close the circuit again before it had seen it open, and the brake would not latch.
    void write(const supervision::Coils& coils);

private:
    void report_fault();

    io::ModbusClient client_;
    std::string place_;
    std::optional<Instant> last_read_;
    bool faulty_ = false;
};

}  // namespace railward::locomotive
