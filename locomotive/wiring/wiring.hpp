#pragma once

#include <array>
#include <cstdint>

#include "locomotive/supervision/controls.hpp"

// The standard wiring of a locomotive's Modbus I/O module, in which each table begins at address 0, and what
// the values on any module mean. A simulated module encodes inputs and decodes coils.
namespace railward::wiring {

/// Discrete inputs.
namespace contact {
inline constexpr std::size_t cab_b = 0;
inline constexpr std::size_t forward = 1;
inline constexpr std::size_t reverse = 2;
inline constexpr std::size_t acknowledge = 3;
inline constexpr std::size_t isolated = 4;
inline constexpr std::size_t not_isolated = 5;
inline constexpr std::size_t epv_held = 6;
}  // namespace contact

/// Input registers.
namespace word {
inline constexpr std::size_t pulses_high = 0;
inline constexpr std::size_t pulses_low = 1;
inline constexpr std::size_t brake_demand = 2;  ///< microamperes of a 4 to 20 mA loop
}  // namespace word

namespace coil {
inline constexpr std::size_t hold_epv = 0;
inline constexpr std::size_t cut_traction = 1;
inline constexpr std::size_t service_brake = 2;
}  // namespace coil

using ContactBits = std::array<bool, 7>;
using Words = std::array<std::uint16_t, 3>;
using CoilBits = std::array<bool, 3>;

struct InputImage {
    ContactBits contacts{};
    Words words{};
};

struct Inputs {
    std::uint32_t pulses = 0;
    supervision::CabContacts contacts{};
};

std::uint32_t pulse_count(std::uint16_t high, std::uint16_t low);
/// None if the loop is cut or shorted.
std::optional<double> brake_demand(std::uint16_t current_ua);
/// Both contacts, or neither, is neutral.
supervision::Reverser reverser(bool forward, bool reverse);

InputImage encode(const Inputs& inputs);
/// Contacts that contradict each other give the restrictive reading: neutral, and not isolated.
Inputs decode(const InputImage& image);

CoilBits encode(const supervision::Coils& coils);
supervision::Coils decode(const CoilBits& bits);

}  // namespace railward::wiring
