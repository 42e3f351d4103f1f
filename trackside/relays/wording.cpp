#include "trackside/relays/wording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/json/value.hpp"

namespace railward::relays::wording {
namespace {

using records::Equipment;
using records::Severity;

constexpr std::size_t most_listed = 12;

std::string duration(Seconds time) {
    return time < 1_s ? fmt::format("{:.0f} ms", time.si() * 1000) : fmt::format("{:.1f} s", time.si());
}

/// "1KS (proves the route)"
std::string introduced(const Station& station, SensedIndex index) {
    const records::StationVariable& variable = station.description.variables[station.sensed[index].variable];
    return variable.purpose.empty() ? variable.name : fmt::format("{} ({})", variable.name, variable.purpose);
}

template <class Item, class Words>
std::string listed(const std::vector<Item>& items, const Words& words) {
    std::string text;
    for (std::size_t i = 0; i < std::min(items.size(), most_listed); ++i) {
        text += (i == 0 ? "" : ", ") + words(items[i]);
    }
    return items.size() > most_listed ? fmt::format("{} and {} more", text, items.size() - most_listed)
                                      : text;
}

/// Ends where the relay itself is to be named.
std::string check_contacts(const Station& station, const std::vector<Suspect>& suspects) {
    if (suspects.empty()) {
        return "Check";
    }
    const bool made = suspects.front().should_be_made;
    const std::string contacts = listed(suspects, [&](const Suspect& suspect) {
        const records::StationVariable& owner = station.description.variables[suspect.contact.variable];
        std::string name = owner.role == VariableRole::button
                               ? fmt::format("button {}", owner.name)
                               : fmt::format("{} {}", owner.name, suspect.contact.is_back ? "back" : "front");
        return suspect.should_be_made == made ? name : name + (made ? " (open)" : " (made)");
    });
    return suspects.size() == 1
               ? fmt::format("Check that this contact is {}: {}. Then check", made ? "made" : "open",
                             contacts)
               : fmt::format("Check that these contacts are {}, in this order: {}. Then check",
                             made ? "made" : "open", contacts);
}

json::Value detail_of(const Station& station) {
    return json::Value::object().set("station", station.description.name);
}

json::Value detail_of(const Station& station, SensedIndex relay, const std::vector<Suspect>& suspects) {
    json::Value list = json::Value::list();
    for (std::size_t i = 0; i < std::min(suspects.size(), 4 * most_listed); ++i) {
        list.add(json::Value::object()
                     .set("variable", station.description.variables[suspects[i].contact.variable].name)
                     .set("closed", suspects[i].contact.is_back));
    }
    return detail_of(station).set("rung", station.name(relay)).set("suspects", std::move(list));
}

Alarm warning(Equipment equipment, std::string subject, std::string fault, std::string sentence,
              const json::Value& detail) {
    return {equipment,         std::move(subject),  std::move(fault), true,
            Severity::warning, std::move(sentence), detail.compact()};
}

Alarm node_alarm(const Station& station, SensedIndex index, std::string fault, std::string_view symptom,
                 std::string_view remedy) {
    const Sensed& sensed = station.sensed[index];
    const std::string unwatched =
        sensed.behind.empty()
            ? ""
            : fmt::format(" Not checked meanwhile: {}.",
                          listed(sensed.behind, [&](SensedIndex relay) { return station.name(relay); }));
    return warning(Equipment::sensor, station.name(index), std::move(fault),
                   fmt::format("Sensor node {} on {} {}, so the relay's state is unknown. {}{}", sensed.node,
                               station.name(index), symptom, remedy, unwatched),
                   detail_of(station).set("node", sensed.node));
}

std::string spelled(const Reading& reading) {
    const auto& [x, y, z] = reading.flux;
    return reading.first_axis == z_axis ? fmt::format("{:g}", z) : fmt::format("{:g}, {:g}, {:g}", x, y, z);
}

std::string what_happened(const Sensed& relay, const Difference& difference) {
    const bool up = difference.should_be_up;
    if (difference.kind == Difference::Kind::stuck) {
        return fmt::format("should have {} within {}, but it stayed {}", up ? "picked up" : "dropped",
                           duration(relay.window(up)), up ? "down" : "up");
    }
    return fmt::format("should have stayed {}, but it {}{}", up ? "up" : "down", up ? "dropped" : "picked up",
                       difference.kind == Difference::Kind::moved_briefly ? " for a moment" : "");
}

}  // namespace

Alarm wrong_relay(const Station& station, const Difference& difference) {
    const bool up = difference.should_be_up;
    const std::string_view stuck = up ? "stuck_down" : "stuck_up";
    const std::string_view moved = up ? "dropped" : "picked_up";
    const std::string& name = station.name(difference.relay);
    return {Equipment::relay,
            name,
            std::string{difference.kind == Difference::Kind::stuck ? stuck : moved},
            true,
            Severity::critical,
            fmt::format("{} {}. {} {} itself{}.", introduced(station, difference.relay),
                        what_happened(station.sensed[difference.relay], difference),
                        check_contacts(station, difference.suspects), name,
                        up ? ": its supply, plug and coil" : ", and its wiring for a false feed"),
            detail_of(station, difference.relay, difference.suspects)
                .set("at_ms", difference.at_ms)
                .set("expected", up ? "up" : "down")
                .set("seen", up ? "down" : "up")
                .compact()};
}

Alarm chatter(const Station& station, SensedIndex relay, const std::vector<Suspect>& suspects) {
    return warning(
        Equipment::relay, station.name(relay), "chatter",
        fmt::format("{} chatters: it should stand still, but it keeps moving. {} the supply and "
                    "the plug of {}.",
                    introduced(station, relay), check_contacts(station, suspects), station.name(relay)),
        detail_of(station, relay, suspects));
}

Alarm bobbing(const Station& station, SensedIndex track, bool showed_clear, Seconds lasted) {
    Alarm alarm = warning(
        Equipment::relay, station.name(track), showed_clear ? "bobbing_clear" : "bobbing",
        fmt::format("Track circuit {} is bobbing: it has again shown {} for only {}, which no train does. {}",
                    introduced(station, track), showed_clear ? "clear" : "occupied", duration(lasted),
                    showed_clear ? "It may be losing trains: check the rail heads for rust or leaves, then "
                                   "the feed's setting."
                                 : "Check the bonds and the track leads, then the insulated joints, then "
                                   "the feed."),
        detail_of(station));
    alarm.severity = showed_clear ? Severity::critical : Severity::warning;
    return alarm;
}

Alarm slow_point(const Station& station, const WatchedPoint& point, SensedIndex left_from) {
    const SensedIndex awaited = point.detection[point.detection[0] == left_from ? 1 : 0];
    return warning(Equipment::relay, "point " + point.name, "slow_point",
                   fmt::format("Point {} is slow: {} should have picked up within {} of {} dropping, but "
                               "neither end was detected by then. Check the blades for an obstruction, then "
                               "the slide chairs, then the motor's current, then the detection contacts.",
                               point.name, station.name(awaited), duration(point.longest_throw),
                               station.name(left_from)),
                   detail_of(station));
}

Alarm undetected_point(const Station& station, const WatchedPoint& point) {
    return warning(
        Equipment::relay, "point " + point.name, "no_detection",
        fmt::format("Point {} has no end position: {} and {} have both been down for over {}. Check whether "
                    "it has been trailed or is obstructed, then the detection's supply and contacts.",
                    point.name, station.name(point.detection[0]), station.name(point.detection[1]),
                    duration(point.longest_throw)),
        detail_of(station));
}

Alarm point_detected_both_ways(const Station& station, const WatchedPoint& point) {
    Alarm alarm =
        warning(Equipment::relay, "point " + point.name, "both_detected",
                fmt::format("Point {} is detected at both ends: {} and {} have both been up for over {}. See "
                            "how it lies, then check the other end's relay for a false feed.",
                            point.name, station.name(point.detection[0]), station.name(point.detection[1]),
                            duration(point.longest_throw)),
                detail_of(station));
    alarm.severity = Severity::critical;
    return alarm;
}

Alarm creeping(const Station& station, SensedIndex relay, Seconds at_first, Seconds lately, int weeks) {
    return warning(
        Equipment::relay, station.name(relay), "creeping",
        fmt::format("{} is getting slower: it picked up in {:.0f} ms at first, and takes {:.0f} ms "
                    "{} weeks later; its window is {:.0f} ms. Measure the voltage at its coil and "
                    "the resistance of the contacts that feed it, or change it before it fails.",
                    introduced(station, relay), at_first.si() * 1000, lately.si() * 1000, weeks,
                    station.sensed[relay].pick_up_window.si() * 1000),
        detail_of(station, relay, {}));
}

Alarm node_silent(const Station& station, SensedIndex index, Seconds patience) {
    return node_alarm(station, index, "silent", fmt::format("has been silent for {}", duration(patience)),
                      "Check the node's supply or battery, then its network.");
}

Alarm node_out_of_band(const Station& station, SensedIndex index, const Reading& reading) {
    return node_alarm(station, index, "out_of_band",
                      fmt::format("reads {}, which fits no one band", spelled(reading)),
                      "Check that the node sits where it was calibrated, then calibrate it again.");
}

Alarm node_frozen(const Station& station, SensedIndex index, const Reading& reading) {
    return node_alarm(station, index, "frozen", fmt::format("has frozen at {}", spelled(reading)),
                      "Restart the node, or change it.");
}

Alarm node_patchy(const Station& station, SensedIndex index, Seconds gap) {
    return node_alarm(station, index, "patchy", fmt::format("keeps leaving gaps of over {}", duration(gap)),
                      "Check the node's supply, then its network, then that period_s gives its true rate.");
}

Alarm nodes_patchy(const Station& station, std::size_t patchy, std::size_t all) {
    return warning(
        Equipment::sensor, "sensor nodes", "patchy",
        fmt::format("{} of the {} sensor nodes of {} keep leaving gaps, so their relays are not checked. "
                    "Check the network for loss or overload, then the MQTT broker if there is one.",
                    patchy, all, station.description.name),
        detail_of(station));
}

Alarm nodes_silent(const Station& station, std::size_t silent, std::size_t all) {
    return warning(
        Equipment::sensor, "sensor nodes", "silent",
        fmt::format("{} of the {} sensor nodes of {} are silent, so their relays are not checked. "
                    "Check their common supply, then the network, then the MQTT broker if there is "
                    "one.",
                    silent, all, station.description.name),
        detail_of(station));
}

Alarm contacts_patchy(const Station& station, Seconds gap) {
    return warning(
        Equipment::sensor, "spare contacts", "patchy",
        fmt::format("The spare contacts of {} keep going unread for over {}, so the relays that depend on "
                    "them are not checked. Check how fast the I/O module answers, and its network.",
                    station.description.name, duration(gap)),
        detail_of(station));
}

Alarm contacts_unreadable(const Station& station) {
    return warning(
        Equipment::sensor, "spare contacts", "silent",
        fmt::format("The spare contacts of {} cannot be read, so the relays that depend on them are "
                    "not checked. Check the I/O module and its cable.",
                    station.description.name),
        detail_of(station));
}

}  // namespace railward::relays::wording
