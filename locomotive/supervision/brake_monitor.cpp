#include "locomotive/supervision/brake_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace railward::supervision {
namespace {

/// A lighter application says more about the gradient table than about the brakes.
constexpr double lightest_application = 0.5;
constexpr double steady_within = 0.03;
/// Over less, the error of the speed would show as weak brakes.
constexpr Speed least_speed_lost = 3_mps;
constexpr Speed slowest_measured = 5_kmh;
/// A shortfall within the measurement's own error is not held against the brakes.
constexpr double weak_below = 0.95;
/// Keeps the curves finite, so that a train with failed brakes can still be moved at walking pace.
constexpr double least_share = 0.2;

}  // namespace

void BrakeMonitor::observe(Instant now, Application application, const position::Estimate& estimate,
                           Permil gradient, const Brakes& brakes) {
    const Speed speed = magnitude(estimate.motion.speed);
    const bool settled = has_settled(now, application, brakes);
    if (!settled || speed < slowest_measured || estimate.wheel == position::WheelHealth::slipping ||
        estimate.state == position::State::unknown) {
        measurement_.reset();
        return;
    }
    if (!measurement_) {
        measurement_ = {now, speed};
    }
    const braking::BrakingModel& model = brakes.model;
    const braking::SpeedBand& band = brakes.band_at(speed);
    const double applied = application.emergency ? 1 : application.service * model.service_share();
    const Seconds step = now - std::exchange(measurement_->last, now);
    measurement_->by_brakes += band.brakes * (applied / model.safety_factor()) * step;
    measurement_->by_other_forces += (band.resistance + model.slope(gradient)) * step;

    if (measurement_->by_brakes >= least_speed_lost) {
        const Speed lost = measurement_->initial - speed - measurement_->by_other_forces;
        const double share = std::max(least_share, lost / measurement_->by_brakes);
        if (share < weakness_.value_or(weak_below)) {
            weakness_ = share;
        }
        measurement_.reset();
    }
}

/// Brake force rises for twice its equivalent build-up time.
bool BrakeMonitor::has_settled(Instant now, Application application, const Brakes& brakes) {
    const bool service_changed = std::abs(application.service - steady_.service) > steady_within;
    if (application.emergency != steady_.emergency || (service_changed && !application.emergency)) {
        steady_ = application;
        steady_since_ = now;
    }
    if (application.emergency) {
        const Seconds build_up = brakes.model.build_up(0_mps, 0_permil, 0_mps);
        return now - steady_since_ > 1.2 * brakes.train.epv_delay + 2 * build_up;
    }
    return application.service >= lightest_application &&
           now - steady_since_ > 2 * brakes.model.service_build_up();
}

}  // namespace railward::supervision
