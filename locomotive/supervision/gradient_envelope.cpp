#include "locomotive/supervision/gradient_envelope.hpp"

#include <algorithm>
#include <limits>

namespace railward::supervision {
namespace {

constexpr Permil no_track{std::numeric_limits<double>::max()};

}  // namespace

void GradientEnvelope::clear() {
    steps_.clear();
    steps_.push_back({-Metres::infinite(), no_track});
}

void GradientEnvelope::include(Stretch over, Permil gradient) {
    const std::size_t first = cut(over.low);
    const std::size_t last = cut(over.high);
    for (std::size_t i = first; i <= last; ++i) {
        if (steps_[i].from < over.high) {
            steps_[i].gradient.value = std::min(steps_[i].gradient.value, gradient.value);
        }
    }
}

braking::GradientProfile GradientEnvelope::profile() const {
    braking::GradientProfile profile;
    Permil previous = no_track;
    for (const auto& [from, gradient] : steps_) {
        if (gradient != previous && gradient != no_track) {
            profile.add(from, gradient);
            previous = gradient;
        }
    }
    return profile;
}

std::size_t GradientEnvelope::cut(Metres at) {
    std::size_t position = steps_.size() - 1;
    while (steps_[position].from > at) {
        --position;
    }
    if (steps_[position].from == at || full(steps_)) {
        return position;
    }
    const braking::GradientChange step{at, steps_[position].gradient};
    steps_.insert(steps_.begin() + static_cast<std::ptrdiff_t>(position + 1), step);
    return position + 1;
}

}  // namespace railward::supervision
