#pragma once

#include "locomotive/braking/gradient_profile.hpp"

namespace railward::supervision {

/// At each distance, the lowest gradient of all the tracks that the train may run on.
class GradientEnvelope {
public:
    GradientEnvelope() { clear(); }

    void clear();
    /// Once it is full, a gradient spreads to the neighbouring changes, which is safe.
    void include(Stretch over, Permil gradient);
    braking::GradientProfile profile() const;

private:
    /// The position of the last step that begins at or before `at`, after trying to make one begin there.
    std::size_t cut(Metres at);

    Bounded<braking::GradientChange, braking::GradientProfile::capacity> steps_;
};

}  // namespace railward::supervision
