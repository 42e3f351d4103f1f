#include "tools/import/entry.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/import/nearest.hpp"
#include "tools/import/network.hpp"

namespace railward::importer {
namespace {

/// A signal stands beside its track, and a hand-held receiver adds its own error.
constexpr Metres farthest_from_track = 20_m;

/// Unless one track is nearer than the next by this much, the row must say which it means.
constexpr Metres clear_lead = 3_m;

/// A length that is typed in is rounded.
constexpr Metres rounding = 1_m;

static_assert(farthest_from_track + clear_lead < TrackFinder::reach);

Metres length_of(const Track& track) {
    return tidy_offset(track.vertices.back().offset);
}

}  // namespace

TrackIndex Entry::track() const {
    const table::Cell cell = (*this)["track"];
    const std::optional<TrackIndex> found = finder_.find(cell.text());
    if (!found) {
        cell.refuse(fmt::format(
            "is \"{:.80}\", but the line has no such track; `railward line show` lists them", cell.text()));
    }
    return *found;
}

std::optional<Place> Entry::place() const {
    if (find("lat") || find("lon")) {
        if (find("at_m")) {
            refuse("gives both at_m and coordinates; keep one");
        }
        return place_from_coordinates();
    }
    if (find("track") || find("at_m")) {
        return Place{track(), offset("at_m")};
    }
    return std::nullopt;
}

Stretch Entry::stretch() const {
    const Metres length = length_of(tracks_[slot(track())]);
    if (!find("from_m") && !find("to_m")) {
        return {0_m, length};
    }
    Stretch over{offset("from_m"), offset("to_m")};
    if (over.width() <= 0_m) {
        (*this)["to_m"].refuse("must be more than from_m; both count from the start of the track");
    }
    if (over.high > length - rounding) {
        over.high = length;
    }
    return over;
}

std::optional<Directions> Entry::directions() const {
    const auto cell = find("direction");
    return cell ? std::optional{cell->choice<Directions>()} : std::nullopt;
}

bool Entry::removes() const {
    const auto cell = find("remove");
    return cell && cell->flag();
}

Metres Entry::offset(std::string_view heading) const {
    const Track& on = tracks_[slot(track())];
    const table::Cell cell = (*this)[heading];
    const Metres offset{cell.number()};
    if (offset < 0_m || offset > length_of(on) + rounding) {
        cell.refuse(fmt::format("is {}, but must be from 0 to {:.0f}, the length of track {}", offset.si(),
                                length_of(on).si(), on.id));
    }
    return std::min(offset, length_of(on));
}

Place Entry::place_from_coordinates() const {
    const GeoPoint point{(*this)["lat"].number(-90, 90), (*this)["lon"].number(-180, 180)};
    const std::optional<TrackIndex> named = find("track") ? std::optional{track()} : std::nullopt;
    std::vector<Nearest> near = finder_.near(point);
    std::erase_if(near, [&](const Nearest& other) { return named && other.place.track != *named; });
    if (near.empty() || near.front().distance > farthest_from_track) {
        const std::span<const Track> searched = named ? tracks_.subspan(slot(*named), 1) : tracks_;
        const Nearest nearest = nearest_place(searched, point);
        refuse(fmt::format(
            "lies {:.0f} m from track {}, and may lie {:.0f} m from it at most; check lat and lon",
            nearest.distance.si(), searched[slot(nearest.place.track)].id, farthest_from_track.si()));
    }
    const Place place = near.front().place;
    if (near.size() > 1 && near[1].distance < near.front().distance + clear_lead) {
        refuse(fmt::format("lies about as near to track {} as to {}; name one in a column track",
                           tracks_[slot(place.track)].id, tracks_[slot(near[1].place.track)].id));
    }
    return {place.track, tidy_offset(place.offset)};
}

}  // namespace railward::importer
