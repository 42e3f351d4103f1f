#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "common/units/instant.hpp"
#include "gateway/routing/router.hpp"
#include "tools/simulator/random/random.hpp"

namespace railward::simulator {

/// The quality of each hop between a unit and the gateway.
struct RadioPlan {
    Seconds delay = 0.05_s;
    Seconds jitter = 0.02_s;  ///< up to so much more
    double loss = 0;          ///< the share of messages that never arrive
};

/// The gateway's real routing, and the air between it and the units.
class Radio {
public:
    using Station = gateway::ConnectionId;

    /// Nothing is lost before `lossy_from`.
    Radio(const RadioPlan& plan, Instant lossy_from, Random random)
        : plan_(plan), lossy_from_(lossy_from), random_(random) {}

    Station join(std::string unit);
    /// Whatever is in the air to or from a station is lost with its connection.
    void set_connected(Station station, bool connected);
    bool is_connected(Station station) const { return ends_[slot(station)].connected; }

    void send(Instant now, Station from, Bytes message);
    /// Lets the gateway forward what has reached it by `now`.
    void advance_to(Instant now);
    /// The oldest message that has reached `station`; null if there is none.
    std::shared_ptr<const Bytes> receive(Instant now, Station station);

private:
    struct InFlight {
        Instant arrives;
        std::shared_ptr<const Bytes> bytes;
    };
    struct End {
        std::string unit;
        bool connected = false;
        std::deque<InFlight> to_gateway{};
        std::deque<InFlight> from_gateway{};
    };

    void launch(Instant at, std::shared_ptr<const Bytes> bytes, std::deque<InFlight>& hop);

    RadioPlan plan_;
    Instant lossy_from_;
    Random random_;
    gateway::Router router_;
    std::vector<End> ends_;
};

}  // namespace railward::simulator
