#include "tools/replay/replay.hpp"

#include <utility>

#include "locomotive/position/locator.hpp"
#include "locomotive/supervision/supervisor.hpp"
#include "tools/locate/playback.hpp"

namespace railward::replay {
namespace {

using namespace supervision;

constexpr UnitIndex signal_box{};

Line with_one_signal(LineData data, Place stop) {
    data.units = {{"replay"}};
    data.signals = {{"stop", "stop", stop, Directions::both, signal_box}};
    data.buffer_stops.clear();
    data.assumed_limit = 1000_kmh;
    for (Track& track : data.tracks) {
        track.limits.clear();
    }
    for (Point& point : data.points) {
        point.diverging_speed.reset();
        point.unit.reset();
    }
    return Line{std::move(data)};
}

/// Shadow mode, because the recorded train does not stop when it is braked.
Settings without_other_limits() {
    return {.shadow = true,
            .line_ends = false,
            .confirm_train_data = false,
            .vigilance = false,
            .roll_away_distance = Metres::infinite(),
            .start_up_speed = Speed::infinite(),
            .shunting_speed = Speed::infinite()};
}

/// A gap in the log is not something that happened to the train.
bool is_about_the_journey(Cause cause) {
    return cause != Cause::speed_unknown && cause != Cause::unexplored_track;
}

}  // namespace

Replayed replay(const Line& line, const TrainData& train, std::span<const journey::Epoch> epochs,
                Place stop) {
    const Line bare = with_one_signal(line.data(), stop);
    const position::TrackMap map{bare};
    position::Locator locator{map, locate::logging_receiver, train.length};
    Supervisor supervisor{bare, "replay", without_other_limits(), train, braking::make_model(train)};
    Lineside lineside{bare, Seconds::infinite()};
    lineside.report(signal_box, {.signals = {SignalState{}}}, {});
    const Traffic no_traffic{bare};
    const OrdersInForce no_orders{bare};

    Replayed replayed;
    Timestamp time;
    bool reacting = false;
    locate::Playback playback{epochs, 0.1_s};
    while (const auto cycle = playback.next()) {
        time = cycle->epoch != nullptr ? cycle->epoch->time : time;
        const position::Estimate& estimate = locator.step(cycle->now, cycle->readings, lineside);
        const CabContacts cab{.reverser =
                                  estimate.motion.speed < 0_mps ? Reverser::reverse : Reverser::forward};
        const Status& status =
            supervisor.step({cycle->now, estimate, lineside, no_traffic, no_orders}, {cab});

        replayed.signal_came_in_sight |= status.next_signal.has_value();
        const bool reacts = status.alert >= Alert::warning && is_about_the_journey(status.reason->cause);
        const bool reacted = std::exchange(reacting, reacts);
        if (!reacts) {
            continue;
        }
        const Reaction reaction{
            time, status.reason->cause,
            status.next_signal ? std::optional{status.next_signal->distance} : std::nullopt,
            magnitude(estimate.motion.speed)};
        if (status.alert == Alert::emergency_brake) {
            replayed.brake = reaction;
            break;
        }
        if (!reacted && std::exchange(replayed.warning, reaction)) {
            ++replayed.earlier_warnings;
        }
    }
    return replayed;
}

}  // namespace railward::replay
