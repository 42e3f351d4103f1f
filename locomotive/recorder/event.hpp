#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "locomotive/supervision/target.hpp"

namespace railward::recorder {

enum class EventKind : std::uint8_t {
    overspeed,
    warning,
    service_brake,
    emergency_brake,
    alert_ended,
    mode,
    aspect,  ///< of the next signal, or a new next signal
    standstill,
    moving,
    driver_action,
    train_data,
    vigilance,
    weak_brakes,
    orders,
    position,
    gnss,
    wheel,
    link,
    io_module,
    records_lost,
    driver,    ///< its state is the id of the driver from now on
    crossing,  ///< a level crossing begins or ceases to restrict the train
    bearer,    ///< its state is the bearer's name
    radio_hole,
    epv_relay,
    line_data,
    certificate,
};
constexpr auto names_of(EventKind /*tag*/) {
    return names("overspeed", "warning", "service_brake", "emergency_brake", "alert_ended", "mode", "aspect",
                 "standstill", "moving", "driver_action", "train_data", "vigilance", "weak_brakes", "orders",
                 "position", "gnss", "wheel", "link", "io_module", "records_lost", "driver", "crossing",
                 "bearer", "radio_hole", "epv_relay", "line_data", "certificate");
}

/// What an alert was for.
struct Reason {
    supervision::Cause cause{};
    std::string name;
    Metres distance;
    Speed speed;

    bool operator==(const Reason&) const = default;
};

struct Event {
    Seconds at;  ///< since the trip's first cycle
    EventKind kind{};
    std::string state;  ///< one word for programs: the new mode, aspect or health, or the driver's action
    std::string
        sentence;  ///< for people, such as "Emergency brake: signal N at Stop, 642 m ahead, at 60 km/h"
    std::optional<Reason> reason{};
};

}  // namespace railward::recorder
