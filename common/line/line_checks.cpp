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
    std::unordered_multiset<std::string_view> landmarks;
    for (const Landmark& crossing : data.crossings) {
        landmarks.insert(crossing.id);
    }
    std::unordered_set<std::string_view> watched;
    for (const WatchedCrossing& crossing : data.watched_crossings) {
        check_unit(data, crossing.unit, "crossing " + crossing.id);
        if (crossing.tracks.empty() || crossing.caution_speed <= 0_mps) {
            refuse("crossing {}: needs a track and a caution speed to be watched", crossing.id);
        }
        for (const CrossingTrack& track : crossing.tracks) {
            if (landmarks.count(track.landmark) != 1) {
                refuse("crossing {}: the line must have exactly one level crossing \"{:.80}\"", crossing.id,
                       track.landmark);
            }
            if (!watched.insert(track.landmark).second) {
                refuse("crossing {}: \"{}\" is watched twice; keep one", crossing.id, track.landmark);
            }
        }
    }
}

void check_radio_hole(const LineData& data, const RadioHole& hole) {
    constexpr std::size_t longest_name = 120;
    const std::string owner = fmt::format("radio hole \"{:.80}\"", hole.name);
    if (hole.name.empty() || hole.name.size() > longest_name) {
        refuse("{}: needs a name of 1 to {} bytes, by which drivers know the place", owner, longest_name);
    }
    check_place(data, {hole.track, hole.over.low}, owner);
    check_place(data, {hole.track, hole.over.high}, owner);
    if (hole.over.low > hole.over.high) {
        refuse("{}: runs from {} m back to {} m; swap its ends", owner, hole.over.low.si(),
               hole.over.high.si());
    }
}

/// A unit that held the owner's key could sign itself any line that it liked.
void check_owner(const LineData& data) {
    const auto holder = std::ranges::find(data.units, data.owner, &Unit::key);
    if (data.owner && holder != data.units.end()) {
        refuse("owner: is the key of unit {}; make the owner a key of its own with `railward keys new`",
               holder->id);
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
    for (const RadioHole& hole : data.radio_holes) {
        check_radio_hole(data, hole);
    }
    check_owner(data);
}

}  // namespace railward
