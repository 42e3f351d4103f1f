#include <fmt/core.h>

#include <cmath>

#include "tools/line_check/checks.hpp"
#include "tools/line_check/ways.hpp"

namespace railward::line_check {
namespace {

/// No train that can stop at all needs more.
constexpr Metres longest_block = 10000_m;

struct Block {
    SignalIndex ends_at{};
    Metres length;
};

std::optional<Block> shortest_block(const Line& line, const Ways& ways, Spot from) {
    std::optional<Block> shortest;
    for (const auto& [on, start] : ways.after(from, longest_block)) {
        for (const auto& [at, signal] : line[on].signals) {
            // Two heads on one post make no block.
            if (start + at > 1_m && (!shortest || start + at < shortest->length)) {
                shortest = {signal, start + at};
            }
        }
    }
    return shortest;
}

std::optional<Warning> check_block(const Line& line, const Ways& ways, const TrainData& train,
                                   const Signal& signal, Direction direction) {
    const DirectedTrack on{signal.place.track, direction};
    const Spot spot{on, line.along(on, signal.place.offset)};
    const std::optional<Block> block = shortest_block(line, ways, spot);
    if (!block) {
        return std::nullopt;
    }
    const Speed speed = std::min(ways.conditions(spot, {-1_m, 1_m}).highest_limit, train.max_speed);
    const Metres needs = stopping_distance(
        train, speed, ways.conditions(spot, {-train.length, block->length}).lowest_gradient);
    if (block->length >= needs) {
        return std::nullopt;
    }
    const std::string train_needs = is_finite(needs)
                                        ? fmt::format("needs {:.0f} m to stop", std::ceil(needs.si()))
                                        : "cannot stop on its descent";
    return Warning{.subject = signal.id,
                   .text = fmt::format(
                       "Signal {}: the block to signal {} is {:.0f} m long, and from {:.0f} km/h the "
                       "train {}. Lower the limit, or see that an earlier signal slows it.",
                       signal.id, line[block->ends_at].id, block->length.si(), to_kmh(speed), train_needs),
                   .shortfall = Shortfall{block->length, needs},
                   .at = line.where(signal.place)};
}

}  // namespace

Warnings signals_without_direction(const Line& line, const Settings& /*settings*/) {
    Warnings warnings;
    for (const Signal& signal : line.data().signals) {
        if (signal.directions == Directions::both) {
            warnings.push_back(
                {.subject = signal.id,
                 .text = fmt::format("Signal {}: has no direction, so it also stops trains that "
                                     "see its back. Give it one in the table of signals.",
                                     signal.id),
                 .at = line.where(signal.place)});
        }
    }
    return warnings;
}

Warnings blocks_too_short(const Line& line, const Settings& settings) {
    const Ways ways{line};
    Warnings warnings;
    for (const Signal& signal : line.data().signals) {
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            if (!includes(signal.directions, direction)) {
                continue;
            }
            if (auto warning = check_block(line, ways, *settings.train, signal, direction)) {
                warnings.push_back(std::move(*warning));
            }
        }
    }
    return warnings;
}

}  // namespace railward::line_check
