#pragma once

#include "common/base/bounded.hpp"
#include "common/line/line.hpp"

namespace railward {

/// One track of a path, and the distance along the path at which a train enters it.
struct PathStep {
    DirectedTrack on;
    Metres start;
};

/// Tracks that follow one another. Distances along a path have no fixed zero.
using Path = Bounded<PathStep, 128>;

inline Metres end_of(const Line& line, const PathStep& step) {
    return step.start + line[step.on].length;
}

/// The step that holds `distance`: the first or last one if it lies off the path, which must not be empty.
inline const PathStep& step_at(const Path& path, Metres distance) {
    auto step = path.end() - 1;
    while (step != path.begin() && step->start > distance) {
        --step;
    }
    return *step;
}

inline Place place_at(const Line& line, const Path& path, Metres distance) {
    const PathStep& step = step_at(path, distance);
    return {step.on.track, line.along(step.on, distance - step.start)};
}

}  // namespace railward
