#pragma once

#include "common/base/bounded.hpp"
#include "locomotive/braking/model.hpp"

namespace railward::braking {

/// The braking models of ETCS (SUBSET-026 3.4.0, section 3.13).
class EtcsModel final : public BrakingModel {
public:
    explicit EtcsModel(const GammaBrakes& brakes);
    /// By the conversion model of A.3.7 to A.3.9.
    EtcsModel(const LambdaBrakes& brakes, Metres length, Speed max_speed);

    std::span<const SpeedBand> bands() const override { return {bands_.data(), bands_.size()}; }
    double safety_factor() const override { return safety_factor_; }
    Acceleration slope(Permil gradient) const override;
    Seconds build_up(Speed speed, Permil gradient, Speed target_speed) const override;
    Seconds service_build_up() const override { return service_build_up_; }
    double service_share() const override { return service_share_; }

    /// T_bs
    Seconds service_build_up_for(Speed target_speed) const;

private:
    double lengthening(Speed target_speed) const;

    Bounded<SpeedBand, most_bands> bands_;
    double safety_factor_;
    double service_share_ = 1;
    Acceleration uphill_;    ///< for each permil
    Acceleration downhill_;  ///< for each permil
    Seconds emergency_build_up_;
    Seconds service_build_up_;
    double kto_ = 1;
};

/// For a train with lambda or gamma brakes.
EtcsModel etcs_model(const TrainData& train);

}  // namespace railward::braking
