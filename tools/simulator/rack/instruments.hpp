#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/base/embedded.hpp"
#include "tools/simulator/rack/rack.hpp"
#include "trackside/relays/bands.hpp"
#include "trackside/relays/station.hpp"

namespace railward::simulator::station_a {

/// station.json, station-a.st, bands.json and line.json of examples/station-a, as built in.
std::span<const EmbeddedFile> example_files();
std::shared_ptr<const relays::Station> example_station();
relays::Calibration example_bands();

/// The sensor nodes and the spare contacts that a station file puts on the rack.
///
/// A node reads the field of its relay's coils and of the relays on either side, on top of the earth's field
/// and with noise. Every fourth gives z alone. Where each one sits is the same for every seed.
class Instruments {
public:
    using Send = std::function<void(Instant at, std::string_view datagram)>;

    static constexpr double noise_microtesla = 1.5;

    /// A node whose period is over 50 ms also sends on each change, three times.
    Instruments(const relays::Station& station, Instant now, Random random, double loss);

    /// Sends all that has fallen due, in the order of the nodes. Call it after each step of the rack.
    void sample(Instant now, const Rack& rack, const Send& send);
    /// By address. They bounce for up to 20 ms.
    const std::vector<bool>& contacts(Instant now, const Rack& rack);

    enum class Trouble : std::uint8_t { none, silent, frozen, knocked_off };
    void afflict(Relay relay, Trouble trouble);

private:
    struct Source {
        Relay relay{};
        relays::Flux flux{};  ///< at the node, while the relay is up
    };
    struct Node {
        std::string prefix;           ///< "ID:"
        std::vector<Source> sources;  ///< its own relay first
        relays::Flux background{};
        std::size_t first_axis = 0;
        Seconds period;
        Instant next;
        Instant told_move;
        int repeats_due = 0;
        Trouble trouble = Trouble::none;
        relays::Flux reading{};
    };
    struct Wire {
        Relay relay{};
        std::uint16_t address = 0;
        bool is_back = false;
    };

    void fit_nodes(const std::vector<Relay>& shelf);
    void measure(Node& node, Instant now, const Rack& rack);

    Random random_;
    double loss_;
    std::vector<Node> nodes_;
    std::vector<Wire> wires_;
    std::vector<bool> contacts_;
};

}  // namespace railward::simulator::station_a
