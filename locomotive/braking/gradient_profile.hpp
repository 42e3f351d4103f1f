#pragma once

#include <span>

#include "common/base/bounded.hpp"
#include "common/units/interval.hpp"

namespace railward::braking {

struct GradientChange {
    Metres from;
    Permil gradient;
};

/// Gradients along a path. The first also holds before its start and the last without end; with none, the
/// track is level.
class GradientProfile {
public:
    static constexpr std::size_t capacity = 256;

    /// Changes come in order; one at the place of the last replaces it. Once full, the last stretch takes the
    /// lowest of all that follow, which is safe.
    void add(Metres from, Permil gradient);
    std::span<const GradientChange> changes() const { return {changes_.data(), changes_.size()}; }

    Permil lowest(Stretch over) const;
    Permil mean(Stretch over) const;

    /// For each place of the front, the lowest gradient under a train of this length (SUBSET-026, 3.13.4.2).
    GradientProfile under_train(Metres length) const;

private:
    Bounded<GradientChange, capacity> changes_;
};

}  // namespace railward::braking
