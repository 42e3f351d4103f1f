#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

namespace railward {

struct Tonnes {
    double value = 0;
};

enum class PtrKind : std::uint8_t { freight, passenger, passenger_ep };
constexpr auto names_of(PtrKind /*tag*/) {
    return names("freight", "passenger", "passenger_ep");
}

enum class Shoes : std::uint8_t { cast_iron, composite };
constexpr auto names_of(Shoes /*tag*/) {
    return names("cast_iron", "composite");
}

/// Brakes as the traction rules of the 1520 mm railways describe them.
struct PtrBrakes {
    PtrKind kind = PtrKind::freight;
    Tonnes locomotive;
    Tonnes wagons;
    int axles = 0;
    Tonnes axle_load;
    double braking_ratio = 0;
    Shoes shoes = Shoes::cast_iron;
    /// A and B of the preparation time A - B i / b, where the railway's rules differ from the built-in table.
    std::optional<Seconds> preparation{};
    std::optional<Seconds> preparation_gradient{};
    double service_share = 0.8;
};

enum class BrakePosition : std::uint8_t { freight_g, freight_p, passenger_p };
constexpr auto names_of(BrakePosition /*tag*/) {
    return names("freight_G", "freight_P", "passenger_P");
}

/// An ETCS train that is known by its brake percentage.
struct LambdaBrakes {
    double lambda_pct = 0;
    BrakePosition position = BrakePosition::freight_g;
    double kv = 0.7;
    double kr = 0.9;
    double kt = 1.1;
    std::optional<double> rotating_mass_pct{};
};

/// An ETCS train that is known by its decelerations.
struct GammaBrakes {
    Acceleration emergency;
    Acceleration service;
    Seconds emergency_build_up;
    Seconds service_build_up;
    double kdry = 1;
    double kwet = 1;
    double available_adhesion = 0;  ///< M_NVAVADH: 0 counts on wet rails, 1 on dry
    std::optional<double> rotating_mass_pct{};
};

struct TrainData {
    std::string name;
    Metres length;
    Speed max_speed;
    Seconds epv_delay;  ///< from opening the coil circuit until the valve vents the brake pipe
    std::variant<PtrBrakes, LambdaBrakes, GammaBrakes> brakes;
    bool service_brake_command = false;
    bool traction_cut_off = false;
    Seconds traction_cut_off_time{};  ///< from the command until the tractive force is gone
};

}  // namespace railward
