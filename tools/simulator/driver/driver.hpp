#pragma once

#include <deque>

#include "locomotive/supervision/status.hpp"
#include "tools/simulator/train/dynamics.hpp"

namespace railward::simulator {

enum class Habit : std::uint8_t {
    ignores_warning,    ///< keeps to his own speed, whatever he is shown
    heeds_warning,      ///< the same until he is warned, and then applies the full service brake
    follows_permitted,  ///< keeps just under the permitted speed, and draws up to a stop as far as it lets
                        ///< him
    asleep,             ///< touches nothing, not even the vigilance button
};
constexpr auto names_of(Habit /*tag*/) {
    return names("ignores_warning", "heeds_warning", "follows_permitted", "asleep");
}

struct DriverPlan {
    Habit habit = Habit::ignores_warning;
    Speed speed;  ///< that he wants to run at
    Seconds reaction = 2_s;
};

struct Handles {
    double throttle = 0;  ///< from 0 to 1
    double brake = 0;     ///< from 0 to 1, which is full service
    supervision::Reverser reverser = supervision::Reverser::forward;
    bool acknowledge = false;
    bool isolated = false;
};

/// A driver knows his road: the mean gradient under the train now, and where his brake would begin to bite.
struct Road {
    Permil here;
    Permil ahead;
};

/// Works the handles by what the cab showed one reaction time ago. He feels the real forces on his train.
class Driver {
public:
    Driver(const DriverPlan& plan, Seconds time_step) : plan_(plan), time_step_(time_step) {}

    /// Call it once for each time step. Without a status he drives as if nothing were shown.
    void drive(const supervision::Status* status, const Dynamics& train, Road road, Handles& handles);

    /// He has stopped for good.
    bool has_finished() const { return stood_ >= patience; }

private:
    static constexpr Seconds patience = 5_s;

    struct Glance {
        Speed permitted = Speed::infinite();
        bool warned = false;
        Speed target_speed;
    };

    Glance glance(const supervision::Status* status);
    void heed(const Glance& seen, const Dynamics& train, Road road, Handles& handles);
    void follow(const Glance& seen, const Dynamics& train, Road road, Handles& handles);
    void hold_still(const Dynamics& train, Road road, Handles& handles);

    DriverPlan plan_;
    Seconds time_step_;
    Seconds clock_;
    std::deque<Glance> unnoticed_;
    std::optional<Speed> braking_to_;
    std::optional<Speed> smoothed_permitted_;
    bool stopping_ = false;
    Seconds stood_;
};

}  // namespace railward::simulator
