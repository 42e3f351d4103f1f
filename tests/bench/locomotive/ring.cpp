#include "tests/bench/locomotive/ring.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

namespace railward::test {
namespace {

/// By Dijkstra's method. Empty if there is none.
std::vector<DirectedTrack> shortest_way_back(const Line& line, DirectedTrack start) {
    std::map<DirectedTrack, DirectedTrack> came_from;
    std::multimap<double, DirectedTrack> frontier{{0, start}};
    while (!frontier.empty() && !came_from.contains(start)) {
        const auto [metres, on] = *frontier.begin();
        frontier.erase(frontier.begin());
        for (const Exit& exit : line[on].exits) {
            if (came_from.emplace(exit.onto, on).second) {
                frontier.emplace(metres + line[exit.onto].length.si(), exit.onto);
            }
        }
    }
    std::vector<DirectedTrack> way;
    while (came_from.contains(start) && (way.empty() || way.back() != start)) {
        way.push_back(came_from.at(way.empty() ? start : way.back()));
    }
    std::ranges::reverse(way);
    return way;
}

/// Empty if it runs over a track twice, since a point would then have to move.
Ring ring_along(const Line& line, const std::vector<DirectedTrack>& way) {
    Ring ring;
    std::set<TrackIndex> used;
    for (std::size_t i = 0; i < way.size(); ++i) {
        const Run& run = line[way[i]];
        if (!used.insert(way[i].track).second || !run.buffer_stops.empty()) {
            return {};
        }
        const Exit& exit = *std::ranges::find(run.exits, way[(i + 1) % way.size()], &Exit::onto);
        for (const auto& setting : {exit.facing, exit.trailing}) {
            if (setting) {
                ring.points.push_back(*setting);
            }
        }
        ring.steps.push_back({way[i], ring.length});
        ring.length += run.length;
    }
    return ring;
}

}  // namespace

GeoPoint Ring::where(const Line& line, Metres run) const {
    const Metres within{std::fmod(run.si(), length.si())};
    const PathStep& step = *(std::ranges::upper_bound(steps, within, std::less{}, &PathStep::start) - 1);
    return line.where({step.on.track, line.along(step.on, within - step.start)});
}

Speed Ring::lowest_limit(const Line& line) const {
    Speed lowest = line.data().assumed_limit;
    for (const PathStep& step : steps) {
        for (const Run::LimitAhead& limit : line[step.on].limits) {
            lowest = std::min(lowest, limit.speed);
        }
    }
    return lowest;
}

Ring find_ring(const Line& line) {
    Ring longest;
    for (std::size_t track = 0; track < line.data().tracks.size(); track += 50) {
        Ring ring = ring_along(line, shortest_way_back(line, {static_cast<TrackIndex>(track)}));
        if (ring.length > longest.length) {
            longest = std::move(ring);
        }
    }
    if (longest.steps.empty()) {
        throw std::runtime_error{"the line has no ring"};
    }
    return longest;
}

}  // namespace railward::test
