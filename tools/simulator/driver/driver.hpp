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

/// His hands follow what he sees and feels one reaction time late. He starts by believing the train's papers,
/// and learns its real brakes as he uses them.
class Driver {
public:
    Driver(const DriverPlan& plan, Seconds time_step) : plan_(plan), time_step_(time_step) {}

    /// Call it once for each time step. Without a status he drives as if nothing were shown.
    void drive(const supervision::Status* status, const Dynamics& train, Road road, Handles& handles);

    /// He has stopped for good.
    bool has_finished() const { return stood_ >= patience; }

private:
    static constexpr Seconds patience = 5_s;

    void heed(const supervision::Status& shown, const Dynamics& train, Road road);
    void follow(Speed permitted, const Dynamics& train, Road road);
    void cruise(Speed speed, const Dynamics& train, Road road);
    void aim_for(Acceleration wanted, const Dynamics& train, Road road);
    void hold_still(const Dynamics& train, Road road);

    DriverPlan plan_;
    Seconds time_step_;
    Seconds clock_;
    Handles meant_;
    std::deque<Handles> on_their_way_;
    double believed_brake_share_ = 1;
    std::optional<Speed> braking_to_;
    std::optional<Speed> smoothed_permitted_;
    bool stopping_ = false;
    Seconds stood_;
};

}  // namespace railward::simulator
