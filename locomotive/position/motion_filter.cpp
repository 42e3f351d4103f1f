#include "locomotive/position/motion_filter.hpp"

#include <Eigen/Core>

namespace railward::position {
namespace {

using Eigen::Map;
using Eigen::Matrix3d;
using Eigen::Vector3d;

/// In m²/s⁵: the acceleration wanders by about 0.2 m/s² in a second.
constexpr double jerk_density = 0.05;

}  // namespace

void MotionFilter::restart(Speed speed, Acceleration acceleration) {
    state_ = {state_[0], speed.si(), acceleration.si()};
    Map<Matrix3d>{covariance_.data()} = Vector3d{1e-3, 0.04, 0.1}.asDiagonal();
}

void MotionFilter::predict(Seconds elapsed) {
    const double t = elapsed.si();
    const double t2 = t * t;
    const Matrix3d transition{{1, t, t2 / 2}, {0, 1, t}, {0, 0, 1}};
    const Matrix3d noise{{t2 * t2 / 20, t2 * t / 8, t2 / 6}, {t2 * t / 8, t2 / 3, t / 2}, {t2 / 6, t / 2, 1}};
    Map<Vector3d> state{state_.data()};
    Map<Matrix3d> covariance{covariance_.data()};
    state = transition * state;
    covariance = transition * covariance * transition.transpose() + noise * (jerk_density * t);
}

void MotionFilter::observe(Metres distance, Metres deviation, Seconds age) {
    correct({1, -age.si(), age.si() * age.si() / 2}, distance.si(), deviation.si(), true);
}

void MotionFilter::observe(Speed speed, Speed deviation, Seconds age) {
    // The odometer must not jump, so a speed changes the distance only from now on.
    correct({0, 1, -age.si()}, speed.si(), deviation.si(), false);
}

void MotionFilter::correct(const std::array<double, 3>& sensitivity, double measured, double deviation,
                           bool moves) {
    const Map<const Vector3d> row{sensitivity.data()};
    Map<Vector3d> state{state_.data()};
    Map<Matrix3d> covariance{covariance_.data()};
    const Vector3d shared = covariance * row;
    const double variance = row.dot(shared) + deviation * deviation;
    const double distance = state[0];
    state += shared * ((measured - row.dot(state)) / variance);
    covariance -= shared * shared.transpose() / variance;
    if (!moves) {
        state[0] = distance;
    }
}

}  // namespace railward::position
