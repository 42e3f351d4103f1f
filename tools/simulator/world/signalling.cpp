#include "tools/simulator/world/signalling.hpp"

#include "tools/simulator/relays/standard_wiring.hpp"

namespace railward::simulator {

Signalling::Signalling(const Line& line, Instant now, Random random)
    : line_(&line), aspects_(line.data().signals.size()), blades_(line.data().points.size()) {
    for (std::size_t i = 0; i < line.data().units.size(); ++i) {
        const auto unit = static_cast<UnitIndex>(i);
        if (line[unit].role == Role::trackside) {
            rooms_.try_emplace(unit, line, standard_wiring(line, unit), random.fork());
        }
    }
    for (std::size_t i = 0; i < blades_.size(); ++i) {
        const auto point = static_cast<PointIndex>(i);
        lay(now, point, line[point].diverging == Side::left ? PointPosition::right : PointPosition::left);
    }
}

void Signalling::show(Instant now, SignalIndex signal, const SignalState& state) {
    aspects_[slot(signal)] = state;
    if (const auto unit = (*line_)[signal].unit) {
        rooms_.at(*unit).show(now, signal, state);
    }
}

void Signalling::lay(Instant now, PointIndex point, PointPosition position) {
    if (is_detected(position)) {
        blades_[slot(point)] = position == PointPosition::left ? Side::left : Side::right;
    }
    if (const auto unit = (*line_)[point].unit) {
        rooms_.at(*unit).lay(now, point, position);
    }
}

std::optional<DirectedTrack> Signalling::onward(DirectedTrack on) const {
    for (const Exit& exit : (*line_)[on].exits) {
        if (!exit.facing || blades_[slot(exit.facing->point)] == exit.facing->side) {
            return exit.onto;
        }
    }
    return std::nullopt;
}

}  // namespace railward::simulator
