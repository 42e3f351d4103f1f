#pragma once

#include <optional>

#include "trackside/circuit/reference.hpp"

namespace railward::circuit {

/// A decision that waits for its evidence to last, and may outlast it.
struct Finding {
    bool holds = false;
    bool evident = false;  ///< in this very measurement

    bool operator==(const Finding&) const = default;
};

/// What the receiver makes of the signal so far.
struct Verdict {
    bool level_occupied = true;
    Finding harmonic;
    Finding occupied{true, true};  ///< the two criteria together
    Finding poor_shunt;

    bool operator==(const Verdict&) const = default;
};

/// Applies the criteria to one measurement after another. The harmonic can only add to what the level finds.
class Detector {
public:
    /// Every train passes the poor shunt's level as it enters and leaves, so the level must stay for this
    /// long.
    static constexpr Seconds poor_shunt_time = 0.5_s;

    /// Without a reference, the harmonic finds nothing.
    const Verdict& step(const Measurement& now, const std::optional<Reference>& reference,
                        const Criteria& criteria);

private:
    /// How long something has been so without a break.
    class Spell {
    public:
        bool lasts(bool is_so, Seconds time);

    private:
        double periods_ = 0;
    };

    void judge_harmonic(bool exceeds, const Criteria& criteria);

    Verdict verdict_;
    bool has_begun_ = false;
    Spell excess_;
    Spell no_excess_;
    Spell no_evidence_;
    Spell high_residual_;
};

}  // namespace railward::circuit
