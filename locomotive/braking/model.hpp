#pragma once

#include <memory>
#include <span>

#include "locomotive/train/train_data.hpp"

namespace railward::braking {

/// The emergency deceleration on level track, from the band below up to a speed.
struct SpeedBand {
    Speed up_to;
    Acceleration brakes;
    Acceleration resistance;
    Acceleration fade{};  ///< how much less than `brakes` there is at `up_to` itself
};

/// How a train brakes, by one set of rules.
class BrakingModel {
public:
    static constexpr std::size_t most_bands = 32;

    virtual ~BrakingModel() = default;

    /// In rising order, the last without end. The rules' own safety factors are included.
    virtual std::span<const SpeedBand> bands() const = 0;
    /// The share of the declared brake force that `bands` counts on.
    virtual double safety_factor() const = 0;
    /// The deceleration that a gradient adds; negative downhill, and proportional on each side of level.
    virtual Acceleration slope(Permil gradient) const = 0;
    /// The equivalent time without any brake force after the brake pipe is vented. The EPV delay is not in
    /// it.
    virtual Seconds build_up(Speed speed, Permil gradient, Speed target_speed) const = 0;
    /// The same for a full service application, to a stop on level track.
    virtual Seconds service_build_up() const = 0;
    /// Full service braking as a share of the declared emergency brake force.
    virtual double service_share() const = 0;
};

std::unique_ptr<BrakingModel> make_model(const TrainData& train);

}  // namespace railward::braking
