#pragma once

#include <vector>

#include "common/calendar/timestamp.hpp"
#include "locomotive/sensors/readings.hpp"
#include "tools/simulator/listener/listener.hpp"

namespace railward::simulator {

/// The TCP port of a GNSS receiver, on loopback. It never waits: a client that falls behind is dropped.
class NmeaServer {
public:
    explicit NmeaServer(Date today) : date_(today) {}

    std::uint16_t port() const { return listener_.port(); }
    void send(const sensors::GnssFix& fix);

private:
    Listener listener_;
    std::vector<Descriptor> clients_;
    Date date_;
    Seconds time_of_day_;
};

}  // namespace railward::simulator
