#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "trackside/relays/bands.hpp"
#include "trackside/relays/findings.hpp"
#include "trackside/relays/station.hpp"

namespace railward::relays {

/// UDP loses messages unnoticed. MQTT at QoS 1 delivers them all, for as long as its connection lasts.
enum class Delivery : std::uint8_t { lossy, assured };

/// What a sensor says of its relay.
struct Sighting {
    RelayState state = RelayState::unknown;
    Instant since;       ///< the first reading of this state
    Instant heard_at;    ///< the last reading that bore it out
    Instant wavered_at;  ///< the last reading that did not
    /// Goes up whenever the relay may have moved unseen, or been seen late.
    std::uint32_t lapses = 0;
    bool is_lossless = false;
};

struct Traffic {
    std::uint64_t readings = 0;
    std::uint64_t outside_bands = 0;  ///< of those; a relay that moves gives a few
    std::uint64_t malformed = 0;
    std::uint64_t unknown_node = 0;
};

/// Turns readings and spare contacts into the states of relays, and raises the alarms for sensors.
class Sensors {
public:
    /// Refuses a node that has no bands.
    Sensors(std::shared_ptr<const Station> station, const Calibration& calibration, Instant now);

    void hear(Instant at, std::string_view datagram, Delivery delivery);
    /// Messages whose delivery was assured may have been lost after all.
    void connection_lost();
    /// The I/O module's inputs by address. Empty when they could not be read.
    void read(Instant at, const std::vector<bool>& contacts);
    void step(Instant now, Findings& findings);

    const Sighting& operator[](SensedIndex index) const { return sensors_[index].sighting; }
    const Traffic& traffic() const { return traffic_; }

private:
    enum class Fault : std::uint8_t { none, silent, out_of_band, frozen };

    /// A run of lapses in a stream. Each puts off the judging of relays, so a long run must not pass in
    /// silence.
    struct Gaps {
        unsigned count = 0;
        Instant first_at;
        Instant last_at;

        void add(Instant at);
        bool are_recurring(Instant now) const;
        bool are_persistent(Instant now) const;
    };

    struct Sensor {
        Sighting sighting;
        NodeBands calibration;
        std::size_t band = 0;  ///< that it is in, unless its state is unknown
        unsigned readings_to_change = 1;
        Seconds patience;

        RelayState candidate = RelayState::unknown;
        unsigned candidate_readings = 0;
        Instant candidate_since;

        Reading last;
        Instant last_at;
        unsigned repeats = 0;
        std::optional<Instant> outside_since;
        Fault fault = Fault::none;
        Instant faulty_at;
        Gaps gaps{};
    };

    void classify(Sensor& sensor, Instant at, const Reading& reading);
    static void offer(Sensor& sensor, Instant at, RelayState state);
    static Fault diagnose(const Sensor& sensor, Instant now);
    bool are_most_nodes(std::size_t count) const;
    void report_nodes(Instant now, Findings& findings);
    /// `quiet` and `patchy` count such nodes in the whole station.
    void report_node(Instant now, SensedIndex index, std::size_t quiet, std::size_t patchy,
                     Findings& findings);
    void report_module(Instant now, Findings& findings);
    records::Alarm alarm_for(SensedIndex index) const;

    std::shared_ptr<const Station> station_;
    std::vector<Sensor> sensors_;
    std::unordered_map<std::string_view, SensedIndex> nodes_;  ///< the station holds the text
    std::vector<SensedIndex> contacts_;
    std::vector<AlarmLamp> lamps_;
    AlarmLamp network_lamp_;
    AlarmLamp patchy_network_lamp_;
    AlarmLamp module_lamp_;
    Instant next_report_;
    Traffic traffic_;
};

}  // namespace railward::relays
