#pragma once

#include <array>
#include <cstdint>

namespace railward::recorder {

/// The whole numbers that a cycle's record holds. Their order is part of the format: those that change most
/// often come first, which keeps the mask of changes short. Times are in microseconds.
enum class Figure : std::uint8_t {
    display,  ///< a check of all that the unit shows and has no figure of its own
    transmit_delay,
    wheel_age,
    pulses,
    speed,  ///< this and the next in 0.01 km/h
    permitted,
    has_wheel,
    brake_demand,
    has_fix,
    fix_age,
    time_of_day,  ///< this and the next three are the bits of a double
    lat,
    lon,
    fix_speed,
    messages_sent,
    sent,  ///< a check of those messages
    nonces,
    has_fix_speed,
    fix_kind,
    has_contacts,
    cab,
    reverser,
    acknowledge,
    isolated,
    epv_held,
    brake_demand_form,
    request,  ///< 0 for none
    has_train,
    hold_epv,
    cut_traction,
    service_brake,
    mode,
    alert,
    reason,  ///< this and the next are checks of a target's cause and name
    target,
    notices,  ///< a check of the radio hole, the EPV relay and a line mismatch; 0 in a log that has none
};

class Figures {
public:
    static constexpr std::size_t count = static_cast<std::size_t>(Figure::notices) + 1;

    std::int64_t& operator[](Figure figure) { return values_[static_cast<std::size_t>(figure)]; }
    std::int64_t operator[](Figure figure) const { return values_[static_cast<std::size_t>(figure)]; }

private:
    std::array<std::int64_t, count> values_{};
};

}  // namespace railward::recorder
