#pragma once

#include "common/base/bounded.hpp"
#include "locomotive/position/limits.hpp"
#include "locomotive/position/travel.hpp"

namespace railward::position {

/// Where the antenna is along one path.
struct Located {
    Metres best;
    Stretch bounds;
};

/// A fix laid on one path, beside what the odometry said at that moment.
struct Mark {
    Instant at;
    Metres along;
    Metres aside;
    Metres error;  ///< of `along`, unless the fix is faulty
    Travel travel;
    Metres
        timing_shift;  ///< the most by which a constant delay of the fixes has moved it; has the speed's sign

    /// Where that puts the antenna at a later reading of the odometer.
    Located carried_to(const Travel& now) const {
        return {along + now.best - travel.best, widened(shifted(now.since(travel), along), error)};
    }
};

/// An unbroken series of fixes that have moved along one path as the odometry did.
class Agreement {
public:
    /// Starts a new series unless the mark fits the recent ones, give or take `leeway` more than usual.
    void add(const Mark& mark, Metres leeway);
    void end() { marks_.clear(); }
    void turn_round();
    /// It has served its probation.
    void prove() { proven_ = true; }
    bool is_proven() const { return proven_; }

    bool holds() const { return !marks_.empty(); }
    Seconds lasted() const { return holds() ? latest_.at - began_ : 0_s; }
    Metres covered() const { return holds() ? magnitude(latest_.along - began_along_) : 0_m; }
    const Mark& latest() const { return latest_; }

    /// Where the marks that have had the confirmation time put the antenna now. The series must be that old.
    Located confirmed(const Travel& now) const;

private:
    bool fits(const Mark& mark, Metres leeway) const;

    Bounded<Mark, 9> marks_;  ///< about one a second
    Mark latest_;
    Instant began_;
    Metres began_along_;
    bool proven_ = false;
};

}  // namespace railward::position
