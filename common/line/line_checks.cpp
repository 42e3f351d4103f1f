#include "common/line/line_checks.hpp"

#include <algorithm>
#include <unordered_set>

#include "common/base/error.hpp"

namespace railward {
namespace {

constexpr Metres rounding = 0.05_m;

template <class Items>
void check_ids(const Items& items, std::string_view kind) {
    std::unordered_set<std::string_view> seen;
    for (const auto& item : items) {
        if (item.id.empty() || !seen.insert(item.id).second) {
            refuse("{} \"{}\": each {} needs an id of its own", kind, item.id, kind);
        }
    }
}

void check_track(const LineData& data, TrackIndex track, std::string_view owner) {
    if (slot(track) >= data.tracks.size()) {
        refuse("{}: names a track that the line does not have", owner);
    }
}

void check_place(const LineData& data, Place place, std::string_view owner) {
    check_track(data, place.track, owner);
    const Track& track = data.tracks[slot(place.track)];
    const Metres length = track.vertices.back().offset;
    if (!Stretch{-rounding, length + rounding}.contains(place.offset)) {
        refuse("{}: lies at {:.1f} m on track {}, which is {:.1f} m long", owner, place.offset.si(), track.id,
               length.si());
    }
}

void check_unit(const LineData& data, std::optional<UnitIndex> unit, std::string_view owner) {
    if (unit && (slot(*unit) >= data.units.size() || data.units[slot(*unit)].role != Role::trackside)) {
        refuse("{}: must be reported by a trackside unit of this line", owner);
    }
}

void check_sections(const Track& track) {
    const auto check_order = [&](Stretch over, std::string_view kind) {
        if (over.low > over.high) {
            refuse("track {}: a {} runs from {} m back to {} m; swap its ends", track.id, kind, over.low.si(),
                   over.high.si());
        }
    };
    for (const SpeedLimit& limit : track.limits) {
        check_order(limit.over, "limit");
    }
    Metres reached = -Metres::infinite();
    for (const Gradient& gradient : track.gradients) {
        check_order(gradient.over, "gradient");
        if (gradient.over.low < reached - rounding) {
            refuse(
                "track {}: a gradient begins at {} m, before the last one ends; give them in order, each "
                "stretch once",
                track.id, gradient.over.low.si());
        }
        reached = gradient.over.high;
    }
}

void check_watched_crossings(const LineData& data) {
    check_ids(data.watched_crossings, "watched crossing");
    std::unordered_set<std::string_view> watched;
    for (const WatchedCrossing& crossing : data.watched_crossings) {
        check_unit(data, crossing.unit, "crossing " + crossing.id);
        if (crossing.tracks.empty() || crossing.caution_speed <= 0_mps) {
            refuse("crossing {}: needs a track and a caution speed to be watched", crossing.id);
        }
        for (const CrossingTrack& track : crossing.tracks) {
            if (std::ranges::count(data.crossings, track.landmark, &Landmark::id) != 1) {
                refuse("crossing {}: the line must have exactly one level crossing \"{:.80}\"", crossing.id,
                       track.landmark);
            }
            if (!watched.insert(track.landmark).second) {
                refuse("crossing {}: \"{}\" is watched twice; keep one", crossing.id, track.landmark);
            }
        }
    }
}

}  // namespace

void check_line(const LineData& data) {
    check_ids(data.tracks, "track");
    check_ids(data.signals, "signal");
    check_ids(data.points, "point");
    check_ids(data.units, "unit");
    for (const Track& track : data.tracks) {
        if (track.vertices.size() < 2 || !is_finite(track.vertices.back().offset)) {
            refuse("track {}: needs two or more valid coordinates", track.id);
        }
        check_sections(track);
    }
    for (const Connection& connection : data.connections) {
        check_track(data, connection.from.track, "a connection");
        check_track(data, connection.to.track, "a connection");
    }
    for (const Point& point : data.points) {
        for (const DirectedTrack leg : {point.toe, point.left, point.right}) {
            check_track(data, leg.track, "point " + point.id);
        }
        check_unit(data, point.unit, "point " + point.id);
    }
    for (const Signal& signal : data.signals) {
        check_place(data, signal.place, "signal " + signal.id);
        check_unit(data, signal.unit, "signal " + signal.id);
    }
    for (const Landmark& crossing : data.crossings) {
        check_place(data, crossing.place, "crossing " + crossing.id);
    }
    for (const Landmark& buffer_stop : data.buffer_stops) {
        check_place(data, buffer_stop.place, "buffer stop " + buffer_stop.id);
    }
    check_watched_crossings(data);
}

}  // namespace railward
