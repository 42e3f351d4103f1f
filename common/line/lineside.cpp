#include "common/line/lineside.hpp"

namespace railward {

Lineside::Lineside(const Line& line, Seconds age_limit)
    : line_(&line),
      age_limit_(age_limit),
      reports_(line.data().units.size()),
      signals_(line.data().signals.size()),
      points_(line.data().points.size()),
      crossings_(line.data().watched_crossings.size()) {}

void Lineside::report(UnitIndex unit, const TracksideState& state, Instant sampled) {
    const Charge& charge = line_->charge(unit);
    if (state.signals.size() != charge.signals.size() || state.points.size() != charge.points.size() ||
        state.crossings.size() != charge.crossings.size()) {
        reports_[slot(unit)].reset();
        return;
    }
    reports_[slot(unit)] = Report{sampled};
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

void Lineside::change_age_limit(Instant now, Seconds age_limit) {
    if (age_limit == age_limit_) {
        return;
    }
    const Seconds before = age_limit_at(now);
    for (std::optional<Report>& report : reports_) {
        if (report && now - report->sampled > before) {
            report->has_lapsed = true;
        }
    }
    age_limit_ = age_limit;
    grace_ = age_limit < before ? std::optional{Grace{before, now + age_limit}} : std::nullopt;
}

Seconds Lineside::age_limit_at(Instant time) const {
    return grace_ && time < grace_->until ? grace_->age_limit : age_limit_;
}

std::optional<Seconds> Lineside::age(UnitIndex unit) const {
    const std::optional<Report>& report = reports_[slot(unit)];
    return report ? std::optional{now_ - report->sampled} : std::nullopt;
}

bool Lineside::is_fresh(std::optional<UnitIndex> unit) const {
    if (!unit) {
        return false;
    }
    const std::optional<Report>& report = reports_[slot(*unit)];
    return report && !report->has_lapsed && now_ - report->sampled <= age_limit_at(now_);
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
