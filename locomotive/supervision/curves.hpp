#pragma once

#include <algorithm>

#include "locomotive/braking/curve.hpp"
#include "locomotive/supervision/movement.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/supervision/target.hpp"

namespace railward::supervision {

/// How this train stops.
struct Brakes {
    const TrainData& train;
    const braking::BrakingModel& model;
    double measured_share = 1;  ///< of the declared force; never above 1

    const braking::SpeedBand& band_at(Speed speed) const {
        return *std::ranges::lower_bound(model.bands(), speed, std::less{}, &braking::SpeedBand::up_to);
    }
};

/// One cycle's braking curves, with every margin. Distances count from the furthest that the front may be.
class Curves {
public:
    /// `doubt` is how far behind that the front may be. Everything must outlive the curves.
    Curves(const Brakes& brakes, const Settings& settings, const Movement& movement,
           const braking::GradientProfile& gradients, Metres doubt);

    /// How long the train can run on as it does before the EPV circuit must open for `target`: zero if it
    /// must open now, and infinite if not within `foresight`.
    Seconds time_to_intervention(const Target& target, Seconds foresight) const;

    /// The speed, up to `at_most`, from which a driver meets `target` with the service brake, unwarned.
    Speed permitted_speed(const Target& target, Speed at_most) const;

    /// The distance in which that driver slows to `speed`.
    Metres slowing_distance(Speed speed) const;

    /// The longest that the train runs on if the EPV circuit opens now.
    Metres stopping_distance() const;

    /// How far before `target` the train, at worst, stands or is within a limit's tolerance if the EPV
    /// circuit opens now. It decides nothing.
    Metres margin_to(const Target& target) const;

private:
    /// The worst that the train does between the opening of the circuit and full brake force.
    struct RunOn {
        Seconds powered;
        Acceleration under_power;
        Seconds coasting;
        Acceleration while_coasting;
    };
    struct Progress {
        Metres run;
        Speed speed;

        Progress after(Seconds time, Acceleration acceleration) const;
        Progress after(const RunOn& run_on) const;
    };

    RunOn run_on(const Target& target, Acceleration present) const;
    RunOn planned_run_on(const Target& target) const;
    /// Until the EPV would open for a driver who overlooks that `shown` is no longer permitted.
    Progress planned_reaction(Speed shown) const;
    Permil lowest_gradient_to(const Target& target) const;
    braking::BrakingCurve curve_to(const RunOn& unbraked, braking::BrakingCurve::Foot foot, double share,
                                   Speed speed) const;
    Metres on_worst_gradient(const Progress& braked, double share, Speed speed) const;

    Brakes brakes_;
    const Settings& settings_;
    Movement movement_;
    const braking::GradientProfile& gradients_;
    braking::GradientProfile under_train_;
    Metres tail_;
    Acceleration held_back_;  ///< by the gradient, while the acceleration was measured
    double emergency_share_;
    double planned_share_;
    Seconds driver_lead_;
};

}  // namespace railward::supervision
