#include "tools/simulator/simulation/outcome.hpp"

#include <algorithm>

namespace railward::simulator {
namespace {

/// A run without a duration of its own ends when the train is this far past its mark, or after this long.
constexpr Metres run_out = 500_m;
constexpr Seconds longest_run = 3600_s;
/// The unit needs a moment to prove the standstill.
constexpr Seconds last_stand = 3_s;

void note_first(std::optional<Seconds>& first, bool happens, Seconds now) {
    if (happens && !first) {
        first = now;
    }
}

}  // namespace

void Observer::observe() {
    using supervision::Alert;
    const recorder::Cycle cycle = simulation_->cycle();
    const RunningTrain& train = simulation_->train();
    const Seconds now = simulation_->time();
    const Alert alert = cycle.status.alert;

    note_first(outcome_.warning_at, alert == Alert::warning, now);
    note_first(outcome_.service_brake_at, alert == Alert::service_brake && cycle.status.coils.service_brake,
               now);
    const bool is_self_test =
        cycle.status.epv_relay == supervision::EpvRelay::testing && alert != Alert::emergency_brake;
    note_first(outcome_.epv_cut_at, !cycle.status.coils.hold_epv && !is_self_test, now);
    if (alert >= Alert::service_brake && !outcome_.braked_for) {
        outcome_.braked_for = cycle.status.reason->cause;
    }
    if (train.front() > 0_m && !outcome_.speed_at_mark) {
        outcome_.speed_at_mark = train.speed();
    }
    const bool claims_to_know = cycle.estimate.state != position::State::unknown;
    note_first(outcome_.left_interval_at, claims_to_know && !interval_around_truth(), now);
    stood_ = train.speed() == 0_mps && now > 0_s ? stood_ + Simulation::cycle_time : 0_s;
}

bool Observer::is_over() const {
    const Seconds now = simulation_->time();
    if (const auto duration = simulation_->scenario().duration) {
        return now >= *duration;
    }
    if (is_out_of_time()) {
        return true;
    }
    const RunningTrain& train = simulation_->train();
    const bool braked = simulation_->cycle().status.alert == supervision::Alert::emergency_brake;
    const bool stopped = stood_ >= last_stand && (braked || train.driver_has_finished());
    return !simulation_->has_more_to_happen() && (stopped || (train.front() > run_out && !braked));
}

bool Observer::is_out_of_time() const {
    return simulation_->time() >= longest_run;
}

Outcome Observer::outcome() const {
    const RunningTrain& train = simulation_->train();
    const bool was_let_past = std::ranges::any_of(train.passed(), [](const RunningTrain::Passing& passing) {
        return magnitude(passing.at) < 0.01_m && passing.shown.may_be_passed();
    });
    Outcome outcome = outcome_;
    if (train.speed() == 0_mps && !was_let_past) {
        outcome.stopped_short = -train.front();
    }
    return outcome;
}

std::optional<Stretch> Observer::interval_around_truth() const {
    const RunningTrain& train = simulation_->train();
    const PathStep& truly_on = train.route().step_at(train.front());
    for (const position::Hypothesis& lie : simulation_->cycle().estimate.hypotheses) {
        for (const PathStep& step : lie.path) {
            const Metres front = step.start + train.front() - truly_on.start;
            if (step.on == truly_on.on && lie.front_bounds.contains(front)) {
                return Stretch{lie.front_bounds.low - front, lie.front_bounds.high - front};
            }
        }
    }
    return std::nullopt;
}

}  // namespace railward::simulator
