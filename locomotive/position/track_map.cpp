#include "locomotive/position/track_map.hpp"

#include <algorithm>

namespace railward::position {
namespace {

constexpr Metres cell_size = 64_m;

/// Counted from beyond the far side of the earth, so that it is positive.
std::uint64_t cell_along(double coordinate) {
    return static_cast<std::uint64_t>((coordinate + 7e6) / cell_size.si());
}

Interval<std::uint64_t> cells_reached(double a, double b) {
    return {cell_along(std::min(a, b) - TrackMap::reach.si()),
            cell_along(std::max(a, b) + TrackMap::reach.si())};
}

std::uint64_t cell_key(std::uint64_t x, std::uint64_t y, std::uint64_t z) {
    return x << 40U | y << 20U | z;
}

}  // namespace

TrackMap::TrackMap(const Line& line) : line_(&line), first_segment_{0} {
    for (std::size_t i = 0; i < line.data().tracks.size(); ++i) {
        add_track(static_cast<TrackIndex>(i));
        first_segment_.push_back(static_cast<std::uint32_t>(segments_.size()));
    }
}

void TrackMap::add_track(TrackIndex track) {
    const std::vector<Vertex>& vertices = (*line_)[track].vertices;
    EarthVector from = on_earth(vertices.front().at);
    Metres start = 0_m;
    for (std::size_t i = 1; i < vertices.size(); ++i) {
        // Long straights are cut up, so that each piece hugs the earth and touches few cells.
        const Metres first = vertices[i - 1].offset;
        const Metres span = vertices[i].offset - first;
        const int pieces = static_cast<int>(std::ceil(span / cell_size));
        for (int piece = 1; piece <= pieces; ++piece) {
            const Metres end = first + span * piece / pieces;
            const EarthVector to = on_earth(piece == pieces ? vertices[i].at : line_->where({track, end}));
            if (to != from) {
                add_segment(track, {start, end}, from, to);
                from = to;
                start = end;
            }
        }
    }
}

void TrackMap::add_segment(TrackIndex track, Stretch over, EarthVector from, EarthVector to) {
    const auto index = static_cast<std::uint32_t>(segments_.size());
    const EarthVector ahead = (to - from).unit();
    segments_.push_back({from, ahead, from.cross(ahead).unit(), over, track});

    const auto xs = cells_reached(from.x, to.x);
    const auto ys = cells_reached(from.y, to.y);
    const auto zs = cells_reached(from.z, to.z);
    for (std::uint64_t x = xs.low; x <= xs.high; ++x) {
        for (std::uint64_t y = ys.low; y <= ys.high; ++y) {
            for (std::uint64_t z = zs.low; z <= zs.high; ++z) {
                cells_[cell_key(x, y, z)].push_back(index);
            }
        }
    }
}

Projection TrackMap::Segment::project(EarthVector point) const {
    const EarthVector towards = point - from;
    const Metres along = over.low + Metres{towards.dot(ahead)};
    const Metres aside{towards.dot(left)};
    const Metres beyond = along - std::clamp(along, over.low, over.high);
    return {along, aside, square_root(beyond * beyond + aside * aside)};
}

TrackMap::Neighbourhood TrackMap::near(EarthVector point, Metres radius) const {
    Neighbourhood found;
    const auto cell = cells_.find(cell_key(cell_along(point.x), cell_along(point.y), cell_along(point.z)));
    if (cell == cells_.end()) {
        return found;
    }
    for (const std::uint32_t index : cell->second) {
        const Segment& segment = segments_[index];
        const Projection projection = segment.project(point);
        if (projection.distance > radius) {
            continue;
        }
        // A cell lists the segments of one track together.
        if (!found.empty() && found.back().track == segment.track) {
            found.back().projection =
                std::ranges::min(found.back().projection, projection, {}, &Projection::distance);
        } else if (!full(found)) {
            found.push_back({segment.track, projection});
        }
    }
    return found;
}

Projection TrackMap::project(EarthVector point, TrackIndex track, Stretch offsets) const {
    const auto end = segments_.begin() + first_segment_[slot(track) + 1];
    auto segment = std::partition_point(segments_.begin() + first_segment_[slot(track)], end,
                                        [&](const Segment& s) { return s.over.high < offsets.low; });
    Projection nearest;
    for (; segment != end && segment->over.low <= offsets.high; ++segment) {
        const Projection projection = segment->project(point);
        if (projection.distance < nearest.distance) {
            nearest = projection;
        }
    }
    return nearest;
}

Projection TrackMap::project(EarthVector point, const Path& path, Stretch within) const {
    within.low = std::min(within.low, end_of(*line_, path.back()) - 1_m);
    within.high = std::max(within.high, path.front().start + 1_m);
    Projection nearest;
    for (const PathStep& step : path) {
        if (!within.overlaps({step.start, end_of(*line_, step)})) {
            continue;
        }
        const Stretch offsets =
            line_->along(step.on, Stretch{within.low - step.start, within.high - step.start});
        const Projection onto = project(point, step.on.track, offsets);
        if (onto.distance < nearest.distance) {
            const Metres aside = step.on.direction == Direction::forward ? onto.aside : -onto.aside;
            nearest = {step.start + line_->along(step.on, onto.along), aside, onto.distance};
        }
    }
    return nearest;
}

}  // namespace railward::position
