#pragma once

#include <map>
#include <vector>

#include "common/line/line.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::line_check {

/// A place, and the way in which a train passes it.
struct Spot {
    DirectedTrack on;
    Metres along;  ///< from where a train enters `on`
};

/// The worst of some track for a train that must stop on it.
struct Conditions {
    Speed highest_limit;
    Permil lowest_gradient;
};

/// Follows the tracks before and after a spot, however the points may lie.
class Ways {
public:
    /// A track, and the shortest distance from the spot to where a train enters it.
    struct Step {
        DirectedTrack on;
        Metres start;
    };

    explicit Ways(const Line& line);

    /// The tracks that a train may take within `reach` after the spot.
    std::vector<Step> after(Spot spot, Metres reach) const;
    /// Those by which it may come from within `reach` before the spot.
    std::vector<Step> before(Spot spot, Metres reach) const;
    /// Over `distances` from the spot, which are negative before it.
    Conditions conditions(Spot spot, Stretch distances) const;

private:
    std::vector<Step> follow(Spot spot, Metres reach, bool backwards) const;
    std::vector<DirectedTrack> neighbours(DirectedTrack on, bool backwards) const;

    const Line* line_;
    std::multimap<DirectedTrack, DirectedTrack> entered_from_;
};

/// The longest that the train runs from the opening of the EPV circuit, with the supervision's margins.
Metres stopping_distance(const TrainData& train, Speed speed, Permil gradient);

}  // namespace railward::line_check
