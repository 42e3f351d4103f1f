#pragma once

#include "locomotive/braking/gradient_profile.hpp"
#include "locomotive/braking/model.hpp"

namespace railward::braking {

/// The speeds from which fully applied brakes bring a train down to a speed at a place. It never allocates.
class BrakingCurve {
public:
    struct Foot {
        Metres at;
        Speed speed;
    };

    /// `under_train` comes from `GradientProfile::under_train`. `brake_share` scales the brake force alone.
    /// The curve is drawn back from its foot until it has reached `top`.
    BrakingCurve(const BrakingModel& model, double brake_share, const GradientProfile& under_train, Foot foot,
                 Speed top);

    /// How far before the foot the brakes must be fully on at `speed`; negative below the foot's speed.
    /// Infinite above `top`, and where the brakes cannot overcome the descent. It never falls as speed rises.
    Metres distance_from(Speed speed) const;
};

}  // namespace railward::braking
