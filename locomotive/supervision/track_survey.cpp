#include "locomotive/supervision/track_survey.hpp"

#include "locomotive/supervision/approach_section.hpp"

namespace railward::supervision {
namespace {

/// A signal or a crossing stays in sight so far behind the front that a correction of the position cannot
/// skip or undo its passing.
constexpr Metres hindsight = 1000_m;
/// The measured acceleration is some seconds old, so the gradient behind the tail still matters.
constexpr Metres gradient_hindsight = 200_m;
/// From the blades to the end of the curved leg.
constexpr Metres point_length = 35_m;

}  // namespace

void TrackSurvey::survey(const Reach& reach) {
    gradients(reach);
    limits(reach);
    signals(reach);
    crossings(reach);
    buffer_stops(reach);
    radio_holes(reach);
    for (const telegram::Order& in_force : around_.orders.all()) {
        for (const telegram::ZonePart& part : in_force.zone) {
            if (part.track == reach.on.track) {
                order(reach, in_force, distances(reach, part.offsets));
            }
        }
    }
    for (const Traffic::Train& other : around_.traffic.trains()) {
        for (const telegram::Occupancy& occupancy : other.report.occupies) {
            if (occupancy.on.track == reach.on.track) {
                train(reach, other, occupancy);
            }
        }
    }
}

void TrackSurvey::survey(const Reach& reach, const Exit& exit) {
    if (exit.facing) {
        point(reach, *exit.facing, true);
    }
    if (exit.trailing) {
        point(reach, *exit.trailing, false);
    }
}

Stretch TrackSurvey::distances(const Reach& reach, Stretch offsets) const {
    const Stretch along = line_.along(reach.on, offsets);
    return {reach.start + along.low, reach.start + along.high};
}

void TrackSurvey::gradients(const Reach& reach) {
    const Run& run = line_[reach.on];
    const Stretch matters{rearmost_tail(reach) - gradient_hindsight, outlook_.horizon};
    for (std::size_t i = 0; i < run.gradients.size(); ++i) {
        const Metres until = i + 1 < run.gradients.size() ? run.gradients[i + 1].from : run.length;
        const Stretch over{reach.start + run.gradients[i].from, reach.start + until};
        if (over.overlaps(matters)) {
            outlook_.gradients.include(over, run.gradients[i].gradient);
        }
    }
}

void TrackSurvey::limits(const Reach& reach) {
    for (const Run::LimitAhead& limit : line_[reach.on].limits) {
        if (reach.start + limit.over.high > rearmost_tail(reach)) {
            outlook_.add(Target{Cause::line_speed, {}, reach.start + limit.over.low, limit.speed});
        }
    }
}

void TrackSurvey::signals(const Reach& reach) {
    const Stretch in_sight{reach.rearmost_front - hindsight, outlook_.horizon};
    for (const auto& [at, signal] : line_[reach.on].signals) {
        const Metres distance = reach.start + at;
        if (in_sight.contains(distance)) {
            outlook_.add(Sighting{
                signal, {distance, distance - reach.rearmost_front}, distance - reach.estimated_front});
            outlook_.listen_to(distance >= reach.rearmost_front ? line_[signal].unit : std::nullopt);
        }
    }
}

void TrackSurvey::crossings(const Reach& reach) {
    const Stretch in_sight{reach.rearmost_front - hindsight, outlook_.horizon};
    for (const auto& [at, index, approach] : line_[reach.on].crossings) {
        const WatchedCrossing& crossing = line_[index];
        const Metres road = reach.start + at - crossing.width / 2;
        if (in_sight.contains(road)) {
            const bool is_cleared = road + crossing.width + margins_.stand_off < reach.rearmost_front;
            const bool detects = approach > crossing.width / 2 + detection_depth;
            outlook_.add(CrossingSighting{index, road, road - reach.estimated_front, detects ? approach : 0_m,
                                          is_cleared});
            if (!is_cleared) {
                outlook_.listen_to(crossing.unit);
            }
        }
    }
}

void TrackSurvey::buffer_stops(const Reach& reach) {
    // A train cannot straddle one, so its middle tells on which side it is, however wide the interval.
    const Metres middle = reach.estimated_front - train_length_ / 2;
    for (const Metres at : line_[reach.on].buffer_stops) {
        if (reach.start + at > middle) {
            outlook_.add(Target{Cause::buffer_stop, {}, reach.start + at});
        }
    }
}

void TrackSurvey::radio_holes(const Reach& reach) {
    const Metres start = reach.start - reach.estimated_front;
    for (const auto& [over, hole] : line_[reach.on].radio_holes) {
        if (start + over.high > 0_m) {
            outlook_.add(
                HoleSighting{line_.data().radio_holes[hole].name, {start + over.low, start + over.high}});
        }
    }
}

void TrackSurvey::order(const Reach& reach, const telegram::Order& order, Stretch zone) {
    using telegram::OrderKind;
    if (zone.high <= rearmost_tail(reach) || order.train) {
        return;
    }
    if (order.kind == OrderKind::remote_stop) {
        outlook_.remote_stop |= zone.low <= 0_m;
        outlook_.add(Target{Cause::remote_stop, {}, zone.low});
    } else if (order.speed) {
        const Cause cause = order.kind == OrderKind::work_zone ? Cause::work_zone : Cause::temporary_limit;
        outlook_.add(Target{cause, {}, zone.low, *order.speed});
    } else {
        outlook_.add(Target{Cause::work_zone, {}, zone.low});
    }
}

void TrackSurvey::train(const Reach& reach, const Traffic::Train& other,
                        const telegram::Occupancy& occupancy) {
    const Stretch body = distances(reach, occupancy.offsets);
    const telegram::TrainReport& report = other.report;
    if (body.high <= reach.rearmost_front) {
        return;
    }
    if (occupancy.on == reach.on) {
        outlook_.add(Target{Cause::train_ahead, other.id, body.low});
        return;
    }
    const Metres since_report = report.speed * (around_.now - other.sampled);
    const Metres its_room = report.speed > 0_mps ? report.stopping_distance + margins_.head_on_gap : 0_m;
    outlook_.add(
        Target{Cause::oncoming_train, other.id, body.low - since_report - its_room, {}, report.speed});
}

void TrackSurvey::point(const Reach& reach, PointSetting needed, bool facing) {
    const Point& point = line_[needed.point];
    const Metres distance = reach.start + line_[reach.on].length;

    const Metres curve_begins = facing ? distance : distance - point_length;
    const bool diverges = point.diverging.value_or(needed.side) == needed.side;
    if (diverges && point.diverging_speed && curve_begins + point_length > rearmost_tail(reach)) {
        outlook_.add(Target{Cause::diverging_route, point.id, curve_begins, *point.diverging_speed});
    }
    if (distance <= reach.rearmost_front) {
        return;
    }
    const PointPosition position = around_.lineside[needed.point];
    outlook_.listen_to(point.unit);
    outlook_.add(PointAhead{needed.point, distance - reach.estimated_front,
                            reporting_of(point.unit, around_.lineside), position, facing});
    if (point.unit && position != lying(needed.side)) {
        const Cause cause = is_detected(position) ? Cause::point_against : Cause::point_not_set;
        outlook_.add(Target{cause, point.id, distance});
    }
}

}  // namespace railward::supervision
