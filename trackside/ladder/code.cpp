#include "trackside/ladder/code.hpp"

#include <algorithm>

namespace railward::ladder {
namespace {

/// For each gate, how often its result is read before its bit is written again.
std::vector<std::uint32_t> count_readers(const Code& code) {
    const std::size_t nobody = code.gates.size();
    std::vector<std::uint32_t> readers(nobody + 1);
    std::vector<std::size_t> writer(code.bits.size(), nobody);
    auto action = code.actions.begin();
    for (std::size_t i = 0; i <= code.gates.size(); ++i) {
        for (; action != code.actions.end() && action->gates_before == i; ++action) {
            ++readers[writer[action->enable]];
        }
        if (i < code.gates.size()) {
            const Gate& gate = code.gates[i];
            for (const Slot input : {gate.in, gate.contact, gate.bypass}) {
                ++readers[writer[input]];
            }
            writer[gate.out] = i;
        }
    }
    return readers;
}

}  // namespace

void Code::fuse_junctions(std::span<const Slot> wires) {
    std::vector<bool> is_wire(bits.size());
    for (const Slot wire : wires) {
        is_wire[wire] = true;
    }
    const std::vector<std::uint32_t> readers = count_readers(*this);
    std::vector<Gate> fused;
    auto action = actions.begin();
    for (std::size_t i = 0; i <= gates.size(); ++i) {
        bool follows_a_gate = i > 0;
        for (; action != actions.end() && action->gates_before == i; ++action) {
            action->gates_before = static_cast<std::uint32_t>(fused.size());
            follows_a_gate = false;
        }
        if (i == gates.size()) {
            break;
        }
        const Gate& gate = gates[i];
        const bool is_junction = gate.in == live && gate.closed == 0;
        if (is_junction && follows_a_gate && readers[i - 1] == 1 && is_wire[fused.back().out] &&
            fused.back().bypass == dead && gate.contact == fused.back().out) {
            fused.back().out = gate.out;
            fused.back().bypass = gate.bypass;
        } else {
            fused.push_back(gate);
        }
    }
    gates = std::move(fused);
}

// A gate's level is above that of each earlier gate which writes what it reads, or uses what it writes.
void Code::interleave() {
    std::vector<std::uint32_t> written(bits.size());
    std::vector<std::uint32_t> used(bits.size());
    std::vector<std::pair<std::uint32_t, Gate>> levelled;
    std::uint32_t floor = 0;
    std::uint32_t highest = 0;
    auto action = actions.begin();
    for (const Gate& gate : gates) {
        for (; action != actions.end() && action->gates_before == levelled.size(); ++action) {
            floor = highest;
        }
        const std::uint32_t level = 1 + std::max({floor, written[gate.in], written[gate.contact],
                                                  written[gate.bypass], used[gate.out]});
        for (const Slot slot : {gate.in, gate.contact, gate.bypass, gate.out}) {
            used[slot] = std::max(used[slot], level);
        }
        written[gate.out] = level;
        highest = std::max(highest, level);
        levelled.emplace_back(level, gate);
    }
    std::ranges::stable_sort(levelled, {}, &std::pair<std::uint32_t, Gate>::first);
    std::ranges::transform(levelled, gates.begin(), &std::pair<std::uint32_t, Gate>::second);
}

}  // namespace railward::ladder
