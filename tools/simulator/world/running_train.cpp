#include "tools/simulator/world/running_train.hpp"

#include <cmath>
#include <utility>

#include "common/base/error.hpp"

namespace railward::simulator {
namespace {

Route route_for(const Line& line, const TrainPlan& plan, Metres start) {
    const Metres needed = plan.unit.train.length - start;
    auto route = Route::leading_to(line, plan.mark, needed);
    if (!route) {
        refuse(
            "train {} needs {:.0f} m of track for its start, its length and a {:.0f} s run-in, and the line "
            "has less; start it nearer or slower",
            plan.unit.id, needed.si(), run_in.si());
    }
    return std::move(*route);
}

SensorPlan from_start_of_run_in(SensorPlan plan) {
    for (SensorFault& fault : plan.faults) {
        fault.from += run_in;
    }
    return plan;
}

}  // namespace

RunningTrain::RunningTrain(const Line& line, Signalling& signalling, const TrainPlan& plan, Instant now,
                           Seconds time_step, Random random)
    : line_(&line),
      signalling_(&signalling),
      time_step_(time_step),
      length_(plan.unit.train.length),
      antenna_(plan.unit.installation.antenna_from_cab_a),
      starting_speed_(plan.speed),
      start_(-plan.before_mark - plan.speed * run_in),
      route_(route_for(line, plan, start_)),
      dynamics_(plan.unit.train, plan.real, time_step),
      driver_(plan.driver, time_step),
      sensors_(from_start_of_run_in(plan.sensors), plan.unit.installation, random) {
    for (const auto& [point, side] : route_.points()) {
        signalling.lay(now, point, lying(side));
    }
    route_.end_after(start_);
}

void RunningTrain::advance(Instant now, const supervision::Coils& coils, const supervision::Status* shown) {
    coils_ = coils;
    const Metres before = front();
    const Permil gradient = gradient_at(before);
    ++steps_;
    if (time() < time_step_ / 2) {
        const Commands holding = dynamics_.carry(starting_speed_, gradient);
        handles_.throttle = holding.throttle;
        handles_.brake = holding.service;
    } else {
        if (!taken_over_) {
            const Metres brake_bites = before + speed() * dynamics_.stock().service_build_up();
            driver_.drive(shown, dynamics_, {gradient, gradient_at(brake_bites)}, handles_);
        }
        dynamics_.step(commands(), gradient);
    }
    while (front() > route_.end()) {
        const auto onward = signalling_->onward(route_.steps().back().on);
        if (!onward) {
            break;
        }
        route_.extend(*onward);
    }
    pass_signals(now, {before, front()});
}

Handles& RunningTrain::take_over() {
    if (!std::exchange(taken_over_, true)) {
        handles_.acknowledge = false;
    }
    return handles_;
}

sensors::Readings RunningTrain::read_sensors(Instant now) {
    Effort effort = Effort::coasting;
    if (dynamics_.braking() > 0.1_mps2) {
        effort = Effort::braking;
    } else if (std::abs(dynamics_.power()) > 0.3) {
        effort = Effort::powering;
    }
    return sensors_.read({now, route_.where(front() - antenna_), dynamics_.run(), speed(), effort});
}

supervision::CabContacts RunningTrain::contacts() const {
    return {.reverser = handles_.reverser,
            .acknowledge = handles_.acknowledge,
            .isolated = handles_.isolated,
            .epv_held = closes(epv_relay_, coils_.hold_epv),
            .brake_demand = commands().service};
}

Commands RunningTrain::commands() const {
    using supervision::Reverser;
    // The sealed switch bypasses all three of the unit's outputs.
    const supervision::Coils acting = handles_.isolated ? supervision::Coils{} : coils_;
    const bool powered = handles_.reverser != Reverser::neutral && !acting.cut_traction;
    const double throttle = handles_.reverser == Reverser::forward ? handles_.throttle : -handles_.throttle;
    return {powered ? throttle : 0, acting.service_brake ? 1 : handles_.brake,
            handles_.isolated || closes(epv_relay_, coils_.hold_epv)};
}

void RunningTrain::pass_signals(Instant now, Stretch covered) {
    const PathStep* last = &route_.step_at(covered.high);
    for (const PathStep* step = &route_.step_at(covered.low); step <= last; ++step) {
        for (const auto& [along, signal] : (*line_)[step->on].signals) {
            const Metres at = step->start + along;
            if (covered.low <= at && at < covered.high) {
                passed_.push_back({signal, (*signalling_)[signal], at});
                signalling_->show(now, signal, {});
            }
        }
    }
}

}  // namespace railward::simulator
