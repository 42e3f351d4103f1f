#pragma once

#include "locomotive/supervision/gradient_envelope.hpp"
#include "locomotive/supervision/status.hpp"

namespace railward::supervision {

/// A signal, and how far away it is.
struct Sighting {
    SignalIndex signal{};
    Stretch distance;  ///< from the furthest that the front may be, and from the least far
    Metres estimated;

    bool is_passed() const { return distance.high < 0_m; }
};

/// A watched level crossing, and how far away the near edge of its road is.
struct CrossingSighting {
    CrossingIndex crossing{};
    Metres distance;  ///< from the furthest that the front may be
    Metres estimated;
    Metres approach;              ///< the length of its approach section; zero if it cannot detect this train
    bool is_cleared = false;      ///< the front is certainly beyond the road
    bool is_in_approach = false;  ///< certainly
};

/// A known radio hole, from the estimated front.
struct HoleSighting {
    std::string_view name;
    Stretch over;
};

/// What lies around and ahead of the train in one cycle. Distances count from the furthest that its leading
/// end may be, on whichever track gives the shortest.
struct Outlook {
    static constexpr std::size_t most_targets = 192;
    static constexpr std::size_t most_signals = 96;
    static constexpr std::size_t most_units = 48;
    static constexpr std::size_t most_crossings = 48;

    /// Forgets the last cycle. Nothing is known beyond `reach`.
    void begin(Metres reach, Speed top_speed);

    /// A limit lowers the ceiling once the front may have entered it, and is a target until it surely has.
    void add(const Target& target);
    void lower_ceiling(const Target& limit);
    void add(const Sighting& sighting);
    void add(const PointAhead& point);
    void add(const CrossingSighting& sighting);
    /// Keeps the nearest. Pieces of one name that meet, as on either side of a point, are one hole.
    void add(const HoleSighting& sighting);
    void listen_to(std::optional<UnitIndex> unit);
    /// Whatever does not fit is not ignored: the known track ends before it.
    void end_at(Metres distance);

    Metres horizon;
    Metres doubt;  ///< the width of the widest interval of position
    Target ceiling;
    bool forks = false;  ///< more than one way is being protected
    bool remote_stop = false;
    Bounded<Target, most_targets> targets;
    Bounded<Sighting, most_signals> signals;
    decltype(Status::next_points) points;
    Bounded<UnitIndex, most_units> units;  ///< that report what is ahead, the nearest first
    GradientEnvelope gradients;
    Bounded<CrossingSighting, most_crossings> crossings;
    std::optional<HoleSighting> radio_hole;
};

}  // namespace railward::supervision
