#pragma once

#include <vector>

#include "common/line/line.hpp"

namespace railward::locomotive {

/// Finds the trackside units around a place. A train that does not know its track listens to those, so that
/// the next signal is not overdue, and braked for, at the moment when the position is found.
class UnitFinder {
public:
    explicit UnitFinder(const Line& line);

    /// The nearest first.
    std::vector<UnitIndex> near(GeoPoint place) const;

private:
    struct Reported {
        UnitIndex unit{};
        GeoPoint at;
    };

    std::vector<Reported> reported_;
};

}  // namespace railward::locomotive
