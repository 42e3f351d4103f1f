#pragma once

#include "common/base/bounded.hpp"
#include "locomotive/braking/model.hpp"

namespace railward::braking {

/// The traction rules of the 1520 mm railways.
class PtrModel final : public BrakingModel {
public:
    explicit PtrModel(const PtrBrakes& brakes);

    std::span<const SpeedBand> bands() const override { return {bands_.data(), bands_.size()}; }
    double safety_factor() const override { return 1; }
    Acceleration slope(Permil gradient) const override;
    Seconds build_up(Speed speed, Permil gradient, Speed target_speed) const override;
    Seconds service_build_up() const override { return preparation_; }
    double service_share() const override { return brakes_.service_share; }

private:
    PtrBrakes brakes_;
    Seconds preparation_;           ///< A
    Seconds preparation_gradient_;  ///< B
    Bounded<SpeedBand, most_bands> bands_;
};

}  // namespace railward::braking
