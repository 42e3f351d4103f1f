#include "locomotive/unit/own_report.hpp"

#include <algorithm>

namespace railward::locomotive {
namespace {

using telegram::Occupancy;

/// Bounds the search behind a train in a station's throat, and the report's size.
constexpr std::size_t most_guessed_tracks = 64;

/// `along` counts from where a train enters `on`, and may reach past both ends.
void occupy(const Line& line, DirectedTrack on, Stretch along, std::vector<Occupancy>& occupies) {
    const Metres length = line[on].length;
    if (!along.overlaps({0_m, length})) {
        return;
    }
    const Stretch offsets = line.along(on, Stretch{std::max(0_m, along.low), std::min(length, along.high)});
    const auto known = std::ranges::find(occupies, on, &Occupancy::on);
    if (known == occupies.end()) {
        occupies.push_back({on, offsets});
    } else {
        known->offsets = {std::min(known->offsets.low, offsets.low),
                          std::max(known->offsets.high, offsets.high)};
    }
}

/// Where the unit did not see the train arrive, its tail may be on any track that leads here.
void occupy_behind(const Line& line, DirectedTrack first, Metres overhang, std::vector<Occupancy>& occupies) {
    std::vector<std::pair<DirectedTrack, Metres>> open{{first, overhang}};
    for (std::size_t i = 0; i < std::min(open.size(), most_guessed_tracks); ++i) {
        const auto [on, left] = open[i];
        if (left <= 0_m) {
            continue;
        }
        for (const Exit& back : line[on.reversed()].exits) {
            const Metres length = line[back.onto].length;
            occupy(line, back.onto.reversed(), {length - left, length}, occupies);
            open.emplace_back(back.onto.reversed(), left - length);
        }
    }
}

}  // namespace

std::vector<Occupancy> occupancy_of(const Line& line, const position::Estimate& estimate,
                                    Metres train_length) {
    std::vector<Occupancy> occupies;
    for (const position::Hypothesis& lie : estimate.hypotheses) {
        const Stretch body{lie.front_bounds.low - train_length, lie.front_bounds.high};
        for (const PathStep& step : lie.path) {
            occupy(line, step.on, {body.low - step.start, body.high - step.start}, occupies);
        }
        occupy_behind(line, lie.path.front().on, lie.path.front().start - body.low, occupies);
    }
    if (!estimate.motion.standstill && estimate.motion.speed < 0_mps) {
        for (Occupancy& occupancy : occupies) {
            occupancy.on = occupancy.on.reversed();
        }
    }
    return occupies;
}

}  // namespace railward::locomotive
