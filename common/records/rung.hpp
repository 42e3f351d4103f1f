#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "common/base/names.hpp"

// A relay circuit as a technician reads it: contacts in series and in parallel that feed a coil.
namespace railward::ladder {

/// A place in the list of variables of a program or a station.
using VariableId = std::uint32_t;

enum class Element : std::uint8_t {
    series,      ///< conducts when all its parts do; with none it is a plain wire
    parallel,    ///< conducts when any of its parts does; with none it is a gap
    contact,     ///< of `variable`
    rising,      ///< conducts for one scan when `variable` goes up
    falling,     ///< conducts for one scan when `variable` goes down
    block,       ///< a timer, counter, trigger or latch, whose output is `variable`
    comparison,  ///< `variable` holds its result, and is named after it: "Axles.CV >= 4"
};
constexpr auto names_of(Element /*unused*/) {
    return names("series", "parallel", "contact", "rising", "falling", "block", "comparison");
}

inline constexpr std::size_t deepest_network = 64;

struct Network {
    Element element = Element::parallel;
    VariableId variable = 0;
    /// It conducts while it otherwise would not. A closed contact is a relay's back contact: made while down.
    bool closed = false;
    /// From the supply towards the coil, or from top to bottom. For a block, what feeds each of its Boolean
    /// inputs, the main one (IN, CU, CD, CLK, or the latch's set) first.
    std::vector<Network> parts;
    std::string block;        ///< a block's type, such as "TOF"
    std::int64_t preset = 0;  ///< a timer's milliseconds or a counter's count, as the program starts

    bool operator==(const Network&) const = default;
};

enum class Coil : std::uint8_t { plain, negated, set, reset, rising, falling };
constexpr auto names_of(Coil /*unused*/) {
    return names("plain", "negated", "set", "reset", "rising", "falling");
}

/// One coil and all that feeds it. Coils that share contacts each have a rung of their own.
struct Rung {
    VariableId variable = 0;
    Coil coil = Coil::plain;
    Network network;
    std::string place;  ///< in its source, such as "station-a.st: line 12"

    bool operator==(const Rung&) const = default;
};

/// Whether power passes while nothing is changing, given `is_up(VariableId)`.
template <class IsUp>
bool conducts(const Network& network, const IsUp& is_up) {
    const auto passes = [&](const Network& part) { return conducts(part, is_up); };
    switch (network.element) {
        case Element::series:
            return std::ranges::all_of(network.parts, passes);
        case Element::parallel:
            return std::ranges::any_of(network.parts, passes);
        case Element::rising:
        case Element::falling:
            return network.closed;
        default:
            return is_up(network.variable) != network.closed;
    }
}

}  // namespace railward::ladder
