#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "common/base/descriptor.hpp"
#include "tools/simulator/rack/instruments.hpp"
#include "tools/simulator/rack/signaller.hpp"

namespace railward::simulator::station_a {

/// Sends datagrams to a port of this computer, as a sensor node does: whether or not anyone listens.
class NodeSocket {
public:
    explicit NodeSocket(std::uint16_t port);
    void send(std::string_view datagram) const;

private:
    Descriptor socket_;
};

/// Station A's rack and its signaller in real time, on a thread of their own. Any thread may call it.
class LiveRack {
public:
    /// Both are called on the rack's thread.
    struct Wiring {
        std::function<void(std::string_view datagram)> send;
        /// Every 10 ms, with the spare contacts by address and whatever the signaller has just done.
        std::function<void(const Rack& rack, const std::vector<bool>& contacts, const std::string& deed)>
            show;
    };

    /// Its nodes lose one datagram in twenty.
    LiveRack(const relays::Station& station, Wiring wiring, Random random);

    void attend(const std::function<void(Rack&, Signaller&)>& work);

private:
    void run(const std::stop_token& stop);

    std::mutex mutex_;
    Wiring wiring_;
    Rack rack_;
    Signaller signaller_;
    Instruments instruments_;
    std::jthread thread_;
};

}  // namespace railward::simulator::station_a
