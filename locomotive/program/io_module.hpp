#pragma once

#include <optional>
#include <string>

#include "locomotive/wiring/reader.hpp"

namespace railward::locomotive {

/// The locomotive's I/O module. It has no thread: only the cycle can keep the module's watchdog content.
class IoModule {
public:
    using Reading = wiring::Reader::Reading;

    /// After this long, a reading no longer shows that the watchdog has not dropped the EPV meanwhile.
    static constexpr Seconds reading_lasts = 0.4_s;

    /// `timing_error` is how far the time of a wheel count may be out.
    IoModule(const io::ModbusSettings& settings, Seconds timing_error, const wiring::Map& map = {});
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
    void write_runs(const std::vector<wiring::CoilRun>& runs);
    void report_fault();
    void report_contacts(const std::vector<std::string_view>& disagreeing);
    void report_timing(bool in_time);

    io::ModbusClient client_;
    wiring::Map map_;
    wiring::Reader reader_;
    std::string place_;
    bool epv_energised_ = false;
    std::vector<std::string_view> disagreeing_;
    int late_counts_ = 0;
    std::optional<Instant> last_read_;
    bool faulty_ = false;
};

}  // namespace railward::locomotive
