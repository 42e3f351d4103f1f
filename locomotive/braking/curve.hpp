#pragma once

#include "locomotive/braking/gradient_profile.hpp"
#include "locomotive/braking/model.hpp"

namespace railward::braking {

/// The speeds from which fully applied brakes bring a train down to a speed at a place. It never allocates,
/// and keeps no reference to what it was made from.
///
/// Where a descent makes the braked train gain speed, the curve allows only speeds from which braking at that
/// place *or any earlier one* is enough. So it is monotonic, and a distance may be infinite:
/// - at every speed, if the curve meets a descent on which the brakes cannot even hold the standing train;
/// - above the speed that the brakes can hold on the profile's first stretch, if the curve gets that far.
class BrakingCurve {
public:
    struct Foot {
        Metres at;
        Speed speed;
    };

    /// `under_train` comes from `GradientProfile::under_train`. `brake_share` scales the brake force alone.
    /// The curve is drawn back from its foot until it has reached `top`, and knows no track before that.
    BrakingCurve(const BrakingModel& model, double brake_share, const GradientProfile& under_train, Foot foot,
                 Speed top);

    /// How far before the foot the brakes must be fully on at `speed`; negative below the foot's speed.
    /// Infinite above `top`, and where the brakes cannot overcome the descent. It never falls as speed rises.
    Metres distance_from(Speed speed) const;

    /// The highest speed, up to `top`, from which that distance is enough; zero if there is none.
    Speed speed_at(Metres before_foot) const;

private:
    /// Between two knots the deceleration is constant, so the square of the speed is linear in the distance.
    struct Knot {
        SpeedSquared speed;
        Metres before_foot;
    };
    class Forces;

    void draw_beyond_foot(const Forces& forces, std::span<const GradientChange> track, Foot foot);
    void draw_before_foot(const Forces& forces, std::span<const GradientChange> track, Foot foot);
    void cut_at(SpeedSquared speed);
    const Knot* first_knot_from(SpeedSquared speed) const;
    static Metres distance_on_arc(const Knot* end, SpeedSquared speed);

    Speed top_;
    /// Rising in both speed and distance, from a standstill. A stretch adds up to two and a band one.
    Bounded<Knot, 2 * (GradientProfile::capacity + BrakingModel::most_bands)> knots_;
};

}  // namespace railward::braking
