#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/line/line_data.hpp"

namespace railward {

/// A point, and how it must lie.
struct PointSetting {
    PointIndex point{};
    Side side{};
};

/// A way on from the end of a directed track. At a double slip a move both faces and trails blades.
struct Exit {
    DirectedTrack onto;
    std::optional<PointSetting> facing{};
    std::optional<PointSetting> trailing{};
};

/// What a train meets on one directed track, in the order it meets it. Distances count from where it enters.
struct Run {
    struct SignalAhead {
        Metres at;
        SignalIndex signal;
    };
    struct LimitAhead {
        Stretch over;
        Speed speed;
    };
    struct GradientAhead {
        Metres from;
        Permil gradient;
    };
    struct CrossingAhead {
        Metres at;  ///< the middle of the road
        CrossingIndex crossing;
        Metres approach;
    };
    struct RadioHoleAhead {
        Stretch over;
        std::size_t hole = 0;  ///< in `LineData::radio_holes`
    };

    Metres length;
    std::vector<SignalAhead> signals;
    std::vector<Metres> buffer_stops;
    std::vector<LimitAhead> limits;        ///< cover the whole track without overlap
    std::vector<GradientAhead> gradients;  ///< cover the whole track
    std::vector<Exit> exits;
    std::vector<CrossingAhead> crossings{};  ///< the watched ones
    std::vector<RadioHoleAhead> radio_holes{};
};

/// What one trackside unit reports, in the order of its telegram.
struct Charge {
    std::vector<SignalIndex> signals;
    std::vector<PointIndex> points;
    std::vector<CrossingIndex> crossings{};
};

/// A checked line that never changes, so its copies share it.
class Line {
public:
    /// Measures the tracks. Refuses data that contradicts itself with an `InputError`.
    explicit Line(LineData data);

    const LineData& data() const { return parts_->data; }

    const Track& operator[](TrackIndex index) const { return parts_->data.tracks[slot(index)]; }
    const Signal& operator[](SignalIndex index) const { return parts_->data.signals[slot(index)]; }
    const Point& operator[](PointIndex index) const { return parts_->data.points[slot(index)]; }
    const Unit& operator[](UnitIndex index) const { return parts_->data.units[slot(index)]; }
    const WatchedCrossing& operator[](CrossingIndex index) const {
        return parts_->data.watched_crossings[slot(index)];
    }
    const Run& operator[](DirectedTrack on) const { return parts_->runs[run_slot(on)]; }

    Metres length(TrackIndex track) const { return (*this)[DirectedTrack{track}].length; }
    const Charge& charge(UnitIndex unit) const { return parts_->charges[slot(unit)]; }

    /// Turns an offset into the distance from where a train enters `on`, and that distance back again.
    Metres along(DirectedTrack on, Metres offset) const {
        return on.direction == Direction::forward ? offset : length(on.track) - offset;
    }
    Stretch along(DirectedTrack on, Stretch offsets) const;

    /// Where a place lies on the earth. One beyond the track's end lies at that end.
    GeoPoint where(Place place) const;
    /// Where one track of a watched crossing meets the middle of the road.
    Place place_of(const CrossingTrack& track) const;

    std::optional<TrackIndex> find_track(std::string_view id) const;
    std::optional<SignalIndex> find_signal(std::string_view id) const;
    std::optional<PointIndex> find_point(std::string_view id) const;
    std::optional<UnitIndex> find_unit(std::string_view id) const;
    std::optional<CrossingIndex> find_crossing(std::string_view id) const;

private:
    static std::size_t run_slot(DirectedTrack on) { return 2 * slot(on.track) + slot(on.direction); }

    void lay_tracks();
    void connect_tracks();
    void place_points();
    void place_signals();
    void place_buffer_stops();
    void place_crossings();
    void place_radio_holes();
    Exit& exit_between(DirectedTrack from, DirectedTrack onto, const Point& point);

    struct Parts {
        LineData data;
        std::vector<Run> runs{};
        std::vector<Charge> charges{};
    };
    std::shared_ptr<Parts> parts_;
};

}  // namespace railward
