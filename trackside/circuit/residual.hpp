#pragma once

#include <deque>
#include <map>
#include <optional>

#include "trackside/circuit/detector.hpp"

namespace railward::circuit {

/// The residual voltage of one passage: the highest level that lasted half a second with the train there.
///
/// As any train enters and leaves, the level runs through every value, and slowly if the train is slow. So a
/// high level counts only if it lies between two good shunts, or if the harmonic shows the train. Failing
/// that, the median stands for the passage.
class Residual {
public:
    /// For each measurement in which the train is evident.
    void add(double level_mv, bool harmonic_shows_train, const Criteria& criteria);
    std::optional<double> mv() const;

private:
    std::deque<double> recent_;
    std::map<long, std::size_t> counts_;  ///< by whole millivolts
    std::size_t count_ = 0;
    std::optional<double> since_good_shunt_;
    double highest_ = 0;
};

}  // namespace railward::circuit
