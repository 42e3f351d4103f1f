#pragma once

#include <variant>

#include "locomotive/train/train_data.hpp"

namespace railward::second_channel {

/// What the train data says of the emergency brake, without the rules' safety factors. It is worked out
/// here a second time on purpose: nothing may be shared with locomotive/braking.
class DeclaredForces {
public:
    explicit DeclaredForces(const TrainData& train);

    Acceleration brakes(Speed speed) const;
    Acceleration resistance(Speed speed) const;
    Seconds build_up() const { return build_up_; }

private:
    decltype(TrainData::brakes) declared_;
    Seconds build_up_;
};

}  // namespace railward::second_channel
