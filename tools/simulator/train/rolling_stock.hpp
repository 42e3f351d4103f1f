#pragma once

#include <array>

#include "locomotive/train/train_data.hpp"

namespace railward::simulator {

/// How the real train differs from its papers, and what its papers do not say.
struct RealTrain {
    double brake_share = 1;  ///< of the declared force
    Seconds epv_delay;
    Acceleration starting_pull;  ///< what full power gives on level track
    Speed full_pull_up_to;       ///< above it the power is constant
};

/// A train that is exactly as declared, behind a locomotive like the M62.
RealTrain as_declared(const TrainData& train);

/// The forces on a train, each divided by its inertia. They are worked out apart from the supervision's
/// formulas, so that they can prove those wrong.
class RollingStock {
public:
    RollingStock(const TrainData& declared, const RealTrain& real);

    Acceleration emergency_brake(Speed speed) const;
    Acceleration resistance(Speed speed) const;
    Acceleration pull(Speed speed) const;
    /// Positive uphill.
    static Acceleration weight_along(Permil gradient);

    double brake_share() const { return real_.brake_share; }
    double service_share() const { return service_share_; }
    /// The dead times to which the build-up of each brake is equivalent.
    Seconds emergency_build_up() const { return emergency_build_up_; }
    Seconds service_build_up() const { return service_build_up_; }

private:
    /// Every 5 km/h from a standstill.
    using Table = std::array<Acceleration, 61>;

    void fit(const PtrBrakes& brakes, Metres length);
    void fit(const LambdaBrakes& brakes, Metres length);
    void fit(const GammaBrakes& brakes, Metres length);

    RealTrain real_;
    Table brake_{};
    Table resistance_{};
    double service_share_ = 1;
    Seconds emergency_build_up_;
    Seconds service_build_up_;
};

}  // namespace railward::simulator
