#pragma once

#include <cstdint>
#include <optional>

#include "common/base/names.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::supervision {

enum class Reverser : std::uint8_t { neutral, forward, reverse };
constexpr auto names_of(Reverser /*tag*/) {
    return names("neutral", "forward", "reverse");
}

/// The locomotive's contacts, as its I/O module reads them.
struct CabContacts {
    sensors::Cab cab = sensors::Cab::a;
    Reverser reverser = Reverser::neutral;
    bool acknowledge = false;  ///< the driver's button, which also answers the vigilance check
    bool isolated = false;     ///< the sealed switch that bypasses the unit
    bool epv_held = false;     ///< read back from the EPV relay
    /// The driver's brake, from 0 (released) to 1 (full service), where the brake pipe's pressure is wired.
    std::optional<double> brake_demand{};
};

/// What the driver asks for on the cab page.
enum class Request : std::uint8_t {
    acknowledge,
    confirm_train_data,
    start_shunting,
    end_shunting,
    pass_stop
};
constexpr auto names_of(Request /*tag*/) {
    return names("acknowledge", "confirm_train_data", "start_shunting", "end_shunting", "pass_stop");
}

/// The unit's outputs. The default brakes the train.
struct Coils {
    bool hold_epv = false;
    bool cut_traction = false;
    bool service_brake = false;

    bool operator==(const Coils&) const = default;
};

}  // namespace railward::supervision
