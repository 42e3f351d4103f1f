#include "tools/simulator/driver/driver.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

constexpr Seconds button_period = 30_s;
constexpr Seconds button_press = 0.5_s;
/// He judges how fast the needle falls over about this time.
constexpr Seconds needle_memory = 4_s;
/// He knows the real brakes once they have taken about this much speed off.
constexpr Speed learned_after = 2_mps;
/// He stops when less is permitted, and starts again only for twice as much.
constexpr Speed slowest_creep = 1_kmh;

/// The time in which he means to make up a difference of speed. A slow brake needs a patient hand.
Seconds correction_time(const Dynamics& train) {
    return std::max(8_s, train.stock().service_build_up());
}

}  // namespace

void Driver::drive(const supervision::Status* status, const Dynamics& train, Road road, Handles& handles) {
    if (plan_.habit == Habit::asleep) {
        return;
    }
    clock_ = clock_ < button_period ? clock_ + time_step_ : 0_s;
    meant_.acknowledge = clock_ > button_period - button_press;
    believed_brake_share_ += (train.stock().brake_share() - believed_brake_share_) *
                             (train.braking() * time_step_ / learned_after);
    if (plan_.speed == 0_mps) {
        hold_still(train, road);
    } else if (status == nullptr || plan_.habit == Habit::ignores_warning) {
        cruise(plan_.speed, train, road);
    } else if (plan_.habit == Habit::heeds_warning) {
        heed(*status, train, road);
    } else {
        follow(std::min(status->permitted, plan_.speed + 2_kmh), train, road);
    }

    on_their_way_.push_back(meant_);
    handles = on_their_way_.front();
    // At a standstill the button would release an emergency brake.
    handles.acknowledge = handles.acknowledge && train.speed() != 0_mps;
    if (time_step_ * static_cast<double>(on_their_way_.size()) > plan_.reaction) {
        on_their_way_.pop_front();
    }
}

void Driver::heed(const supervision::Status& shown, const Dynamics& train, Road road) {
    if (shown.alert >= supervision::Alert::warning) {
        braking_to_ = shown.reason->speed;
    } else if (shown.permitted >= plan_.speed) {
        braking_to_.reset();
    }
    if (braking_to_ && (train.speed() > *braking_to_ || *braking_to_ == 0_mps)) {
        hold_still(train, road);
    } else {
        cruise(braking_to_.value_or(plan_.speed), train, road);
    }
}

void Driver::follow(Speed permitted, const Dynamics& train, Road road) {
    const Speed lagging = smoothed_permitted_.value_or(permitted);
    const Acceleration trend = (permitted - lagging) / needle_memory;
    smoothed_permitted_ = lagging + trend * time_step_;

    stopping_ = permitted < (stopping_ ? 2 * slowest_creep : slowest_creep);
    if (stopping_) {
        hold_still(train, road);
        return;
    }
    const Speed aim = permitted - std::min(2_kmh, permitted / 4);
    const double nearness = std::clamp(train.speed() / aim, 0.0, 1.0);
    const Acceleration wanted =
        (aim - train.speed()) / correction_time(train) + std::min(0_mps2, trend) * nearness;
    // The less is permitted, the more gently he starts.
    aim_for(std::min(wanted, std::max(0.02_mps2, permitted / 100_s)), train, road);
}

void Driver::cruise(Speed speed, const Dynamics& train, Road road) {
    aim_for((speed - train.speed()) / correction_time(train), train, road);
}

/// The brake is set for the road ahead, and the throttle makes up for a brake that is early or slow to
/// release.
void Driver::aim_for(Acceleration wanted, const Dynamics& train, Road road) {
    const RollingStock& stock = train.stock();
    const Acceleration coasting = train.coasting(road.here);
    const Acceleration excess = std::max(coasting, train.coasting(road.ahead)) - wanted;
    const Acceleration full_service = stock.emergency_brake(train.speed()) * stock.service_share() *
                                      (believed_brake_share_ / stock.brake_share());
    meant_.brake = std::clamp(excess / full_service, 0.0, 1.0);
    meant_.throttle = std::clamp((wanted - coasting + train.braking()) / stock.pull(train.speed()), 0.0, 1.0);
    stood_ = {};
}

void Driver::hold_still(const Dynamics& train, Road road) {
    // On a climb he keeps some power on until the brake bites, or he would roll back.
    const Acceleration rolling_back = -train.coasting(road.here) - train.braking() - 0.02_mps2;
    const bool slow = train.speed() < 2 * slowest_creep;
    meant_.throttle = slow ? std::clamp(rolling_back / train.stock().pull(0_mps), 0.0, 1.0) : 0;
    meant_.brake = 1;
    stood_ = train.speed() == 0_mps ? stood_ + time_step_ : 0_s;
}

}  // namespace railward::simulator
