#pragma once

#include <optional>

#include "common/line/path.hpp"
#include "locomotive/position/agreement.hpp"
#include "locomotive/position/estimate.hpp"

namespace railward::position {

/// A hypothesis with its history. Its path runs the way that the train last moved.
struct Candidate {
    Path path;
    Metres antenna;
    Stretch bounds;

    Agreement agreement{};
    Metres usual_aside{};  ///< where fixes have lain over the last few hundred metres
    Metres misfit{};       ///< how far off they have lain over the last seconds
    std::optional<Instant> contradicted_since{};
};

using Candidates = Bounded<Candidate, Estimate::most_hypotheses>;

}  // namespace railward::position
