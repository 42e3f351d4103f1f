#include "tools/import/sections.hpp"

#include <algorithm>

namespace railward::importer {
namespace {

/// Stretches of one track, joined where they meet.
class Cover {
public:
    explicit Cover(std::vector<Stretch> stretches) {
        std::ranges::sort(stretches, {}, &Stretch::low);
        for (const Stretch stretch : stretches) {
            if (parts_.empty() || stretch.low > parts_.back().high) {
                parts_.push_back(stretch);
            }
            parts_.back().high = std::max(parts_.back().high, stretch.high);
        }
    }

    /// What it leaves of `over`, in order.
    std::vector<Stretch> gaps_in(Stretch over) const {
        std::vector<Stretch> gaps;
        auto part = std::ranges::upper_bound(parts_, over.low, {}, &Stretch::high);
        for (; part != parts_.end() && part->low < over.high; ++part) {
            if (part->low > over.low) {
                gaps.push_back({over.low, part->low});
            }
            over.low = part->high;
        }
        if (over.width() > 0_m) {
            gaps.push_back(over);
        }
        return gaps;
    }

private:
    std::vector<Stretch> parts_;
};

/// With no direction, those of either.
Cover cover_of(std::span<const SpeedLimit> limits, std::optional<Direction> direction) {
    std::vector<Stretch> covered;
    for (const SpeedLimit& limit : limits) {
        if (!direction || includes(limit.directions, *direction)) {
            covered.push_back(limit.over);
        }
    }
    return Cover{std::move(covered)};
}

Cover cover_of(std::span<const Gradient> gradients) {
    std::vector<Stretch> covered;
    std::ranges::transform(gradients, std::back_inserter(covered), &Gradient::over);
    return Cover{std::move(covered)};
}

Metres uncovered(const Track& track, const Cover& cover) {
    Metres length;
    for (const Stretch gap : cover.gaps_in({0_m, track.vertices.back().offset})) {
        length += gap.width();
    }
    return length;
}

}  // namespace

void clear_limits(Track& track, std::span<const SpeedLimit> coming) {
    const Cover either = cover_of(coming, std::nullopt);
    const std::array by_direction{cover_of(coming, Direction::forward),
                                  cover_of(coming, Direction::backward)};
    std::vector<SpeedLimit> kept;
    for (const SpeedLimit& limit : track.limits) {
        const std::vector<Stretch> untouched = either.gaps_in(limit.over);
        for (const Stretch part : untouched) {
            kept.push_back({part, limit.speed, limit.directions});
        }
        // Where a new limit is for one direction, the old one still holds for the other.
        const Cover done{untouched};
        for (const Direction direction : {Direction::forward, Direction::backward}) {
            if (!includes(limit.directions, direction)) {
                continue;
            }
            for (const Stretch left : by_direction.at(slot(direction)).gaps_in(limit.over)) {
                for (const Stretch part : done.gaps_in(left)) {
                    kept.push_back({part, limit.speed, static_cast<Directions>(direction)});
                }
            }
        }
    }
    track.limits = std::move(kept);
}

void clear_gradients(Track& track, std::span<const Gradient> coming) {
    const Cover cover = cover_of(coming);
    std::vector<Gradient> kept;
    for (const Gradient& gradient : track.gradients) {
        for (const Stretch part : cover.gaps_in(gradient.over)) {
            kept.push_back({part, gradient.forward});
        }
    }
    track.gradients = std::move(kept);
}

Metres length_without_limit(const Track& track, Direction direction) {
    return uncovered(track, cover_of(track.limits, direction));
}

Metres length_without_gradient(const Track& track) {
    return uncovered(track, cover_of(track.gradients));
}

}  // namespace railward::importer
