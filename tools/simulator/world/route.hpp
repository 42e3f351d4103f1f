#pragma once

#include <optional>
#include <vector>

#include "common/line/path.hpp"

namespace railward::simulator {

/// A place on the line, and the way in which a train approaches it.
struct Mark {
    DirectedTrack on;
    Metres along;  ///< from where a train enters `on`
};

/// At a signal, for the trains that obey it; forward if both ways do.
Mark mark_at(const Line& line, SignalIndex signal);

/// The tracks that one train really runs over. Distances are zero at its mark.
class Route {
public:
    /// At least `length` of track before the mark, through points lying straight where there is a choice.
    static std::optional<Route> leading_to(const Line& line, Mark mark, Metres length);

    const std::vector<PathStep>& steps() const { return steps_; }
    Metres end() const { return end_of(*line_, steps_.back()); }
    /// How the points must lie for a train to run over it.
    std::vector<PointSetting> points() const;

    /// Drops the tracks that begin beyond `distance`: their points may yet be moved.
    void end_after(Metres distance);
    void extend(DirectedTrack onto);

    /// A distance off the route lies on its first or last track.
    const PathStep& step_at(Metres distance) const;
    GeoPoint where(Metres distance) const;
    /// Beyond either end, the gradient there goes on.
    Permil mean_gradient(Stretch over) const;

private:
    struct Level {
        Metres at;
        Metres height;
        Permil onward;
    };

    Route(const Line& line, PathStep first);
    void survey(const PathStep& step);
    Metres height(Metres at) const;

    const Line* line_;
    std::vector<PathStep> steps_;
    std::vector<Level> levels_;
};

}  // namespace railward::simulator
