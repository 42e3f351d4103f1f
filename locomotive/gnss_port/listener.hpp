#pragma once

#include <mutex>
#include <optional>
#include <thread>

#include "locomotive/gnss_port/address.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::gnss_port {

/// Reads a receiver from a thread of its own, which stamps each fix as it arrives. It opens the port again
/// whenever that fails, ends, or brings no sound sentence for `silence`.
class Listener {
public:
    explicit Listener(Address address, Seconds silence = 3_s);

    /// The newest fix, once. Never waits.
    std::optional<sensors::GnssFix> take();

private:
    void run(const std::stop_token& stop);
    void read_until_stopped(const Descriptor& port, const std::stop_token& stop);

    Address address_;
    Seconds silence_;
    std::string trouble_;
    std::mutex mutex_;
    std::optional<sensors::GnssFix> newest_;
    std::jthread thread_;
};

}  // namespace railward::gnss_port
