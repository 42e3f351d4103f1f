#include "trackside/field/doubt.hpp"

#include <algorithm>

namespace railward::trackside {

ContactCheck::ContactCheck(const FieldMap& map) : change_over_(map.change_over) {
    for (const io::Contact& contact : map.contacts) {
        relays_.push_back({contact});
    }
}

std::vector<Input> ContactCheck::step(Instant now, std::vector<bool>& inputs) {
    std::vector<Input> unknown;
    for (auto& [contact, proof, unknown_at] : relays_) {
        const io::ContactProof::Reading reading = proof.read(now, contact, inputs, change_over_);
        inputs[contact.front] = reading.front_closed;
        if (reading.is_unknown) {
            unknown_at = now;
        }
        if (unknown_at && now - *unknown_at <= doubt_lasts) {
            unknown.push_back(contact.front);
        }
    }
    return unknown;
}

bool has_any(const std::vector<Input>& inputs, const std::vector<Input>& of_these) {
    return std::ranges::find_first_of(inputs, of_these) != inputs.end();
}

void restrict_unknown(const Line& line, const UnitSettings& unit, const std::vector<Input>& unknown,
                      Findings& findings) {
    if (unknown.empty()) {
        return;
    }
    for (const SignalWiring& signal : unit.signals) {
        if (has_any(signal.lamps, unknown)) {
            findings.held_at_stop.push_back(line.find_signal(signal.id).value());
        }
    }
    for (const PointWiring& point : unit.points) {
        if (has_any(inputs_of(point), unknown)) {
            findings.points.emplace_back(line.find_point(point.id).value(), PointPosition::no_end_position);
        }
    }
}

}  // namespace railward::trackside
