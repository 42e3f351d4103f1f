#pragma once

#include <algorithm>

#include "locomotive/supervision/verdict.hpp"

namespace railward::supervision {

/// Watches for movement that the reverser does not ask for: rolling away in neutral, or rolling back.
class RollAway {
public:
    explicit RollAway(const Settings& settings) : settings_(settings) {}

    /// `moved` is since the last cycle, and positive the way that the active cab faces.
    Demand check(Reverser reverser, Metres moved) {
        rolled_ += moved;
        if (reverser == Reverser::forward) {
            rolled_ = std::min(rolled_, 0_m);
        } else if (reverser == Reverser::reverse) {
            rolled_ = std::max(rolled_, 0_m);
        }
        if (magnitude(rolled_) <= settings_.roll_away_distance) {
            return {};
        }
        rolled_ = {};
        return {Alert::emergency_brake, {Cause::roll_away}, 0_s};
    }

    void reset() { rolled_ = {}; }

private:
    const Settings& settings_;
    Metres rolled_;
};

}  // namespace railward::supervision
