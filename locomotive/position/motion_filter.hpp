#pragma once

#include <array>

#include "common/units/quantity.hpp"

namespace railward::position {

/// A Kalman filter for distance, speed and acceleration along the track. It gives the best estimate; no safe
/// interval rests on its covariance.
class MotionFilter {
public:
    Metres distance() const { return Metres{state_[0]}; }
    Speed speed() const { return Speed{state_[1]}; }
    Acceleration acceleration() const { return Acceleration{state_[2]}; }

    /// Forgets everything but the distance.
    void restart(Speed speed, Acceleration acceleration);
    void predict(Seconds elapsed);
    /// Each was measured `age` ago.
    void observe(Metres distance, Metres deviation, Seconds age);
    void observe(Speed speed, Speed deviation, Seconds age);

private:
    void correct(const std::array<double, 3>& sensitivity, double measured, double deviation, bool moves);

    // Plain arrays keep Eigen, which is slow to compile, in one file.
    std::array<double, 3> state_{};
    std::array<double, 9> covariance_{};
};

}  // namespace railward::position
