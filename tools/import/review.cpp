#include "tools/import/review.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "tools/import/sections.hpp"

namespace railward::importer {
namespace {

constexpr Metres sliver = 0.05_m;

/// A buffer stop is often mapped a little before the last node.
constexpr Metres overrun_behind_buffer = 50_m;

void note_track_gaps(const Line& line, Warnings& warnings) {
    const LineData& data = line.data();
    const std::string no_limit =
        fmt::format("Tracks that lack a speed limit, where {:g} km/h is assumed", to_kmh(data.assumed_limit));
    const std::string no_gradient =
        fmt::format("Tracks that lack a gradient, where {:g} permil downhill is assumed both ways",
                    data.assumed_descent.value);
    for (std::size_t i = 0; i < data.tracks.size(); ++i) {
        const Track& track = data.tracks[i];
        if (length_without_limit(track, Direction::forward) > sliver ||
            length_without_limit(track, Direction::backward) > sliver) {
            warnings.add(no_limit, track.id);
        }
        if (length_without_gradient(track) > sliver) {
            warnings.add(no_gradient, track.id);
        }
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            const Run& run = line[DirectedTrack{static_cast<TrackIndex>(i), direction}];
            if (run.exits.empty() &&
                (run.buffer_stops.empty() || run.buffer_stops.back() < run.length - overrun_behind_buffer)) {
                warnings.add("Ends without a buffer stop, where the mapped line ends and trains must stop",
                             (direction == Direction::forward ? "end of " : "start of ") + track.id);
            }
        }
    }
}

void note_equipment_gaps(const LineData& data, Warnings& warnings) {
    for (const Point& point : data.points) {
        if (!point.diverging_speed) {
            warnings.add("Points without a diverging speed", point.id);
        }
        if (!point.unit) {
            warnings.add("Points that no trackside unit reports", point.id);
        }
    }
    for (const Signal& signal : data.signals) {
        if (!signal.unit) {
            warnings.add("Main signals that no trackside unit reports, which are not supervised", signal.id);
        }
    }
    for (const Unit& unit : data.units) {
        if (!unit.key) {
            warnings.add("Units without a key, whose telegrams are not believed", unit.id);
        }
    }
}

}  // namespace

Totals totals_of(const Line& line) {
    const LineData& data = line.data();
    Totals totals{0_m, data.signals.size(), 0, data.crossings.size(), data.buffer_stops.size()};
    for (const Track& track : data.tracks) {
        totals.track_length += track.vertices.back().offset;
    }
    std::set<std::pair<double, double>> sites;
    for (const Point& point : data.points) {
        const std::vector<Vertex>& toe = line[point.toe.track].vertices;
        const GeoPoint at = (point.toe.direction == Direction::forward ? toe.back() : toe.front()).at;
        sites.emplace(at.lat, at.lon);
    }
    totals.points = sites.size();
    return totals;
}

void note_gaps(const Line& line, Warnings& warnings) {
    note_track_gaps(line, warnings);
    note_equipment_gaps(line.data(), warnings);
}

}  // namespace railward::importer
