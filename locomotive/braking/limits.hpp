#pragma once

#include <optional>

#include "locomotive/braking/etcs_model.hpp"
#include "locomotive/braking/gradient_profile.hpp"
#include "locomotive/braking/ptr_model.hpp"

// The bare rules, without Railward's margins: distances before a target, infinite if it cannot be met.
// Each `under_train` comes from `GradientProfile::under_train`.
namespace railward::braking {

struct Goal {
    Metres at;
    std::optional<Speed> limit{};  ///< none for a stop, which in ETCS is stricter than a limit of zero
};

struct PtrDistances {
    Metres preparation;  ///< the EPV delay is in it
    Metres braking;

    Metres total() const { return preparation + braking; }
};

/// Zero for a train that is no faster than the goal allows.
PtrDistances ptr_distances(const PtrModel& model, const TrainData& train, const GradientProfile& under_train,
                           Goal goal, Speed speed);

struct Motion {
    Speed speed;
    Speed speed_error{};  ///< by how much the true speed may be higher
    Acceleration acceleration{};
};

struct EtcsLimits {
    Metres ebd;  ///< emergency brake deceleration
    Metres ebi;  ///< emergency brake intervention
    Metres sbi;  ///< service brake intervention
    Metres warning;
    Metres permitted;
    Metres indication;
};

/// SUBSET-026 3.4.0, 3.13.8.3 and 3.13.9.3. A negative distance lies beyond a speed limit's start.
EtcsLimits etcs_limits(const EtcsModel& model, const TrainData& train, const GradientProfile& under_train,
                       Goal goal, Motion motion);

}  // namespace railward::braking
