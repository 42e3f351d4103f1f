#include "tools/dispatch/zone.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/base/error.hpp"
#include "common/text/plain_number.hpp"
#include "tools/import/nearest.hpp"

namespace railward::dispatch {
namespace {

using telegram::ZonePart;

constexpr Metres farthest_from_track = 50_m;
/// Lengths are printed in whole metres, and what is printed may be typed.
constexpr Metres rounding = 1_m;
constexpr double longest_detour_share = 0.2;
constexpr Metres longest_detour = 100_m;

TrackIndex track_named(const Line& line, std::string_view id) {
    if (const std::optional<TrackIndex> track = line.find_track(id)) {
        return *track;
    }
    std::vector<std::string_view> pieces;
    for (const Track& track : line.data().tracks) {
        if (track.source_id == id) {
            pieces.emplace_back(track.id);
        }
    }
    if (!pieces.empty()) {
        refuse("\"{}\" was cut into tracks when the line was imported; name {}", id, one_of(pieces));
    }
    refuse("the line has no track \"{:.80}\"; give a track's id from the line file", id);
}

Place place_along(const Line& line, TrackIndex track, std::string_view metres) {
    const std::optional<double> offset = plain_number(metres);
    const Metres length = line.length(track);
    if (!offset || !Stretch{0_m, length + rounding}.contains(Metres{*offset})) {
        refuse("\"{:.80}\" is no place on track {}; give metres from 0 to {:.0f}", metres, line[track].id,
               length.si());
    }
    return {track, std::min(Metres{*offset}, length)};
}

std::optional<Place> signal_named(const Line& line, std::string_view name) {
    if (const std::optional<SignalIndex> signal = line.find_signal(name)) {
        return line[*signal].place;
    }
    std::vector<std::string_view> ids;
    for (const Signal& signal : line.data().signals) {
        if (signal.name == name && !name.empty()) {
            ids.emplace_back(signal.id);
        }
    }
    if (ids.size() > 1) {
        refuse("several signals are named \"{}\"; give the id {}", name, one_of(ids));
    }
    return ids.empty() ? std::nullopt : std::optional{line[*line.find_signal(ids.front())].place};
}

Place place_named(const Line& line, std::string_view text) {
    if (const std::optional<Place> signal = signal_named(line, text)) {
        return *signal;
    }
    if (const std::size_t at = text.rfind('@'); at != std::string_view::npos) {
        return place_along(line, track_named(line, text.substr(0, at)), text.substr(at + 1));
    }
    if (const std::optional<Place> near = importer::place_near(line, text, farthest_from_track)) {
        return *near;
    }
    refuse("\"{:.80}\" is no place on the line; give a signal, TRACK@METRES, LAT,LON, or metres with --track",
           text);
}

using Distances = std::map<DirectedTrack, Metres>;

/// How far it is from `start` to where each track is entered. That is negative for the track of `start`.
Distances distances_from(const Line& line, Place start) {
    // A zone holds in both directions, so one-way connections count both ways.
    std::multimap<DirectedTrack, DirectedTrack> onward;
    for (const Connection& connection : line.data().connections) {
        onward.emplace(connection.from, connection.to);
        onward.emplace(connection.to.reversed(), connection.from.reversed());
    }
    std::set<std::pair<Metres, DirectedTrack>> frontier;
    for (const Direction direction : {Direction::forward, Direction::backward}) {
        const DirectedTrack on{start.track, direction};
        frontier.emplace(-line.along(on, start.offset), on);
    }
    Distances distances;
    while (!frontier.empty()) {
        const auto [distance, on] = frontier.extract(frontier.begin()).value();
        if (distances.emplace(on, distance).second) {
            for (auto [next, end] = onward.equal_range(on); next != end; ++next) {
                frontier.emplace(distance + line[on].length, next->second);
            }
        }
    }
    return distances;
}

}  // namespace

std::vector<ZonePart> zone_between(const Line& line, Place from, Place to) {
    const Distances back = distances_from(line, to);
    std::multimap<Metres, ZonePart> by_route_length;
    for (const auto& [on, before] : distances_from(line, from)) {
        if (const auto found = back.find(on.reversed()); found != back.end()) {
            const Metres after = found->second;
            const Stretch run{std::max(0_m, -before), line[on].length - std::max(0_m, -after)};
            if (run.width() > 0.001_m) {
                by_route_length.emplace(before + line[on].length + after,
                                        ZonePart{on.track, line.along(on, run)});
            }
        }
    }
    std::vector<ZonePart> zone;
    for (const auto& [length, part] : by_route_length) {
        if (length <= by_route_length.begin()->first * (1 + longest_detour_share) + longest_detour) {
            zone.push_back(part);
        }
    }
    std::ranges::sort(zone, {}, &ZonePart::track);
    return zone;
}

std::vector<ZonePart> find_zone(const Line& line, const ZoneText& text) {
    if (text.from.has_value() != text.to.has_value()) {
        refuse("a zone has two ends; give both --from and --to");
    }
    if (!text.from) {
        if (!text.track) {
            return {};
        }
        const TrackIndex track = track_named(line, *text.track);
        return {{track, {0_m, line.length(track)}}};
    }
    const auto place = [&](const std::string& end) {
        return text.track ? place_along(line, track_named(line, *text.track), end) : place_named(line, end);
    };
    const Place from = place(*text.from);
    const Place to = place(*text.to);
    if (from.track == to.track && magnitude(to.offset - from.offset) < rounding) {
        refuse("--from and --to are the same place; give a zone of a metre or more");
    }
    std::vector<ZonePart> zone = zone_between(line, from, to);
    if (zone.empty()) {
        refuse(
            "no train can run from {} (track {}) to {} (track {}) without reversing; give each track an "
            "order of its own",
            *text.from, line[from.track].id, *text.to, line[to.track].id);
    }
    return zone;
}

}  // namespace railward::dispatch
