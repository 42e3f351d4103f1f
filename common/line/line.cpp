#include "common/line/line.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/line/line_checks.hpp"

namespace railward {
namespace {

constexpr std::array both_directions{Direction::forward, Direction::backward};

/// Cuts a track at the ends of its limits or gradients. Slivers left by rounding are no stretch of their own.
template <class Sections>
std::vector<Stretch> pieces(const Sections& sections, Metres length) {
    constexpr Metres sliver = 0.05_m;
    std::vector<Metres> cuts;
    for (const auto& section : sections) {
        cuts.insert(cuts.end(), {section.over.low, section.over.high});
    }
    std::ranges::sort(cuts);
    std::vector<Stretch> found{{0_m, length}};
    for (const Metres cut : cuts) {
        if (cut > found.back().low + sliver && cut < length - sliver) {
            found.back().high = cut;
            found.push_back({cut, length});
        }
    }
    return found;
}

Metres middle(Stretch stretch) {
    return (stretch.low + stretch.high) / 2;
}

/// Walks along a track, and knows which of its limits or gradients cover the place that it has reached.
template <class Section>
class Sweep {
public:
    explicit Sweep(const std::vector<Section>& sections) {
        for (const Section& section : sections) {
            ahead_.push_back(&section);
        }
        std::ranges::sort(ahead_, std::greater{}, [](const Section* section) { return section->over.low; });
    }

    /// In no order. Offsets must not go back.
    const std::vector<const Section*>& covering(Metres offset) {
        for (; !ahead_.empty() && ahead_.back()->over.low <= offset; ahead_.pop_back()) {
            here_.push_back(ahead_.back());
        }
        std::erase_if(here_, [offset](const Section* section) { return section->over.high < offset; });
        return here_;
    }

private:
    std::vector<const Section*> ahead_;
    std::vector<const Section*> here_;
};

std::optional<Speed> limit_at(Sweep<SpeedLimit>& limits, Direction direction, Metres offset) {
    std::optional<Speed> lowest;
    for (const SpeedLimit* limit : limits.covering(offset)) {
        if (includes(limit->directions, direction)) {
            lowest = std::min(lowest.value_or(limit->speed), limit->speed);
        }
    }
    return lowest;
}

/// Where rounding makes two overlap, the first in the file holds.
std::optional<Permil> gradient_at(Sweep<Gradient>& gradients, Direction direction, Metres offset) {
    const std::vector<const Gradient*>& here = gradients.covering(offset);
    if (here.empty()) {
        return std::nullopt;
    }
    const Permil forward = std::ranges::min(here)->forward;
    return direction == Direction::forward ? forward : -forward;
}

template <class Index, class Items>
std::optional<Index> find_by_id(const Items& items, std::string_view id) {
    const auto found = std::ranges::find(items, id, &Items::value_type::id);
    return found == items.end() ? std::nullopt : std::optional{static_cast<Index>(found - items.begin())};
}

}  // namespace

Line::Line(LineData data) : parts_(std::make_shared<Parts>(Parts{std::move(data)})) {
    parts_->runs.resize(2 * parts_->data.tracks.size());
    parts_->charges.resize(parts_->data.units.size());
    for (Track& track : parts_->data.tracks) {
        measure(track.vertices);
    }
    check_line(parts_->data);
    lay_tracks();
    connect_tracks();
    place_points();
    place_signals();
    place_buffer_stops();
    place_crossings();
    place_radio_holes();
}

Stretch Line::along(DirectedTrack on, Stretch offsets) const {
    const Metres a = along(on, offsets.low);
    const Metres b = along(on, offsets.high);
    return {std::min(a, b), std::max(a, b)};
}

GeoPoint Line::where(Place place) const {
    const std::vector<Vertex>& vertices = (*this)[place.track].vertices;
    const auto after =
        std::ranges::upper_bound(vertices.begin() + 1, vertices.end() - 1, place.offset, {}, &Vertex::offset);
    const Vertex& before = *(after - 1);
    const Metres span = after->offset - before.offset;
    const double share = span > 0_m ? std::clamp((place.offset - before.offset) / span, 0.0, 1.0) : 0.0;
    return {std::lerp(before.at.lat, after->at.lat, share), std::lerp(before.at.lon, after->at.lon, share)};
}

Place Line::place_of(const CrossingTrack& track) const {
    return parts_->data.crossings[find_by_id<std::size_t>(parts_->data.crossings, track.landmark).value()]
        .place;
}

std::optional<TrackIndex> Line::find_track(std::string_view id) const {
    return find_by_id<TrackIndex>(parts_->data.tracks, id);
}

std::optional<SignalIndex> Line::find_signal(std::string_view id) const {
    return find_by_id<SignalIndex>(parts_->data.signals, id);
}

std::optional<PointIndex> Line::find_point(std::string_view id) const {
    return find_by_id<PointIndex>(parts_->data.points, id);
}

std::optional<UnitIndex> Line::find_unit(std::string_view id) const {
    return find_by_id<UnitIndex>(parts_->data.units, id);
}

std::optional<CrossingIndex> Line::find_crossing(std::string_view id) const {
    return find_by_id<CrossingIndex>(parts_->data.watched_crossings, id);
}

void Line::lay_tracks() {
    for (std::size_t i = 0; i < parts_->data.tracks.size(); ++i) {
        const Track& track = parts_->data.tracks[i];
        for (const Direction direction : both_directions) {
            const DirectedTrack on{static_cast<TrackIndex>(i), direction};
            Run& run = parts_->runs[run_slot(on)];
            run.length = track.vertices.back().offset;
            Sweep limits{track.limits};
            Sweep gradients{track.gradients};
            for (const Stretch piece : pieces(track.limits, run.length)) {
                const Speed limit =
                    limit_at(limits, direction, middle(piece)).value_or(parts_->data.assumed_limit);
                run.limits.push_back({along(on, piece), limit});
            }
            for (const Stretch piece : pieces(track.gradients, run.length)) {
                const auto gradient = gradient_at(gradients, direction, middle(piece));
                run.gradients.push_back(
                    {along(on, piece).low, gradient.value_or(-parts_->data.assumed_descent)});
            }
            if (direction == Direction::backward) {
                std::ranges::reverse(run.limits);
                std::ranges::reverse(run.gradients);
            }
        }
    }
}

void Line::connect_tracks() {
    const auto connect = [this](DirectedTrack from, DirectedTrack onto) {
        std::vector<Exit>& exits = parts_->runs[run_slot(from)].exits;
        if (std::ranges::find(exits, onto, &Exit::onto) == exits.end()) {
            exits.push_back({onto});
        }
    };
    for (const Connection& connection : parts_->data.connections) {
        connect(connection.from, connection.to);
        if (!connection.one_way) {
            connect(connection.to.reversed(), connection.from.reversed());
        }
    }
}

Exit& Line::exit_between(DirectedTrack from, DirectedTrack onto, const Point& point) {
    std::vector<Exit>& exits = parts_->runs[run_slot(from)].exits;
    const auto found = std::ranges::find(exits, onto, &Exit::onto);
    if (found == exits.end()) {
        refuse("point {}: track {} does not lead onto track {}; connect them both ways", point.id,
               (*this)[from.track].id, (*this)[onto.track].id);
    }
    return *found;
}

void Line::place_points() {
    for (std::size_t i = 0; i < parts_->data.points.size(); ++i) {
        const Point& point = parts_->data.points[i];
        for (const auto& [side, leg] : {std::pair{Side::left, point.left}, {Side::right, point.right}}) {
            const PointSetting setting{static_cast<PointIndex>(i), side};
            Exit& facing = exit_between(point.toe, leg, point);
            if (facing.facing) {
                refuse("point {}: lies where point {} does; keep one", point.id,
                       (*this)[facing.facing->point].id);
            }
            facing.facing = setting;
            exit_between(leg.reversed(), point.toe.reversed(), point).trailing = setting;
        }
        if (point.unit) {
            parts_->charges[slot(*point.unit)].points.push_back(static_cast<PointIndex>(i));
        }
    }
}

void Line::place_signals() {
    for (std::size_t i = 0; i < parts_->data.signals.size(); ++i) {
        const Signal& signal = parts_->data.signals[i];
        for (const Direction direction : both_directions) {
            const DirectedTrack on{signal.place.track, direction};
            if (includes(signal.directions, direction)) {
                parts_->runs[run_slot(on)].signals.push_back(
                    {along(on, signal.place.offset), static_cast<SignalIndex>(i)});
            }
        }
        if (signal.unit) {
            parts_->charges[slot(*signal.unit)].signals.push_back(static_cast<SignalIndex>(i));
        }
    }
    for (Run& run : parts_->runs) {
        std::ranges::stable_sort(run.signals, {}, &Run::SignalAhead::at);
    }
}

void Line::place_buffer_stops() {
    for (const Landmark& buffer_stop : parts_->data.buffer_stops) {
        for (const Direction direction : both_directions) {
            const DirectedTrack on{buffer_stop.place.track, direction};
            parts_->runs[run_slot(on)].buffer_stops.push_back(along(on, buffer_stop.place.offset));
        }
    }
    for (Run& run : parts_->runs) {
        std::ranges::sort(run.buffer_stops);
    }
}

void Line::place_crossings() {
    std::unordered_map<std::string_view, Place> places;
    for (const Landmark& landmark : parts_->data.crossings) {
        places.emplace(landmark.id, landmark.place);
    }
    for (std::size_t i = 0; i < parts_->data.watched_crossings.size(); ++i) {
        const WatchedCrossing& crossing = parts_->data.watched_crossings[i];
        for (const CrossingTrack& track : crossing.tracks) {
            const Place place = places.at(track.landmark);
            for (const Direction direction : both_directions) {
                const DirectedTrack on{place.track, direction};
                parts_->runs[run_slot(on)].crossings.push_back(
                    {along(on, place.offset), static_cast<CrossingIndex>(i), track.approach(direction)});
            }
        }
        parts_->charges[slot(crossing.unit)].crossings.push_back(static_cast<CrossingIndex>(i));
    }
    for (Run& run : parts_->runs) {
        std::ranges::stable_sort(run.crossings, {}, &Run::CrossingAhead::at);
    }
}

void Line::place_radio_holes() {
    for (std::size_t i = 0; i < parts_->data.radio_holes.size(); ++i) {
        const RadioHole& hole = parts_->data.radio_holes[i];
        for (const Direction direction : both_directions) {
            const DirectedTrack on{hole.track, direction};
            parts_->runs[run_slot(on)].radio_holes.push_back({along(on, hole.over), i});
        }
    }
    for (Run& run : parts_->runs) {
        std::ranges::stable_sort(run.radio_holes, {}, [](const auto& hole) { return hole.over.low; });
    }
}

}  // namespace railward
