#include "tools/campaign/trial.hpp"

#include <algorithm>

namespace railward::campaign {
namespace {

using simulator::Scenario;

/// A limit is overrun above dV_ebi (SUBSET-026, A.3.1), at which the EPV would open inside it.
constexpr Speed tolerated_excess = 7.5_kmh;
constexpr Metres measured_tunnel = 2000_m;
/// A wired service brake can keep a train behind a slower one for ever.
constexpr Seconds longest_pursuit = 1200_s;

Scenario weakened(Scenario scenario, LeftOut left_out) {
    for (simulator::TrainPlan& train : scenario.trains) {
        if (left_out == LeftOut::margins) {
            train.unit.supervision.margins = {1, 0_s, 0_s, 0_s, 0_m, 0_m};
        } else if (left_out == LeftOut::epv_delay) {
            train.unit.train.epv_delay = 0_s;
        }
    }
    return scenario;
}

}  // namespace

Trial::Trial(Approach approach, LeftOut left_out, simulator::Signatures signatures)
    : result_{approach.seed, approach.series, approach.hazard, approach.driver_follows(),
              approach.healthy_sensors() && approach.healthy_link},
      limit_(approach.limit),
      simulation_(weakened(std::move(approach.scenario), left_out), signatures) {}

bool Trial::step() {
    simulation_.step();
    observer_.observe();
    measure_interval();
    result_.overrun |= is_stop(result_.hazard) && gap() < 0_m;
    return !is_over();
}

Result Trial::result() const {
    const simulator::Outcome outcome = observer_.outcome();
    Result result = result_;
    if (is_stop(result.hazard) && simulation_.train().speed() == 0_mps) {
        result.stopped_short = gap();
    }
    result.overrun |=
        outcome.speed_at_mark.value_or(0_mps) > limit_ + tolerated_excess && !is_stop(result.hazard);
    result.warned = outcome.warning_at.has_value();
    result.braked = outcome.braked_for.has_value();
    result.interval_miss = outcome.left_interval_at.has_value();
    result.unfinished = observer_.is_out_of_time();
    if (width_count_ > 0) {
        result.mean_width = widths_ / width_count_;
    }
    return result;
}

Metres Trial::gap() const {
    const Metres front = simulation_.train().front();
    if (result_.hazard == Hazard::train_ahead) {
        return simulation_.train(1).front() - simulation_.scenario().trains[1].unit.train.length - front;
    }
    return result_.hazard == Hazard::oncoming_train ? -simulation_.train(1).front() - front : -front;
}

bool Trial::is_over() const {
    if (observer_.is_out_of_time()) {
        return true;
    }
    const bool stands = simulation_.train().speed() == 0_mps;
    if (result_.hazard == Hazard::oncoming_train) {
        return result_.overrun || (observer_.is_over() && stands && simulation_.train(1).speed() == 0_mps);
    }
    if (result_.hazard == Hazard::train_ahead && !result_.driver_follows) {
        return result_.overrun || (observer_.is_over() && stands) || simulation_.time() > longest_pursuit;
    }
    return observer_.is_over();
}

void Trial::measure_interval() {
    const position::Estimate& estimate = simulation_.cycle().estimate;
    const auto& faults = simulation_.scenario().trains.front().sensors.faults;
    if (simulation_.time() < 0_s || estimate.hypotheses.empty()) {
        return;
    }
    const position::Hypothesis& lie = estimate.hypotheses.front();
    if (faults.empty()) {
        widths_ += lie.front_bounds.width();
        ++width_count_;
    } else if (result_.series == Series::tunnel && !result_.growth &&
               simulation_.time() >= faults.front().from) {
        const TunnelMouth now{simulation_.train().front(), lie.front_bounds.high - lie.front,
                              lie.front - lie.front_bounds.low};
        tunnel_ = tunnel_.value_or(now);
        if (now.at - tunnel_->at >= measured_tunnel) {
            result_.growth =
                std::max(now.ahead - tunnel_->ahead, now.behind - tunnel_->behind) / measured_tunnel;
        }
    }
}

}  // namespace railward::campaign
