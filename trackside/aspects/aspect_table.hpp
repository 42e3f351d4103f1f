#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "common/line/states.hpp"

namespace railward::trackside {

/// One bit for each contact of a signal or a point, set while it is closed.
using Pattern = std::uint32_t;

inline constexpr std::size_t most_lamps = 32;

/// The lamps of one aspect. Every other lamp must be out.
struct AspectRule {
    Pattern steady = 0;
    Pattern flashing = 0;
    SignalState state;

    bool operator==(const AspectRule&) const = default;
};

/// What the lamps of one type of signal mean.
struct AspectTable {
    std::string name;
    std::vector<std::string> lamps;  ///< in the order of their bits
    std::vector<AspectRule> rules;
    Seconds shortest_phase = 0.2_s;  ///< that a flashing lamp stays lit, or stays out
    Seconds longest_phase = 1.2_s;

    bool operator==(const AspectTable&) const = default;
};

}  // namespace railward::trackside
