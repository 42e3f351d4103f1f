#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/names.hpp"
#include "common/units/interval.hpp"

// What a line file holds. `Line` checks it and makes it quick to walk.
namespace railward {

enum class TrackIndex : std::uint32_t {};
enum class SignalIndex : std::uint32_t {};
enum class PointIndex : std::uint32_t {};
enum class UnitIndex : std::uint32_t {};
enum class CrossingIndex : std::uint32_t {};  ///< among the watched crossings

template <class Index>
constexpr std::size_t slot(Index index) {
    return static_cast<std::size_t>(index);
}

/// Forward is from a track's first vertex to its last.
enum class Direction : std::uint8_t { forward, backward };
constexpr auto names_of(Direction /*tag*/) {
    return names("forward", "backward");
}

enum class Directions : std::uint8_t { forward, backward, both };
constexpr auto names_of(Directions /*tag*/) {
    return names("forward", "backward", "both");
}

constexpr bool includes(Directions set, Direction direction) {
    return set == Directions::both || slot(set) == slot(direction);
}

/// A track as a train runs along it.
struct DirectedTrack {
    TrackIndex track{};
    Direction direction{};

    constexpr auto operator<=>(const DirectedTrack&) const = default;
    constexpr DirectedTrack reversed() const {
        return {track, direction == Direction::forward ? Direction::backward : Direction::forward};
    }
};

/// Degrees on WGS 84.
struct GeoPoint {
    double lat = 0;
    double lon = 0;

    constexpr bool operator==(const GeoPoint&) const = default;
};

/// An offset always counts from the track's first vertex, whichever way a train runs.
struct Place {
    TrackIndex track{};
    Metres offset;
};

struct Vertex {
    GeoPoint at;
    std::optional<Metres> height{};
    Metres offset{};  ///< measured by `Line`
};

struct SpeedLimit {
    Stretch over;
    Speed speed;
    Directions directions = Directions::both;
};

struct Gradient {
    Stretch over;
    Permil forward;
};

/// Plain track, with no junction between its ends.
struct Track {
    std::string id;
    std::string source_id;  ///< the way or net element that it was cut from
    std::vector<Vertex> vertices;
    std::vector<SpeedLimit> limits{};   ///< where they overlap, the lowest holds
    std::vector<Gradient> gradients{};  ///< in order, not overlapping
};

/// A train that leaves the end of `from` can enter `to`, and the same way back.
struct Connection {
    DirectedTrack from;
    DirectedTrack to;
    bool one_way = false;
};

enum class Side : std::uint8_t { left, right };
constexpr auto names_of(Side /*tag*/) {
    return names("left", "right");
}

/// One pair of blades, seen by a train that faces them. A double slip has four.
struct Point {
    std::string id;
    DirectedTrack toe;
    DirectedTrack left;
    DirectedTrack right;
    std::optional<Side> diverging{};  ///< none when both legs curve away
    std::optional<Speed> diverging_speed{};
    std::optional<UnitIndex> unit{};
};

/// A main signal.
struct Signal {
    std::string id;
    std::string name;  ///< as on its plate; need not be unique
    Place place;
    Directions directions = Directions::both;  ///< of the trains that must obey it
    std::optional<UnitIndex> unit{};
};

/// A level crossing or a buffer stop.
struct Landmark {
    std::string id;
    Place place;
};

/// One track of a watched crossing. Each approach section is measured from its start to the middle of the
/// road. Zero means that there is none, so that the crossing does not close by itself for such a train.
struct CrossingTrack {
    std::string landmark;       ///< the id, in `LineData::crossings`, of where it meets the road's middle
    Metres approach_forward{};  ///< for a train that runs forward on that track
    Metres approach_backward{};

    constexpr Metres approach(Direction direction) const {
        return direction == Direction::forward ? approach_forward : approach_backward;
    }
};

/// A level crossing whose state a trackside unit reports.
struct WatchedCrossing {
    std::string id;
    UnitIndex unit{};
    std::vector<CrossingTrack> tracks{};
    Seconds closing_time = 20_s;   ///< at most, from the occupation of an approach section until it is closed
    Speed caution_speed = 20_kmh;  ///< over a road that is not protected
    Metres width = 10_m;           ///< of the road, along the track
};

/// Where the radio is known not to reach. Drivers are told of it; it excuses nothing.
struct RadioHole {
    std::string name;  ///< as drivers know the place
    TrackIndex track{};
    Stretch over;
};

enum class Role : std::uint8_t { trackside, train, dispatcher };
constexpr auto names_of(Role /*tag*/) {
    return names("trackside", "train", "dispatcher");
}

using PublicKey = std::array<std::uint8_t, 32>;

/// Someone whose signed telegrams count on this line.
struct Unit {
    std::string id;
    Role role = Role::trackside;
    std::optional<PublicKey> key{};  ///< without one, nothing that it sends is believed
};

struct LineData {
    std::string name;
    std::uint32_t revision = 1;
    Speed assumed_limit = 40_kmh;        ///< where no limit is given
    Permil assumed_descent = 10_permil;  ///< where no gradient is given, downhill whichever way a train runs
    std::vector<Track> tracks;
    std::vector<Connection> connections;
    std::vector<Point> points;
    std::vector<Signal> signals;
    std::vector<Landmark> crossings;
    std::vector<Landmark> buffer_stops;
    std::vector<Unit> units;
    std::vector<WatchedCrossing> watched_crossings{};
    std::vector<RadioHole> radio_holes{};
    /// Whose signature the next revision must bear. Without one, line data is installed by hand.
    std::optional<PublicKey> owner{};
};

}  // namespace railward
