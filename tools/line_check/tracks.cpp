#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/line/geodesy.hpp"
#include "tools/line_check/checks.hpp"

namespace railward::line_check {
namespace {

/// Two ends that are further apart are taken to be meant.
constexpr Metres widest_gap = 50_m;
constexpr double widest_gap_in_latitude = 0.0005;
/// The map's error, which the supervision allows for.
constexpr Metres harmless_jump = 3_m;
/// A buffer stop is often mapped a little before the last node.
constexpr Metres overrun_behind_buffer = 50_m;

/// Where a train leaves a track, and which way it then heads.
struct End {
    DirectedTrack on;
    GeoPoint at;
    double heading = 0;
};

End end_of(const Line& line, DirectedTrack on) {
    const auto place = [&](Metres before_end) {
        return line.where({on.track, line.along(on, line[on].length - before_end)});
    };
    return {on, place(0_m), bearing(place(10_m), place(0_m))};
}

std::string name_of_end(const Line& line, DirectedTrack on) {
    return fmt::format("{} of track {}", on.direction == Direction::forward ? "end" : "start",
                       line[on.track].id);
}

/// Those with neither a way on nor a buffer stop, from south to north.
std::vector<End> loose_ends(const Line& line) {
    std::vector<End> ends;
    for (std::size_t i = 0; i < line.data().tracks.size(); ++i) {
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            const DirectedTrack on{static_cast<TrackIndex>(i), direction};
            const Run& run = line[on];
            if (run.exits.empty() &&
                (run.buffer_stops.empty() || run.buffer_stops.back() < run.length - overrun_behind_buffer)) {
                ends.push_back(end_of(line, on));
            }
        }
    }
    std::ranges::stable_sort(ends, {}, [](const End& end) { return end.at.lat; });
    return ends;
}

bool is_within(double degrees, double heading, double other) {
    return std::abs(std::remainder(heading - other, 360.0)) < degrees;
}

/// Parallel tracks that end side by side at the edge of the map do not.
bool face_each_other(const End& one, const End& other) {
    const Metres gap = distance_between(one.at, other.at);
    return one.on.track != other.on.track && gap <= widest_gap &&
           is_within(45, one.heading, other.heading + 180) &&
           (gap <= harmless_jump || is_within(45, one.heading, bearing(one.at, other.at)));
}

struct Gap {
    Metres width;
    const End* one;
    const End* other;
};

/// The narrowest first.
std::vector<Gap> gaps_between(const std::vector<End>& ends) {
    std::vector<Gap> gaps;
    for (auto one = ends.begin(); one != ends.end(); ++one) {
        for (auto other = one + 1;
             other != ends.end() && other->at.lat - one->at.lat < widest_gap_in_latitude; ++other) {
            if (face_each_other(*one, *other)) {
                gaps.push_back({distance_between(one->at, other->at), &*one, &*other});
            }
        }
    }
    std::ranges::stable_sort(gaps, {}, &Gap::width);
    return gaps;
}

/// Where several tracks are cut side by side, each end is named once, with its nearest partner.
void find_unjoined(const Line& line, Warnings& warnings) {
    const std::vector<End> ends = loose_ends(line);
    std::set<const End*> named;
    for (const auto& [width, one, other] : gaps_between(ends)) {
        if (named.contains(one) || named.contains(other)) {
            continue;
        }
        named.insert({one, other});
        warnings.push_back(
            {.subject = line[one->on.track].id,
             .text = fmt::format(
                 "The {} faces the {} across {:.1f} m at {:.6f}, {:.6f}, but they are not joined, "
                 "so trains are stopped there. Join them in the map, or add buffer stops.",
                 name_of_end(line, one->on), name_of_end(line, other->on), width.si(), one->at.lat,
                 one->at.lon),
             .at = one->at});
    }
}

void find_jumps(const Line& line, Warnings& warnings) {
    for (const Connection& connection : line.data().connections) {
        const DirectedTrack back = connection.to.reversed();
        const Metres gap = distance_between(end_of(line, connection.from).at, end_of(line, back).at);
        if (gap > harmless_jump) {
            warnings.push_back(
                {.subject = line[connection.from.track].id,
                 .text = fmt::format("The {} is joined to the {}, but lies {:.1f} m from it, so distances "
                                     "over the joint are wrong. Draw the missing track.",
                                     name_of_end(line, connection.from), name_of_end(line, back), gap.si()),
                 .at = end_of(line, back).at});
        }
    }
}

}  // namespace

Warnings gaps_in_track(const Line& line, const Settings& /*settings*/) {
    Warnings warnings;
    find_unjoined(line, warnings);
    find_jumps(line, warnings);
    return warnings;
}

Warnings limits_of_zero(const Line& line, const Settings& /*settings*/) {
    Warnings warnings;
    for (const Track& track : line.data().tracks) {
        for (const SpeedLimit& limit : track.limits) {
            if (limit.speed < 1_kmh) {
                warnings.push_back(
                    {.subject = track.id,
                     .text =
                         fmt::format("Track {}: has a limit of zero from {:.0f} to {:.0f} m, which no unit "
                                     "will obey. Give its speed, or close the track with a work zone.",
                                     track.id, limit.over.low.si(), limit.over.high.si()),
                     .at = line.where({*line.find_track(track.id), limit.over.low})});
            }
        }
    }
    return warnings;
}

}  // namespace railward::line_check
