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
        std::optional<sensors::WheelCount> wheel;  ///< absent if its time is not known well enough
        supervision::CabContacts contacts;
    };

    /// After this long, a reading no longer shows that the watchdog has not dropped the EPV meanwhile.
    static constexpr Seconds reading_lasts = 0.4_s;

    /// `timing_error` is how far the time of a wheel count may be out.
    IoModule(const io::ModbusSettings& settings, Seconds timing_error);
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
    void report_timing(bool in_time);

    io::ModbusClient client_;
    std::string place_;
    Seconds timing_error_;
    int late_counts_ = 0;
    std::optional<Instant> last_read_;
    bool faulty_ = false;
};

}  // namespace railward::locomotive
