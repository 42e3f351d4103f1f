#include "trackside/relays/sensors.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "trackside/relays/wording.hpp"

namespace railward::relays {
namespace {

/// A node that reports less often than this, such as one on a battery, is believed at its first reading.
constexpr Seconds slowest_stream = 0.05_s;
/// No relay goes and comes back unnoticed between readings that are closer than this.
constexpr Seconds longest_gap = 0.15_s;
constexpr Seconds least_patience = 2_s;
/// Five in a row: at 5 % loss, once in three million.
constexpr double periods_of_patience = 5.5;
constexpr Seconds longest_transit = 1_s;
constexpr Seconds proving_time = 2_s;
constexpr Seconds report_period = 0.25_s;
constexpr unsigned most_repeats = 8;
/// At 10 ms apart, these outlast a contact's bounce.
constexpr unsigned contact_readings = 3;
constexpr std::size_t fewest_for_network_fault = 4;

/// Gaps that are closer than this belong to one run.
constexpr Seconds gap_span = 5_s;
constexpr unsigned recurring_gaps = 3;
/// At 5 % loss, even the slowest stream has such a run only once in years.
constexpr unsigned persistent_gaps = 12;

}  // namespace

void Sensors::Gaps::add(Instant at) {
    if (count == 0 || at - last_at > gap_span) {
        count = 0;
        first_at = at;
    }
    count = std::min(count + 1, persistent_gaps);
    last_at = at;
}

bool Sensors::Gaps::are_recurring(Instant now) const {
    return count >= recurring_gaps && now - last_at <= gap_span;
}

bool Sensors::Gaps::are_persistent(Instant now) const {
    return are_recurring(now) && count == persistent_gaps && last_at - first_at >= gap_span;
}

Sensors::Sensors(std::shared_ptr<const Station> station, const Calibration& calibration, Instant now)
    : station_(std::move(station)), lamps_(station_->sensed.size()), next_report_(now) {
    for (SensedIndex index = 0; index < station_->sensed.size(); ++index) {
        const Sensed& sensed = station_->sensed[index];
        Sensor sensor{.sighting = {.since = now, .heard_at = now, .wavered_at = now},
                      .readings_to_change = contact_readings,
                      .patience = std::max(least_patience, sensed.period * periods_of_patience),
                      .last_at = now,
                      .faulty_at = now};
        if (sensed.contact) {
            contacts_.push_back(index);
        } else if (const auto bands = calibration.find(sensed.node); bands != calibration.end()) {
            nodes_.emplace(sensed.node, index);
            sensor.calibration = bands->second;
            sensor.readings_to_change = sensed.period > slowest_stream ? 1 : 2;
        } else {
            refuse("node {} of {} has no bands; learn them with `railward relays calibrate`", sensed.node,
                   station_->name(index));
        }
        sensors_.push_back(std::move(sensor));
    }
}

void Sensors::hear(Instant at, std::string_view datagram, Delivery delivery) {
    for_each_line(datagram, [&](std::string_view line) {
        const std::optional<Message> message = parse_message(line);
        if (!message) {
            ++traffic_.malformed;
        } else if (const auto node = nodes_.find(message->node); node == nodes_.end()) {
            ++traffic_.unknown_node;
        } else {
            ++traffic_.readings;
            Sensor& sensor = sensors_[node->second];
            sensor.sighting.is_lossless = delivery == Delivery::assured;
            classify(sensor, at, message->reading);
        }
    });
}

void Sensors::connection_lost() {
    for (const auto& [id, index] : nodes_) {
        sensors_[index].sighting.is_lossless = false;
    }
}

void Sensors::classify(Sensor& sensor, Instant at, const Reading& reading) {
    const NodeBands& node = sensor.calibration;
    sensor.repeats = node.is_noisy && reading == sensor.last ? std::min(sensor.repeats + 1, most_repeats) : 0;
    sensor.last = reading;
    sensor.last_at = at;
    if (sensor.repeats == most_repeats) {
        return;
    }
    const RelayState held = sensor.sighting.state;
    // Bands are apart in space, but z alone may not tell them apart.
    RelayState found = RelayState::unknown;
    std::size_t found_in = 0;
    for (std::size_t i = 0; i < node.bands.size(); ++i) {
        const bool is_current = held != RelayState::unknown && i == sensor.band;
        if (!node.bands[i].holds(reading, is_current ? node.hysteresis : 0)) {
            continue;
        }
        if (found != RelayState::unknown && found != node.bands[i].state) {
            found = RelayState::unknown;
            break;
        }
        found = node.bands[i].state;
        found_in = i;
    }
    traffic_.outside_bands += found == RelayState::unknown ? 1 : 0;
    offer(sensor, at, found);
    if (found == sensor.sighting.state) {
        sensor.band = found_in;
    }
}

void Sensors::read(Instant at, const std::vector<bool>& contacts) {
    for (const SensedIndex index : contacts_) {
        const Sensed& sensed = station_->sensed[index];
        if (*sensed.contact < contacts.size()) {
            sensors_[index].last_at = at;
            sensors_[index].sighting.is_lossless = true;
            offer(sensors_[index], at, state_of(contacts[*sensed.contact] != sensed.is_back_contact));
        }
    }
}

void Sensors::offer(Sensor& sensor, Instant at, RelayState state) {
    Sighting& sighting = sensor.sighting;
    if (state != sensor.candidate) {
        sensor.candidate = state;
        sensor.candidate_readings = 0;
        sensor.candidate_since = at;
    }
    if (state == RelayState::unknown) {
        sighting.wavered_at = at;
        sensor.outside_since = sensor.outside_since.value_or(at);
        return;
    }
    const bool changes = state != sighting.state;
    if (changes && ++sensor.candidate_readings < sensor.readings_to_change) {
        sighting.wavered_at = at;
        return;
    }
    const bool is_slow = sensor.readings_to_change == 1;
    const bool has_lapsed = is_slow ? changes : at - sighting.heard_at > longest_gap;
    if (has_lapsed || sighting.state == RelayState::unknown) {
        ++sighting.lapses;
    }
    if (changes) {
        sighting.state = state;
        sighting.since = std::max(sighting.since, sensor.candidate_since);
    } else if (has_lapsed) {
        sensor.gaps.add(at);
    }
    sighting.heard_at = at;
    sensor.outside_since.reset();
}

Sensors::Fault Sensors::diagnose(const Sensor& sensor, Instant now) {
    if (now - sensor.last_at > sensor.patience) {
        return Fault::silent;
    }
    if (sensor.outside_since && now - *sensor.outside_since > longest_transit) {
        return Fault::out_of_band;
    }
    if (sensor.repeats == most_repeats && now - sensor.sighting.heard_at > sensor.patience) {
        return Fault::frozen;
    }
    return Fault::none;
}

void Sensors::step(Instant now, Findings& findings) {
    if (now < next_report_) {
        return;
    }
    next_report_ = now + report_period;
    for (Sensor& sensor : sensors_) {
        const Fault fault = diagnose(sensor, now);
        if (fault != Fault::none) {
            sensor.fault = fault;
            sensor.faulty_at = now;
            sensor.candidate = RelayState::unknown;
            if (sensor.sighting.state != RelayState::unknown) {
                sensor.sighting.state = RelayState::unknown;
                sensor.sighting.since = now;
            }
        } else if (now - sensor.faulty_at > proving_time) {
            sensor.fault = Fault::none;
        }
    }
    report_nodes(now, findings);
    report_module(now, findings);
}

bool Sensors::are_most_nodes(std::size_t count) const {
    return count >= fewest_for_network_fault && 2 * count > nodes_.size();
}

// Many nodes that fail together have one cause, and get one alarm. They come back one by one, so none gets
// an alarm of its own for a fault that it is only proving to be over.
void Sensors::report_nodes(Instant now, Findings& findings) {
    std::size_t quiet = 0;
    std::size_t patchy = 0;
    for (const auto& [id, index] : nodes_) {
        const Sensor& sensor = sensors_[index];
        quiet += sensor.fault == Fault::silent || now - sensor.last_at > sensor.patience / 2 ? 1 : 0;
        patchy += sensor.gaps.are_recurring(now) ? 1 : 0;
    }
    for (SensedIndex index = 0; index < sensors_.size(); ++index) {
        if (!station_->sensed[index].contact) {
            report_node(now, index, quiet, patchy, findings);
        }
    }
    if (!are_most_nodes(quiet)) {
        network_lamp_.clear(findings);
    }
    if (!are_most_nodes(patchy)) {
        patchy_network_lamp_.clear(findings);
    }
}

void Sensors::report_node(Instant now, SensedIndex index, std::size_t quiet, std::size_t patchy,
                          Findings& findings) {
    const Sensor& sensor = sensors_[index];
    if (sensor.fault == Fault::silent && are_most_nodes(quiet)) {
        if (!network_lamp_.is_lit()) {
            network_lamp_.raise(wording::nodes_silent(*station_, quiet, nodes_.size()), findings);
        }
    } else if (sensor.fault != Fault::none) {
        if (sensor.faulty_at == now) {
            lamps_[index].raise(alarm_for(index), findings);
        }
    } else if (!sensor.gaps.are_persistent(now)) {
        lamps_[index].clear(findings);
    } else if (are_most_nodes(patchy)) {
        if (!patchy_network_lamp_.is_lit()) {
            patchy_network_lamp_.raise(wording::nodes_patchy(*station_, patchy, nodes_.size()), findings);
        }
    } else if (now - sensor.gaps.last_at <= 2 * report_period) {
        lamps_[index].raise(wording::node_patchy(*station_, index, longest_gap), findings);
    }
}

void Sensors::report_module(Instant now, Findings& findings) {
    const auto is_silent = [&](SensedIndex index) { return sensors_[index].fault == Fault::silent; };
    const auto is_patchy = [&](SensedIndex index) { return sensors_[index].gaps.are_persistent(now); };
    if (std::ranges::any_of(contacts_, is_silent)) {
        module_lamp_.raise(wording::contacts_unreadable(*station_), findings);
    } else if (std::ranges::any_of(contacts_, is_patchy)) {
        module_lamp_.raise(wording::contacts_patchy(*station_, longest_gap), findings);
    } else {
        module_lamp_.clear(findings);
    }
}

records::Alarm Sensors::alarm_for(SensedIndex index) const {
    const Sensor& sensor = sensors_[index];
    if (sensor.fault == Fault::silent) {
        return wording::node_silent(*station_, index, sensor.patience);
    }
    return sensor.fault == Fault::frozen ? wording::node_frozen(*station_, index, sensor.last)
                                         : wording::node_out_of_band(*station_, index, sensor.last);
}

}  // namespace railward::relays
