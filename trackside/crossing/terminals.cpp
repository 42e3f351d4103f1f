#include "trackside/crossing/terminals.hpp"

#include <algorithm>
#include <utility>

namespace railward::crossing {

bool Terminals::is_whole(const Wiring& wiring, const Reading& reading) {
    return std::ranges::all_of(wiring.contacts,
                               [&](Contact contact) { return contact.input < reading.contacts.size(); }) &&
           std::ranges::all_of(wiring.heads, [&](EachHand<std::uint16_t> head) {
               return std::max(head.a, head.b) < reading.registers.size();
           });
}

const Inputs& Terminals::read(Instant now, const Wiring& wiring, const Reading& reading) {
    now_ = now;
    // A contact that chatters is never steady, so it counts as open.
    for (std::size_t i = 0; i < contacts_.size(); ++i) {
        contacts_[i].closed.follow(now,
                                   reading.contacts[wiring.contacts[i].input] != wiring.contacts[i].inverted);
        if (contacts_[i].closed.has_lasted(settling_time)) {
            contacts_[i].steady_at = now;
        }
    }
    read_tracks(wiring, reading);
    read_controls(wiring);
    read_equipment(wiring);
    return inputs_;
}

/// One welded contact is a mere lamp fault, and so are any number while another lamp flashes.
bool Terminals::seem_frozen(const Wiring& wiring) const {
    const auto is_stuck = [this](Wiring::Wire lamp, Seconds period) {
        return contacts_[lamp].closed.has_lasted(2 * period);
    };
    const auto has_stuck_lamp = [&](const Wiring::RoadSignal& lamps) {
        return is_stuck(lamps.red_1, red_period) || is_stuck(lamps.red_2, red_period) ||
               is_stuck(lamps.white, white_period);
    };
    const auto flashes = [](const RoadSignal& signal) { return signal.shows_red() || signal.white; };
    return std::ranges::none_of(inputs_.equipment.road_signals, flashes) &&
           std::ranges::count_if(wiring.road_signals, has_stuck_lamp) > 1;
}

bool Terminals::was_closed_within(Seconds time, Wiring::Wire wire) const {
    return contacts_[wire].steady_at >= now_ - time;
}

bool Terminals::is_closed(std::optional<Wiring::Wire> wire, bool if_not_wired) const {
    return wire ? is_closed(*wire) : if_not_wired;
}

void Terminals::read_tracks(const Wiring& wiring, const Reading& reading) {
    for (std::size_t i = 0; i < wiring.sections.size(); ++i) {
        SectionInput& section = inputs_.sections[i];
        (wiring.layout.sections[i].is_counted() ? section.reset : section.clear) =
            is_closed(wiring.sections[i]);
    }
    for (std::size_t i = 0; i < wiring.heads.size(); ++i) {
        inputs_.heads[i] = {reading.registers[wiring.heads[i].a], reading.registers[wiring.heads[i].b]};
    }
    for (std::size_t i = 0; i < wiring.points.size(); ++i) {
        const bool is_left = is_closed(wiring.points[i].left);
        inputs_.points[i] = is_left == is_closed(wiring.points[i].right)
                                ? PointPosition::no_end_position
                                : lying(is_left ? Side::left : Side::right);
    }
}

void Terminals::read_controls(const Wiring& wiring) {
    using enum Terminal;
    Controls& controls = inputs_.controls;
    controls.tk = is_closed(wiring[tk]);
    controls.kk = is_closed(wiring[kk]);
    // Without the button that ends it, the contact is that of a relay which stays up meanwhile.
    controls.tr_on = is_closed(wiring[tr_on]);
    controls.tr_ei = is_closed(wiring[tr_ei], !controls.tr_on);
    // PP's contact always is.
    controls.pp = is_closed(wiring[pp]);
    controls.pp_ei = !controls.pp;
    // A long alarm is also over when its lamp goes out or, where the button is not wired, when the alarm
    // ends.
    const Equipment& before = inputs_.equipment;
    const bool is_lamp_lit = is_closed(wiring[long_alarm]);
    const bool has_alarm_ended = before.alarming && !is_closed(wiring[alarm]);
    const bool was_pressed = std::exchange(is_pal_down_, is_closed(wiring[pal]));
    controls.pal = !is_lamp_lit &&
                   (before.long_alarm_lamp || (wiring[pal] ? is_pal_down_ && !was_pressed : has_alarm_ended));
}

void Terminals::read_equipment(const Wiring& wiring) {
    using enum Terminal;
    Equipment& equipment = inputs_.equipment;
    equipment.alarming = is_closed(wiring[alarm]);
    equipment.entry = {.down = is_closed(wiring[down]), .up = is_closed(wiring[up])};
    equipment.exit = {.down = is_closed(wiring[exit_down]), .up = is_closed(wiring[exit_up])};
    equipment.crank_in = is_closed(wiring[crank_in]);
    equipment.long_alarm_lamp = is_closed(wiring[long_alarm]);
    equipment.system_works = is_closed(wiring[system_works], true);
    equipment.barrier_circuit_closed = is_closed(wiring[barrier_circuit_closed], true);
    equipment.insulated = is_closed(wiring[insulated], true);
    equipment.mains_on = is_closed(wiring[mains_on], true);
    equipment.filaments_whole = is_closed(wiring[filaments_whole], true);

    // A lamp that has stopped flashing counts as out.
    const auto shows = [&](Wiring::Wire lamp, Seconds period) {
        return was_closed_within(period, lamp) &&
               !(wiring.lamps_flash && contacts_[lamp].closed.has_lasted(period));
    };
    equipment.road_signals.clear();
    for (const Wiring::RoadSignal& lamps : wiring.road_signals) {
        equipment.road_signals.push_back({shows(lamps.red_1, red_period), shows(lamps.red_2, red_period),
                                          shows(lamps.white, white_period)});
    }
}

}  // namespace railward::crossing
