#include "tools/simulator/driver/driver.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

constexpr Seconds button_period = 30_s;
constexpr Seconds button_press = 0.5_s;
/// He judges how fast the needle falls over about this time.
constexpr Seconds needle_memory = 4_s;
/// He stops when less is permitted, and starts again only for twice as much.
constexpr Speed slowest_creep = 1_kmh;

/// The time in which he means to make up a difference of speed. A slow brake needs a patient hand.
Seconds correction_time(const Dynamics& train) {
    return std::max(5_s, train.stock().service_build_up());
}

/// The brake is set for the road ahead, and the throttle makes up for a brake that is early or slow to
/// release.
void aim_for(Acceleration wanted, const Dynamics& train, Road road, Handles& handles) {
    const RollingStock& stock = train.stock();
    const Acceleration coasting = train.coasting(road.here);
    const Acceleration excess = std::max(coasting, train.coasting(road.ahead)) - wanted;
    const Acceleration full_service = stock.emergency_brake(train.speed()) * stock.service_share();
    handles.brake = std::clamp(excess / full_service, 0.0, 1.0);
    handles.throttle =
        std::clamp((wanted - coasting + train.braking()) / stock.pull(train.speed()), 0.0, 1.0);
}

void cruise(Speed speed, const Dynamics& train, Road road, Handles& handles) {
    aim_for((speed - train.speed()) / correction_time(train), train, road, handles);
}

}  // namespace

void Driver::drive(const supervision::Status* status, const Dynamics& train, Road road, Handles& handles) {
    const Glance seen = glance(status);
    if (plan_.habit == Habit::asleep) {
        return;
    }
    clock_ = clock_ < button_period ? clock_ + time_step_ : 0_s;
    handles.acknowledge = clock_ < button_press && train.speed() != 0_mps;
    if (plan_.speed == 0_mps) {
        hold_still(train, road, handles);
    } else if (plan_.habit == Habit::heeds_warning) {
        heed(seen, train, road, handles);
    } else if (plan_.habit == Habit::follows_permitted) {
        follow(seen, train, road, handles);
    } else {
        cruise(plan_.speed, train, road, handles);
    }
}

Driver::Glance Driver::glance(const supervision::Status* status) {
    Glance shown;
    if (status != nullptr) {
        shown = {status->permitted, status->alert >= supervision::Alert::warning,
                 status->reason ? status->reason->speed : 0_mps};
    }
    unnoticed_.push_back(shown);
    const Glance seen = unnoticed_.front();
    if (time_step_ * static_cast<double>(unnoticed_.size()) > plan_.reaction) {
        unnoticed_.pop_front();
    }
    return seen;
}

void Driver::heed(const Glance& seen, const Dynamics& train, Road road, Handles& handles) {
    if (seen.warned) {
        braking_to_ = seen.target_speed;
    } else if (seen.permitted >= plan_.speed) {
        braking_to_.reset();
    }
    if (braking_to_ && (train.speed() > *braking_to_ || *braking_to_ == 0_mps)) {
        hold_still(train, road, handles);
    } else {
        stood_ = {};
        cruise(braking_to_.value_or(plan_.speed), train, road, handles);
    }
}

void Driver::follow(const Glance& seen, const Dynamics& train, Road road, Handles& handles) {
    const Speed permitted = std::min(seen.permitted, plan_.speed + 2_kmh);
    const Speed lagging = smoothed_permitted_.value_or(permitted);
    const Acceleration trend = (permitted - lagging) / needle_memory;
    smoothed_permitted_ = lagging + trend * time_step_;

    stopping_ = permitted < (stopping_ ? 2 * slowest_creep : slowest_creep);
    if (stopping_) {
        hold_still(train, road, handles);
        return;
    }
    stood_ = {};
    const Speed aim = permitted - std::min(2_kmh, permitted / 4);
    const double nearness = std::clamp(train.speed() / aim, 0.0, 1.0);
    const Acceleration wanted =
        (aim - train.speed()) / correction_time(train) + std::min(0_mps2, trend) * nearness;
    // The less is permitted, the more gently he starts.
    aim_for(std::min(wanted, std::max(0.02_mps2, permitted / 100_s)), train, road, handles);
}

void Driver::hold_still(const Dynamics& train, Road road, Handles& handles) {
    // On a climb he keeps some power on until the brake bites, or he would roll back.
    const Acceleration rolling_back = -train.coasting(road.here) - train.braking() - 0.02_mps2;
    const bool slow = train.speed() < 2 * slowest_creep;
    handles.throttle = slow ? std::clamp(rolling_back / train.stock().pull(0_mps), 0.0, 1.0) : 0;
    handles.brake = 1;
    stood_ = train.speed() == 0_mps ? stood_ + time_step_ : 0_s;
}

}  // namespace railward::simulator
