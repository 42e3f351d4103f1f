#pragma once

#include "common/base/bounded.hpp"
#include "locomotive/position/limits.hpp"

namespace railward::position {

/// Learns how far the train really runs for each metre that the wheel counts.
class Calibration {
public:
    /// One piece of the journey, as the wheel and as GNSS measured it.
    struct Lesson {
        Metres counted;
        Metres run;
        Quantity<2, 0> variance;  ///< of `run`
        Metres timing_shift;      ///< what a constant delay of the fixes may have added; cancels as the speed
                                  ///< returns

        void add(const Lesson& other);
    };

    double scale() const { return scale_; }
    /// The share of a distance by which the scaled count may be out.
    double tolerance() const { return tolerance_; }

    /// A lesson takes effect after the confirmation time.
    void learn(Instant at, const Lesson& lesson);
    /// GNSS has come into doubt, and with it the lessons that still wait.
    void discard_unconfirmed() { waiting_.clear(); }

private:
    /// How far the true diameter may be from the stated one, as a share.
    static constexpr double unlearned = 0.04;

    struct Waiting {
        Instant since;
        Lesson lesson;
    };

    void confirm(const Lesson& lesson);

    Bounded<Waiting, 8> waiting_;
    Lesson learned_;
    double scale_ = 1;
    double tolerance_ = unlearned;
};

}  // namespace railward::position
