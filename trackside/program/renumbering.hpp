#pragma once

#include <map>

#include "common/line/line.hpp"
#include "trackside/unit/findings.hpp"

namespace railward::trackside {

/// Where the signals, points and crossings that a unit began with stand in the present revision of its line.
class Renumbering {
public:
    /// Changes nothing. The line must live for as long as `in` is called.
    Renumbering(const Line& line, UnitIndex unit);

    /// For a revision that lists the unit. Refuses one in which it no longer reports one of them.
    Renumbering in(const Line& next) const;

    Charge applied_to(Charge charge) const;
    Findings applied_to(Findings findings) const;

private:
    const Line* line_;
    UnitIndex unit_;
    std::map<SignalIndex, SignalIndex> signals_;
    std::map<PointIndex, PointIndex> points_;
    std::map<CrossingIndex, CrossingIndex> crossings_;
};

}  // namespace railward::trackside
