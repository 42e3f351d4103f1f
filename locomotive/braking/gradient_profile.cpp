#include "locomotive/braking/gradient_profile.hpp"

#include <algorithm>

namespace railward::braking {
namespace {

using Changes = std::span<const GradientChange>;

/// The stretches that a part of the path touches. There must be a change.
Changes touching(Changes changes, Stretch over) {
    const auto later = changes.subspan(1);
    const auto first = std::ranges::upper_bound(later, over.low, std::less{}, &GradientChange::from);
    const auto last =
        std::ranges::upper_bound(first, later.end(), over.high, std::less{}, &GradientChange::from);
    return changes.subspan(first - later.begin(), last - first + 1);
}

}  // namespace

void GradientProfile::add(Metres from, Permil gradient) {
    if (changes_.empty()) {
        changes_.push_back({from, gradient});
        return;
    }
    GradientChange& last = changes_.back();
    if (from <= last.from) {
        last.gradient = gradient;
    } else if (full(changes_)) {
        last.gradient = std::min(last.gradient, gradient);
    } else if (gradient != last.gradient) {
        changes_.push_back({from, gradient});
    }
}

Permil GradientProfile::lowest(Stretch over) const {
    if (changes_.empty()) {
        return {};
    }
    const auto permil = [](const GradientChange& change) { return change.gradient.value; };
    return std::ranges::min(touching(changes(), over), std::less{}, permil).gradient;
}

Permil GradientProfile::mean(Stretch over) const {
    if (changes_.empty() || over.width() <= 0_m) {
        return lowest(over);
    }
    const Changes under = touching(changes(), over);
    Metres rise;  // in thousandths
    Metres from = over.low;
    for (std::size_t i = 1; i < under.size(); ++i) {
        rise += (under[i].from - from) * under[i - 1].gradient.value;
        from = under[i].from;
    }
    rise += (over.high - from) * under.back().gradient.value;
    return {rise / over.width()};
}

GradientProfile GradientProfile::under_train(Metres length) const {
    // A sliding minimum. From `oldest` on, `held` has the stretches under the train that may yet be the
    // lowest, in rising order of gradient.
    struct Held {
        Permil gradient;
        Metres until;  ///< where the front is when the tail leaves it
    };
    Bounded<Held, capacity> held;
    std::size_t oldest = 0;

    GradientProfile result;
    for (std::size_t i = 0; i < changes_.size(); ++i) {
        const auto [from, gradient] = changes_[i];
        const Metres next = i + 1 < changes_.size() ? changes_[i + 1].from : Metres::infinite();
        while (held.size() > oldest && held.back().gradient.value >= gradient.value) {
            held.pop_back();
        }
        held.push_back({gradient, next + length});
        result.add(from, held[oldest].gradient);
        for (; held[oldest].until < next; ++oldest) {
            result.add(held[oldest].until, held[oldest + 1].gradient);
        }
    }
    return result;
}

}  // namespace railward::braking
