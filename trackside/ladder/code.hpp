#pragma once

#include <cstdint>
#include <span>
#include <vector>

// What a scan executes. Only the engine and the assembler need to know it.
namespace railward::ladder {

/// A place in an engine's bits or in its numbers.
using Slot = std::uint32_t;

inline constexpr Slot dead = 0;  ///< a bit that is always 0
inline constexpr Slot live = 1;  ///< a bit that is always 1

// A variable's value is followed by what forces it.
inline constexpr Slot unforced_offset = 1;   ///< 1 unless it is forced
inline constexpr Slot forced_up_offset = 2;  ///< of a Boolean: 1 while it is forced up

/// out = (in AND (contact XOR closed)) OR bypass. Every contact, junction and coil is made of this one step,
/// so that a scan has no branch to mispredict.
struct Gate {
    Slot out = dead;
    Slot in = live;
    Slot contact = live;
    Slot bypass = dead;
    std::uint8_t closed = 0;
};

inline constexpr std::int64_t highest_count = 32767;  ///< a counter's CV is an INT

enum class Operation : std::uint8_t {
    on_delay,
    off_delay,
    pulse,
    count_up,
    count_down,
    rising_trigger,
    falling_trigger,
    set_first,
    reset_first,
    equal,
    unequal,
    less,
    at_most,
    greater,
    at_least,
    move,
};

/// A block's call, a comparison, or the move of a number.
struct Action {
    Operation operation = Operation::move;
    std::uint32_t gates_before = 0;  ///< how many gates of the scan come before it
    Slot enable = live;
    // Bits
    Slot input = dead;
    Slot second_input = dead;
    Slot output = dead;
    Slot memory = dead;  ///< two bits: the input at the last call, and whether a timer is running
    // Numbers
    Slot preset = 0;  ///< also the left side of a comparison, and what is moved
    Slot value = 0;   ///< ET or CV; also the right side of a comparison, and where a number is moved to
    Slot start = 0;
};

struct Code {
    std::vector<Gate> gates;
    std::vector<Action> actions;
    // As they are before the first scan.
    std::vector<std::uint8_t> bits{0, 1};
    std::vector<std::int64_t> numbers;

    /// Makes one gate of a contact and the junction that it alone feeds. `wires` are the bits that only gates
    /// and the enables of actions read, and never before they are written in the same scan.
    void fuse_junctions(std::span<const Slot> wires);

    /// Orders the gates between each two actions so that few wait for the one before. No result changes.
    void interleave();

    Slot add_bit() {
        bits.push_back(0);
        return static_cast<Slot>(bits.size() - 1);
    }
    Slot add_boolean(bool initial) {
        const Slot slot = add_bit();
        bits[slot] = initial ? 1 : 0;
        bits[add_bit()] = 1;
        add_bit();
        return slot;
    }
    Slot add_number(std::int64_t initial) {
        numbers.push_back(initial);
        numbers.push_back(1);
        return static_cast<Slot>(numbers.size() - 2);
    }
};

}  // namespace railward::ladder
