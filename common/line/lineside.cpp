#include "common/line/lineside.hpp"

namespace railward {

Lineside::Lineside(const Line& line, Seconds age_limit)
    : line_(&line),
      age_limit_(age_limit),
      sampled_(line.data().units.size()),
      signals_(line.data().signals.size()),
      points_(line.data().points.size()),
      crossings_(line.data().watched_crossings.size()) {}

void Lineside::report(UnitIndex unit, const TracksideState& state, Instant sampled) {
    const Charge& charge = line_->charge(unit);
    if (state.signals.size() != charge.signals.size() || state.points.size() != charge.points.size() ||
        state.crossings.size() != charge.crossings.size()) {
        sampled_[slot(unit)].reset();
        return;
    }
    sampled_[slot(unit)] = sampled;
    for (std::size_t i = 0; i < charge.signals.size(); ++i) {
        signals_[slot(charge.signals[i])] = state.signals[i];
    }
    for (std::size_t i = 0; i < charge.points.size(); ++i) {
        points_[slot(charge.points[i])] = state.points[i];
    }
    for (std::size_t i = 0; i < charge.crossings.size(); ++i) {
        crossings_[slot(charge.crossings[i])] = state.crossings[i];
    }
}

std::optional<Seconds> Lineside::age(UnitIndex unit) const {
    const std::optional<Instant> sampled = sampled_[slot(unit)];
    return sampled ? std::optional{now_ - *sampled} : std::nullopt;
}

bool Lineside::is_fresh(std::optional<UnitIndex> unit) const {
    return unit && age(*unit).value_or(Seconds::infinite()) <= age_limit_;
}

SignalState Lineside::operator[](SignalIndex signal) const {
    return is_fresh((*line_)[signal].unit) ? signals_[slot(signal)] : SignalState{};
}

PointPosition Lineside::operator[](PointIndex point) const {
    return is_fresh((*line_)[point].unit) ? points_[slot(point)] : PointPosition{};
}

CrossingState Lineside::operator[](CrossingIndex crossing) const {
    return is_fresh((*line_)[crossing].unit) ? crossings_[slot(crossing)] : CrossingState{};
}

}  // namespace railward
