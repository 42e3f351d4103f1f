#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/simulator/rack/instruments.hpp"
#include "tools/simulator/rack/signaller.hpp"
#include "trackside/relays/monitor.hpp"

namespace railward::test {

namespace a = simulator::station_a;

/// Station A's simulated rack and nodes before the monitor, in simulated time. A copy runs on by itself.
class StationBench {
public:
    struct Raised {
        Instant at;
        records::Alarm alarm;
    };

    /// It has stood at rest for `warm_up`.
    explicit StationBench(std::uint64_t seed = 1, Seconds warm_up = 3_s,
                          std::shared_ptr<const relays::Station> its_station = a::example_station(),
                          double loss = 0.05);

    void step();
    void run_for(Seconds time);
    /// Until the signaller has done all that he was asked.
    void finish();
    void work(a::Route route, a::Ending ending);
    /// A new monitor, with the old one's memory.
    void restart();

    /// Such as "1KS stuck_down", for each alarm that was raised.
    std::vector<std::string> raised() const;
    /// Those that have not been cleared since.
    std::vector<std::string> open() const;

    std::shared_ptr<const relays::Station> station;
    Instant now = Instant{} + 1000_s;
    std::int64_t utc_at_zero_ms = 1'800'000'000'000;
    simulator::Random random;
    a::Rack rack;
    a::Signaller signaller;
    a::Instruments instruments;
    relays::Monitor monitor;
    bool are_contacts_read = true;
    bool is_network_up = true;
    std::vector<Raised> alarms;
    relays::Findings findings;  ///< the events so far
};

struct Soak {
    std::size_t operations = 0;
    std::size_t signals_cleared = 0;
    std::size_t fumbles = 0;  ///< on top of the operations
    Seconds simulated;
    std::vector<std::string> alarms;
};

/// Works random routes on a healthy rack. One operation is a route set, and then used, cancelled or released.
Soak work_healthy_routes(std::size_t operations, std::uint64_t seed);

enum class Failure : std::uint8_t {
    sticks,  ///< it makes no further move once it is in that state
    jumps,   ///< it goes there at a moment when it should not, and stays
};

struct FaultTrial {
    std::string name;
    std::string wanted;  ///< the relay
    std::vector<std::string> alarms;
    bool has_right_state = false;
    Seconds past_window;  ///< from when the rack wanted it to move, less its window, to the first alarm
};

/// Makes each relay that the operation moves fail, up and down, each on a fresh rack.
std::vector<FaultTrial> fail_each_relay(a::Route route, a::Ending ending, Failure failure,
                                        std::uint64_t seed);

}  // namespace railward::test
