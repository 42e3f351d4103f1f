#pragma once

#include <cstdint>

#include "tools/simulator/simulation/scenario.hpp"

namespace railward::campaign {

enum class Hazard : std::uint8_t {
    signal_at_stop,
    signal_dark,
    signal_unheard,
    point_undetected,
    point_trailed,
    point_against,
    buffer_stop,
    end_of_line,
    work_zone,
    remote_stop_zone,
    train_ahead,
    oncoming_train,
    // These are passed at a speed.
    aspect_speed,
    call_on,
    diverging_route,
    permanent_limit,
    temporary_limit,
};
constexpr auto names_of(Hazard /*tag*/) {
    return names("signal_at_stop", "signal_dark", "signal_unheard", "point_undetected", "point_trailed",
                 "point_against", "buffer_stop", "end_of_line", "work_zone", "remote_stop_zone",
                 "train_ahead", "oncoming_train", "aspect_speed", "call_on", "diverging_route",
                 "permanent_limit", "temporary_limit");
}

constexpr bool is_stop(Hazard hazard) {
    return hazard < Hazard::aspect_speed;
}

/// Three kinds of approach are fixed in part, because a figure is quoted for them.
enum class Series : std::uint8_t {
    free,
    reference_ignoring,   ///< an M62 with 3,000 t at 60 km/h on level track, with healthy sensors and link
    reference_following,  ///< the same, with a driver who follows the permitted speed
    tunnel,               ///< 2 km without GNSS, after the wheel has been learned
};

/// One drawn run. The hazard is at the first train's mark, or else it is the second train.
struct Approach {
    std::uint64_t seed = 0;
    Series series = Series::free;
    Hazard hazard{};
    Speed limit;  ///< at the hazard; zero for a stop
    bool healthy_link = true;
    simulator::Scenario scenario;

    const simulator::TrainPlan& train() const { return scenario.trains.front(); }
    bool healthy_sensors() const { return train().sensors.faults.empty(); }
    bool driver_follows() const { return train().driver.habit == simulator::Habit::follows_permitted; }
};

/// Everything about it follows from the seed.
Approach draw_approach(std::uint64_t seed);

/// A few lines for a person.
std::string describe(const Approach& approach);

}  // namespace railward::campaign
