#pragma once

#include <memory>
#include <string>

#include "locomotive/second_channel/forward_check.hpp"
#include "locomotive/supervision/brake_monitor.hpp"
#include "locomotive/supervision/crossing_watch.hpp"
#include "locomotive/supervision/emergency_brake.hpp"
#include "locomotive/supervision/epv_proof.hpp"
#include "locomotive/supervision/imposed_limit.hpp"
#include "locomotive/supervision/modes.hpp"
#include "locomotive/supervision/recent_peak.hpp"
#include "locomotive/supervision/roll_away.hpp"
#include "locomotive/supervision/vigilance.hpp"

namespace railward::supervision {

/// The driver's side of one cycle.
struct Controls {
    std::optional<CabContacts> contacts{};  ///< absent while the I/O module does not answer
    std::optional<Request> request{};
};

/// Decides, cycle by cycle, what the driver is told and whether the train is braked.
class Supervisor {
public:
    /// `id` is this train's, as orders name it. The line must outlive the supervisor.
    Supervisor(const Line& line, std::string id, const Settings& settings, const TrainData& train,
               std::unique_ptr<braking::BrakingModel> model);
    Supervisor(const Supervisor&) = delete;
    Supervisor& operator=(const Supervisor&) = delete;
    ~Supervisor() = default;

    /// It does not allocate.
    const Status& step(const Surroundings& around, const Controls& controls);

    /// For a standing train. What was measured of the old brakes is forgotten.
    void change_train(const TrainData& train, std::unique_ptr<braking::BrakingModel> model);

    const TrainData& train() const { return train_; }
    const Outlook& outlook() const { return outlook_; }
    /// As of the last cycle: the longest that the train runs on if the EPV circuit opens.
    Metres stopping_distance() const;
    Metres margin_to(const Target& target) const;

private:
    Brakes brakes() const { return {train_, *model_, monitor_.weakness().value_or(1)}; }

    bool read_controls(const Controls& controls, const position::Motion& motion);
    Metres follow_movement(Instant now, const position::Motion& motion);
    void survey(const Surroundings& around, Demand& demand);
    void serve(Request request, const position::Motion& motion);
    void supervise_speed(const Surroundings& around, Demand& demand);
    Demand lasting_demand(const Surroundings& around);
    void check_epv(const Surroundings& around, const std::optional<CabContacts>& contacts, Demand& demand);
    void decide(Instant now, const position::Motion& motion, const Demand& demand, bool acknowledged);
    void show_alert(const position::Motion& motion, const Demand& demand);
    void show_the_rest(const Surroundings& around);

    const Line& line_;
    std::string id_;
    Settings settings_;
    TrainData train_;
    std::unique_ptr<braking::BrakingModel> model_;
    second_channel::ForwardCheck second_channel_;

    SignalWatch signals_{line_, settings_};
    CrossingWatch crossings_{line_, settings_};
    Modes modes_{settings_};
    ImposedLimit mode_limit_;
    ImposedLimit orders_limit_;
    Vigilance vigilance_{settings_};
    RollAway roll_away_{settings_};
    BrakeMonitor monitor_;
    EmergencyBrake emergency_;
    EpvProof epv_proof_;

    CabContacts contacts_{.acknowledge = true};  ///< a button that is stuck from the start is no press
    Leading leading_ = Leading::front;
    std::optional<Metres> odometer_;
    Metres run_;
    std::optional<Instant> speed_due_;
    RecentPeak speed_error_;
    Movement movement_;
    Outlook outlook_;
    braking::GradientProfile gradients_;
    Status status_;
};

}  // namespace railward::supervision
