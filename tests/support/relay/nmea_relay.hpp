#pragma once

#include <atomic>
#include <thread>

#include "tools/simulator/live/nmea_server.hpp"

namespace railward::test {

/// Passes on the fixes of a receiver at a loopback port, with their time set off. Any thread may call it.
class NmeaRelay {
public:
    explicit NmeaRelay(std::uint16_t receiver_port);

    std::uint16_t port() const { return server_.port(); }
    /// Of less than a day.
    void set_offset(Seconds offset) { offset_s_ = offset.si(); }

private:
    void run(const std::stop_token& stop);

    Descriptor receiver_;
    simulator::NmeaServer server_;
    std::atomic<double> offset_s_ = 0;
    std::jthread thread_;
};

}  // namespace railward::test
