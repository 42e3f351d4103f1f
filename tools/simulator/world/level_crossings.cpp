#include "tools/simulator/world/level_crossings.hpp"

#include <algorithm>

#include "tools/simulator/crossing/relay_crossing.hpp"
#include "trackside/crossing/monitor.hpp"

namespace railward::simulator {
namespace {

/// From the buffers to the nearest axle.
constexpr Metres overhang = 2.5_m;
/// The road's own track circuit reaches this far beyond each of its edges.
constexpr Metres road_section_margin = 8_m;

/// Whether any of `axles`, which are distances along `route`, lie within `section` of `step`'s track.
bool overlaps(const Line& line, const Route& route, Stretch axles, const PathStep& step, Stretch section) {
    const Stretch wanted =
        line.along(step.on, Stretch{std::max(0_m, section.low - step.start),
                                    std::min(line[step.on].length, section.high - step.start)});
    return std::ranges::any_of(route.steps(), [&](const PathStep& own) {
        return own.on.track == step.on.track &&
               line.along(own.on, Stretch{axles.low - own.start, axles.high - own.start}).overlaps(wanted);
    });
}

/// Whether a train is in `section`, which counts from the road's middle outwards along the points as they
/// lie.
bool is_occupied(const Line& line, const Signalling& signalling, PathStep outwards, Stretch section,
                 const Route& route, Stretch axles) {
    while (outwards.start < section.high && section.low < section.high) {
        const Metres end = end_of(line, outwards);
        if (end > section.low && overlaps(line, route, axles, outwards, section)) {
            return true;
        }
        const std::optional<DirectedTrack> next = signalling.onward(outwards.on);
        if (!next) {
            break;
        }
        outwards = {*next, end};
    }
    return false;
}

}  // namespace

/// One track of a crossing. Side A is where forward trains come from.
struct LevelCrossings::Equipped {
    CrossingIndex index;
    const CrossingTrack* track;
    Place place;
    RelayCrossing relays{};
    crossing::Monitor monitor{RelayCrossing::wiring()};
    bool rails_shunt = true;
    CrossingState state{};
};

std::vector<std::string_view> LevelCrossings::faults() {
    std::vector<std::string_view> ids{"none", "out_of_use", "no_shunt"};
    std::ranges::transform(crossing_breakdowns(), std::back_inserter(ids), &Breakdown::id);
    return ids;
}

LevelCrossings::LevelCrossings(const Line& line, const Signalling& signalling)
    : line_(&line), signalling_(&signalling) {
    const std::vector<WatchedCrossing>& crossings = line.data().watched_crossings;
    for (std::size_t i = 0; i < crossings.size(); ++i) {
        for (const CrossingTrack& track : crossings[i].tracks) {
            tracks_.push_back({static_cast<CrossingIndex>(i), &track, line.place_of(track)});
        }
    }
}

LevelCrossings::~LevelCrossings() = default;

void LevelCrossings::set_fault(CrossingIndex crossing, std::string_view fault) {
    for (Equipped& track : tracks_) {
        if (track.index != crossing) {
            continue;
        }
        if (fault == "none") {
            track.relays.mend_all();
            track.relays.surroundings.controls.kk = false;
            track.rails_shunt = true;
        } else if (fault == "out_of_use") {
            track.relays.surroundings.controls.kk = true;
        } else if (fault == "no_shunt") {
            track.rails_shunt = false;
        } else {
            track.relays.inject(fault);
        }
    }
}

void LevelCrossings::detect(const RunningTrain& train, Metres length) {
    const Stretch axles{train.front() - length + overhang, train.front() - overhang};
    for (Equipped& track : tracks_) {
        const auto is_in = [&](Direction outwards, Stretch section) {
            const DirectedTrack on{track.place.track, outwards};
            return track.rails_shunt &&
                   is_occupied(*line_, *signalling_, {on, -line_->along(on, track.place.offset)}, section,
                               train.route(), axles);
        };
        const Metres edge = (*line_)[track.index].width / 2 + road_section_margin;
        RelayCrossing::Surroundings& around = track.relays.surroundings;
        around.train_in_a |= is_in(Direction::backward, {edge, track.track->approach_forward});
        around.train_in_b |= is_in(Direction::forward, {edge, track.track->approach_backward});
        around.train_on_road |=
            is_in(Direction::backward, {0_m, edge}) || is_in(Direction::forward, {0_m, edge});
    }
}

void LevelCrossings::step(Instant now, Seconds elapsed) {
    std::vector<records::Record> unsent;  // the simulation has no archive
    for (Equipped& track : tracks_) {
        track.relays.step(elapsed);
        const std::vector<bool> contacts = track.relays.contacts();
        track.state = track.monitor.step(now, 0, {contacts}, unsent);
        RelayCrossing::Surroundings& around = track.relays.surroundings;
        around.train_in_a = around.train_on_road = around.train_in_b = false;
    }
}

trackside::Findings LevelCrossings::findings(UnitIndex unit) const {
    trackside::Findings findings;
    for (const CrossingIndex crossing : line_->charge(unit).crossings) {
        findings.crossings.emplace_back(crossing, state(crossing));
    }
    return findings;
}

bool LevelCrossings::is_closed(CrossingIndex crossing) const {
    return std::ranges::any_of(tracks_, [=](const Equipped& track) {
        return track.index == crossing && std::ranges::all_of(track.relays.barriers(), &Barrier::is_down);
    });
}

/// A fault on any track is the crossing's, and a train on any track closes it.
CrossingState LevelCrossings::state(CrossingIndex crossing) const {
    CrossingState furthest = CrossingState::open;
    for (const Equipped& track : tracks_) {
        if (track.index == crossing) {
            if (!is_working(track.state)) {
                return track.state;
            }
            furthest = std::max(furthest, track.state);
        }
    }
    return furthest;
}

}  // namespace railward::simulator
