#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/io/contact.hpp"
#include "locomotive/wiring/wiring.hpp"

namespace railward::wiring {

enum class RegisterTable : std::uint8_t { input, holding };
constexpr auto names_of(RegisterTable /*tag*/) {
    return names("input", "holding");
}

/// Two neighbouring registers, so that one request reads the whole count.
struct Counter {
    std::uint16_t high = word::pulses_high;
    std::uint16_t low = word::pulses_low;

    bool operator==(const Counter&) const = default;
};

struct Output {
    std::uint16_t address = 0;
    bool inverted = false;  ///< it acts while the coil is off

    bool operator==(const Output&) const = default;
};

/// Where one locomotive's wires are on its I/O module. The default is the standard wiring. What is absent is
/// not wired.
struct Map {
    Seconds change_over = 0.3_s;  ///< for which a front and a back contact may disagree

    std::optional<io::Contact> cab_b = io::Contact{contact::cab_b};
    io::Contact forward{contact::forward};
    io::Contact reverse{contact::reverse};
    io::Contact acknowledge{contact::acknowledge};
    io::Contact isolated{contact::isolated, std::uint16_t{contact::not_isolated}};
    io::Contact epv_held{contact::epv_held};

    RegisterTable registers = RegisterTable::input;
    std::optional<Counter> pulses = Counter{};
    std::optional<std::uint16_t> brake_demand = std::uint16_t{word::brake_demand};

    std::uint16_t hold_epv = coil::hold_epv;
    std::optional<Output> cut_traction = Output{coil::cut_traction};
    std::optional<Output> service_brake = Output{coil::service_brake};

    bool operator==(const Map&) const = default;
};

/// The `wiring` member of the unit's settings, as docs/commissioning.md gives it. Refuses an unsafe map.
Map read_map(const json::Field& field);
json::Value to_json(const Map& map);

/// Coils with neighbouring addresses, which one request writes.
struct CoilRun {
    std::uint16_t first = 0;
    std::vector<bool> values;

    bool operator==(const CoilRun&) const = default;
};

/// The run with the EPV's coil comes first. A coil that the map does not name is in none.
std::vector<CoilRun> coil_runs(const Map& map, const supervision::Coils& coils);

}  // namespace railward::wiring
