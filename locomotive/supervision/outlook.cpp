#include "locomotive/supervision/outlook.hpp"

#include <algorithm>

namespace railward::supervision {

void Outlook::begin(Metres reach, Speed top_speed) {
    horizon = reach;
    doubt = {};
    ceiling = {.cause = Cause::train_speed, .speed = top_speed};
    forks = false;
    remote_stop = false;
    targets.clear();
    signals.clear();
    points.clear();
    units.clear();
    gradients.clear();
    crossings.clear();
    radio_hole.reset();
}

void Outlook::add(const Target& target) {
    if (target.speed >= ceiling.speed || target.distance > horizon) {
        return;
    }
    if (target.speed > 0_mps && target.distance <= 0_m) {
        ceiling = target;
        if (target.distance <= -doubt) {
            return;
        }
    }
    if (full(targets)) {
        end_at(target.distance);
    } else {
        targets.push_back(target);
    }
}

void Outlook::lower_ceiling(const Target& limit) {
    if (limit.speed < ceiling.speed) {
        ceiling = limit;
    }
}

void Outlook::add(const Sighting& sighting) {
    const auto seen = std::ranges::find(signals, sighting.signal, &Sighting::signal);
    if (seen == signals.end()) {
        if (!full(signals)) {
            signals.push_back(sighting);
        } else if (!sighting.is_passed()) {
            end_at(sighting.distance.low);
        }
    } else if (seen->is_passed()) {
        *seen = sighting;
    } else if (!sighting.is_passed()) {
        seen->distance = {std::min(seen->distance.low, sighting.distance.low),
                          std::max(seen->distance.high, sighting.distance.high)};
    }
}

void Outlook::add(const PointAhead& point) {
    if (std::ranges::find(points, point.point, &PointAhead::point) != points.end()) {
        return;
    }
    if (full(points)) {
        if (point.distance >= points.back().distance) {
            return;
        }
        points.pop_back();
    }
    points.insert(std::ranges::upper_bound(points, point.distance, {}, &PointAhead::distance), point);
}

void Outlook::add(const CrossingSighting& sighting) {
    const auto seen = std::ranges::find(crossings, sighting.crossing, &CrossingSighting::crossing);
    if (seen == crossings.end()) {
        if (!full(crossings)) {
            crossings.push_back(sighting);
        } else if (!sighting.is_cleared) {
            end_at(sighting.distance);
        }
    } else if (seen->is_cleared) {
        *seen = sighting;
    } else if (!sighting.is_cleared) {
        seen->distance = std::min(seen->distance, sighting.distance);
        seen->approach = std::min(seen->approach, sighting.approach);
    }
}

void Outlook::add(const HoleSighting& sighting) {
    constexpr Metres joint = 5_m;
    const Stretch& over = sighting.over;
    if (radio_hole && radio_hole->name == sighting.name &&
        radio_hole->over.overlaps({over.low - joint, over.high + joint})) {
        radio_hole->over = {std::min(radio_hole->over.low, over.low),
                            std::max(radio_hole->over.high, over.high)};
    } else if (!radio_hole || over.low < radio_hole->over.low) {
        radio_hole = sighting;
    }
}

void Outlook::listen_to(std::optional<UnitIndex> unit) {
    if (unit && !full(units) && std::ranges::find(units, *unit) == units.end()) {
        units.push_back(*unit);
    }
}

void Outlook::end_at(Metres distance) {
    horizon = std::min(horizon, distance);
}

}  // namespace railward::supervision
