#include "tools/import/sections.hpp"

#include <algorithm>

namespace railward::importer {
namespace {

template <class Section>
void keep_part(Section section, Stretch part, std::vector<Section>& kept) {
    section.over = {std::max(section.over.low, part.low), std::min(section.over.high, part.high)};
    if (section.over.width() > 0_m) {
        kept.push_back(section);
    }
}

template <class Section>
void keep_outside(const Section& section, Stretch over, std::vector<Section>& kept) {
    keep_part(section, {0_m, over.low}, kept);
    keep_part(section, {over.high, Metres::infinite()}, kept);
}

Metres uncovered(const Track& track, std::vector<Stretch> stretches) {
    std::ranges::sort(stretches, {}, &Stretch::low);
    Metres gaps;
    Metres reached;
    for (const Stretch stretch : stretches) {
        gaps += std::max(stretch.low - reached, 0_m);
        reached = std::max(reached, stretch.high);
    }
    return gaps + std::max(track.vertices.back().offset - reached, 0_m);
}

}  // namespace

void clear_limits(Track& track, Stretch over, Directions directions) {
    std::vector<SpeedLimit> kept;
    for (SpeedLimit limit : track.limits) {
        keep_outside(limit, over, kept);
        if (directions != Directions::both && limit.directions != directions) {
            limit.directions = directions == Directions::forward ? Directions::backward : Directions::forward;
            keep_part(limit, over, kept);
        }
    }
    track.limits = std::move(kept);
}

void clear_gradients(Track& track, Stretch over) {
    std::vector<Gradient> kept;
    for (const Gradient& gradient : track.gradients) {
        keep_outside(gradient, over, kept);
    }
    track.gradients = std::move(kept);
}

Metres length_without_limit(const Track& track, Direction direction) {
    std::vector<Stretch> covered;
    for (const SpeedLimit& limit : track.limits) {
        if (includes(limit.directions, direction)) {
            covered.push_back(limit.over);
        }
    }
    return uncovered(track, std::move(covered));
}

Metres length_without_gradient(const Track& track) {
    std::vector<Stretch> covered;
    std::ranges::transform(track.gradients, std::back_inserter(covered), &Gradient::over);
    return uncovered(track, std::move(covered));
}

}  // namespace railward::importer
