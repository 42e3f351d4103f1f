#pragma once

#include "tools/simulator/crossing/circuits.hpp"

namespace railward::simulator {

/// The relay circuits of a half-barrier crossing on one track, with a point in approach A. They share nothing
/// with the logic of trackside/crossing, so that each can prove the other wrong.
const Diagram& crossing_diagram();

/// A fault that an instructor can set with one button.
struct Breakdown {
    std::string_view id;
    std::string_view title;
    std::string_view part;
    Defect defect{};
    std::string_view
        shows_as;  ///< the name of the fault that it leads to; empty if nothing supervises the part
};

std::span<const Breakdown> crossing_breakdowns();

}  // namespace railward::simulator
