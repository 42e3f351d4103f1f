#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/line/line_data.hpp"
#include "tools/import/map.hpp"

namespace railward::importer {

/// A node at which tracks end, or which carries a feature.
struct Site {
    std::vector<DirectedTrack> leaving;
    std::vector<Place> inside;  ///< where it lies between a track's ends
    const Feature* feature = nullptr;
};

/// A map's ways cut into tracks, with a record of where they meet. It refers to the map's features.
class Network {
public:
    Network(const Map& map, Warnings& warnings);

    const std::vector<Track>& tracks() const { return tracks_; }
    const Track& operator[](TrackIndex track) const { return tracks_[slot(track)]; }
    const std::map<NodeKey, Site>& sites() const { return sites_; }
    const Site& start_of(DirectedTrack on) const {
        return sites_.at(ends_[slot(on.track)][slot(on.direction)]);
    }
    GeoPoint first_spot(DirectedTrack on) const {
        const std::vector<Vertex>& vertices = (*this)[on.track].vertices;
        return (on.direction == Direction::forward ? vertices.front() : vertices.back()).at;
    }

    /// Its feature's id, or else one made from a track that ends there.
    std::string name_of(const Site& site) const;

    struct Sight {
        double bearing = 0;
        Metres reach;  ///< less than was asked for if a junction or an end comes first
    };
    /// Looks from the start of `on` to the spot `reach` along it. A way can be centimetres long, so the look
    /// goes on over plain joints.
    Sight look_along(DirectedTrack on, Metres reach) const;

private:
    void add_way(const Map& map, const Way& way, const std::map<NodeKey, int>& uses, Warnings& warnings);
    void add_track(const Map& map, const Way& way, std::string id, const std::vector<NodeKey>& nodes);

    std::vector<Track> tracks_;
    std::vector<std::array<NodeKey, 2>> ends_;
    std::map<NodeKey, Site> sites_;
};

/// Degrees that a train turns to the right when it comes in along the first bearing's track and leaves by the
/// second.
double turn_between(double arriving_leg, double leaving_leg);

/// Rounded down to the millimetre, so that it is short to write and still on its track.
Metres tidy_offset(Metres offset);

}  // namespace railward::importer
