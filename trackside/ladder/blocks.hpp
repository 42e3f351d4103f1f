#pragma once

#include <array>
#include <string_view>

#include "trackside/ladder/code.hpp"

namespace railward::ladder {

/// A pin's name in the standard, and in CODESYS where that differs. Both are empty for a pin that is absent.
struct Pin {
    std::string_view name{};
    std::string_view other_name{};
};

struct BlockType {
    std::string_view name;
    Operation operation;
    Pin input;
    Pin second_input;
    Pin preset;
    Pin output;
    Pin value;

    bool is_timer() const { return preset.name == "PT"; }
};

inline constexpr std::array<BlockType, 9> block_types{{
    {"TON", Operation::on_delay, {"IN"}, {}, {"PT"}, {"Q"}, {"ET"}},
    {"TOF", Operation::off_delay, {"IN"}, {}, {"PT"}, {"Q"}, {"ET"}},
    {"TP", Operation::pulse, {"IN"}, {}, {"PT"}, {"Q"}, {"ET"}},
    {"CTU", Operation::count_up, {"CU"}, {"R", "RESET"}, {"PV"}, {"Q"}, {"CV"}},
    {"CTD", Operation::count_down, {"CD"}, {"LD", "LOAD"}, {"PV"}, {"Q"}, {"CV"}},
    {"R_TRIG", Operation::rising_trigger, {"CLK"}, {}, {}, {"Q"}, {}},
    {"F_TRIG", Operation::falling_trigger, {"CLK"}, {}, {}, {"Q"}, {}},
    {"SR", Operation::set_first, {"S1", "SET1"}, {"R", "RESET"}, {}, {"Q1"}, {}},
    {"RS", Operation::reset_first, {"S", "SET"}, {"R1", "RESET1"}, {}, {"Q1"}, {}},
}};

struct Comparison {
    std::string_view name;
    std::string_view sign;
    Operation operation;
};

inline constexpr std::array<Comparison, 6> comparisons{{
    {"EQ", "=", Operation::equal},
    {"NE", "<>", Operation::unequal},
    {"LT", "<", Operation::less},
    {"LE", "<=", Operation::at_most},
    {"GT", ">", Operation::greater},
    {"GE", ">=", Operation::at_least},
}};

}  // namespace railward::ladder
