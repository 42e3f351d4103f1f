#include "tools/simulator/rack/instruments.hpp"

#include <algorithm>
#include <charconv>

#include "tools/simulator/coil/coil_field.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> station_a_files();
}

namespace railward::simulator::station_a {
namespace {

constexpr Metres node_height = 0.04_m;
/// Over the end of a coil, where the field stands upright.
constexpr Metres z_node_offset = 0.048_m;
constexpr Metres placing_error = 0.003_m;
constexpr Metres relay_pitch = 0.18_m;
constexpr double strongest_background = 60;
constexpr Seconds field_time_constant = 0.008_s;
constexpr Seconds longest_bounce = 0.02_s;
constexpr Seconds slowest_stream = 0.05_s;
constexpr Seconds repeat_period = 0.05_s;

/// Drawing each deviate afresh would take longer than all the rest of a simulation.
double noise(Random& random) {
    static const std::vector<double> deviates = [] {
        Random source{1};
        std::vector<double> drawn(std::size_t{1} << 14U);
        std::ranges::generate(drawn, [&] { return source.normal() * Instruments::noise_microtesla; });
        return drawn;
    }();
    return deviates[random.bits() & (deviates.size() - 1)];
}

/// The share of its full field that a relay has.
double excitation(const Rack& rack, Relay relay, Instant now) {
    const double time_constants = (now - rack.moved_at(relay)) / field_time_constant;
    const double still_to_go = time_constants > 10 ? 0 : std::exp(-time_constants);
    return rack[relay] ? 1 - still_to_go : still_to_go;
}

char* write_hundredths(char* to, double value) {
    const long hundredths = std::lround(std::abs(value) * 100);
    if (value < 0) {
        *to++ = '-';
    }
    to = std::to_chars(to, to + 8, hundredths / 100).ptr;
    *to++ = '.';
    *to++ = static_cast<char>('0' + hundredths / 10 % 10);
    *to++ = static_cast<char>('0' + hundredths % 10);
    return to;
}

json::Field example_json(std::size_t index) {
    return json::Field::parse(example_files()[index].content, std::string{example_files()[index].name});
}

}  // namespace

std::span<const EmbeddedFile> example_files() {
    return embedded::station_a_files();
}

std::shared_ptr<const relays::Station> example_station() {
    const EmbeddedFile& logic = example_files()[1];
    return relays::read_station(example_json(0),
                                ladder::parse_logic(std::string{logic.content}, std::string{logic.name}));
}

relays::Calibration example_bands() {
    return relays::read_calibration(example_json(2));
}

Instruments::Instruments(const relays::Station& station, Instant now, Random random, double loss)
    : random_(random), loss_(loss) {
    std::vector<Relay> shelf;
    for (relays::SensedIndex index = 0; index < station.sensed.size(); ++index) {
        const relays::Sensed& sensed = station.sensed[index];
        const Relay relay = from_name<Relay>(station.name(index)).value();
        if (sensed.contact) {
            wires_.push_back({relay, *sensed.contact, sensed.is_back_contact});
            contacts_.resize(std::max(contacts_.size(), std::size_t{*sensed.contact} + 1));
        } else {
            shelf.push_back(relay);
            nodes_.push_back({.prefix = sensed.node + ":",
                              .period = sensed.period,
                              .next = now + random_.between(0_s, std::min(sensed.period, 1_s))});
        }
    }
    fit_nodes(shelf);
}

void Instruments::fit_nodes(const std::vector<Relay>& shelf) {
    Random fitter{2};
    const auto fed = [](std::size_t i) { return i % 5 == 2 ? FedCoils::second : FedCoils::both; };
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
        Node& node = nodes_[i];
        node.first_axis = i % 4 == 3 ? relays::z_axis : 0;
        const auto error = [&] { return fitter.between(-placing_error, placing_error); };
        const Spot spot{error() + (node.first_axis == 0 ? 0_m : z_node_offset), error(), node_height};
        for (const std::size_t source : {i, i - 1, i + 1}) {
            if (source < shelf.size()) {
                const Metres beside = relay_pitch * (static_cast<double>(i) - static_cast<double>(source));
                const FluxDensity field = coil_field({}, fed(source), {spot.x, spot.y + beside, spot.z});
                node.sources.push_back({shelf[source], {field.x, field.y, field.z}});
            }
        }
        std::ranges::generate(node.background,
                              [&] { return fitter.between(-strongest_background, strongest_background); });
    }
}

void Instruments::measure(Node& node, Instant now, const Rack& rack) {
    node.reading = node.background;
    for (const Source& source : node.sources) {
        const double reach = node.trouble == Trouble::knocked_off ? 0 : excitation(rack, source.relay, now);
        for (std::size_t axis = node.first_axis; axis < node.reading.size(); ++axis) {
            node.reading[axis] += source.flux[axis] * reach;
        }
    }
    for (std::size_t axis = node.first_axis; axis < node.reading.size(); ++axis) {
        // On the floor it lies another way up, beside the rack's steel.
        node.reading[axis] += noise(random_) - (node.trouble == Trouble::knocked_off ? 1000 : 0);
    }
}

void Instruments::sample(Instant now, const Rack& rack, const Send& send) {
    for (Node& node : nodes_) {
        const Instant moved_at = rack.moved_at(node.sources.front().relay);
        if (node.period > slowest_stream && moved_at > node.told_move) {
            node.told_move = moved_at;
            node.next = moved_at + repeat_period;
            node.repeats_due = 3;
        }
        if (node.next > now) {
            continue;
        }
        node.repeats_due = std::max(0, node.repeats_due - 1);
        node.next = std::max(node.next + (node.repeats_due > 0 ? repeat_period : node.period), now);
        if (node.trouble != Trouble::frozen) {
            measure(node, now, rack);
        }
        if (node.trouble == Trouble::silent || random_.chance(loss_)) {
            continue;
        }
        std::array<char, 80> text{};
        char* end = std::ranges::copy(node.prefix, text.data()).out;
        for (std::size_t axis = node.first_axis; axis < node.reading.size(); ++axis) {
            end = write_hundredths(end, node.reading[axis]);
            *end++ = ',';
        }
        send(now, {text.data(), end - 1});
    }
}

const std::vector<bool>& Instruments::contacts(Instant now, const Rack& rack) {
    for (const Wire& wire : wires_) {
        const bool bounces = now - rack.moved_at(wire.relay) < longest_bounce;
        contacts_[wire.address] = bounces ? random_.chance(0.5) : rack[wire.relay] != wire.is_back;
    }
    return contacts_;
}

void Instruments::afflict(Relay relay, Trouble trouble) {
    for (Node& node : nodes_) {
        if (node.sources.front().relay == relay) {
            node.trouble = trouble;
        }
    }
}

}  // namespace railward::simulator::station_a
