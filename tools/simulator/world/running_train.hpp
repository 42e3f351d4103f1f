#pragma once

#include "tools/simulator/sensors/sensors.hpp"
#include "tools/simulator/world/relay_health.hpp"
#include "tools/simulator/world/signalling.hpp"
#include "tools/simulator/world/train_plan.hpp"

namespace railward::simulator {

/// A train on the line with its driver and its sensors: everything but Railward's own unit.
class RunningTrain {
public:
    struct Passing {
        SignalIndex signal{};
        SignalState shown;
        Metres at;
    };

    /// Puts the train where its run-in begins, and sets the points from there to its mark. Refuses a start
    /// for which the line is too short. The line and the signalling must outlive the train.
    RunningTrain(const Line& line, Signalling& signalling, const TrainPlan& plan, Instant now,
                 Seconds time_step, Random random);

    /// One time step. The driver sees `shown`, if there is one. A signal that is passed returns to Stop.
    void advance(Instant now, const supervision::Coils& coils, const supervision::Status* shown);

    /// From now on the handles stay as they are set here.
    Handles& take_over();
    const Handles& handles() const { return handles_; }

    void set_epv_relay(RelayHealth health) { epv_relay_ = health; }
    RelayHealth epv_relay() const { return epv_relay_; }

    /// `now` is on the unit's clock.
    sensors::Readings read_sensors(Instant now);
    supervision::CabContacts contacts() const;

    /// Negative during the run-in.
    Seconds time() const { return time_step_ * static_cast<double>(steps_) - run_in; }
    /// Along the route, and so negative before the mark.
    Metres front() const { return start_ + dynamics_.run(); }
    Speed speed() const { return dynamics_.speed(); }
    const Route& route() const { return route_; }
    const std::vector<Passing>& passed() const { return passed_; }
    bool driver_has_finished() const { return driver_.has_finished(); }

private:
    Permil gradient_at(Metres front) const { return route_.mean_gradient({front - length_, front}); }
    Commands commands() const;
    void pass_signals(Instant now, Stretch covered);

    const Line* line_;
    Signalling* signalling_;
    Seconds time_step_;
    Metres length_;
    Metres antenna_;
    Speed starting_speed_;
    Metres start_;
    Route route_;
    Dynamics dynamics_;
    Driver driver_;
    Sensors sensors_;
    Handles handles_;
    bool taken_over_ = false;
    supervision::Coils coils_{.hold_epv = true};
    RelayHealth epv_relay_ = RelayHealth::sound;
    std::int64_t steps_ = 0;
    std::vector<Passing> passed_;
};

}  // namespace railward::simulator
