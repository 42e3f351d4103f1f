#include "trackside/circuit/residual.hpp"

#include <algorithm>

namespace railward::circuit {

void Residual::add(double level_mv, bool harmonic_shows_train, const Criteria& criteria) {
    ++counts_[std::lround(level_mv)];
    ++count_;
    recent_.push_back(level_mv);
    if (Measurement::period * static_cast<double>(recent_.size()) < Detector::poor_shunt_time) {
        return;
    }
    const double lasting = std::ranges::min(recent_);
    recent_.pop_front();
    if (level_mv <= criteria.poor_shunt_mv) {
        highest_ = std::max(highest_, since_good_shunt_.value_or(0));
        since_good_shunt_ = 0;
    } else if (since_good_shunt_) {
        since_good_shunt_ = std::max(*since_good_shunt_, lasting);
    }
    if (harmonic_shows_train) {
        highest_ = std::max(highest_, lasting);
    }
}

std::optional<double> Residual::mv() const {
    std::size_t below = 0;
    for (const auto& [level_mv, count] : counts_) {
        below += count;
        if (2 * below > count_) {
            return std::max(highest_, static_cast<double>(level_mv));
        }
    }
    return std::nullopt;
}

}  // namespace railward::circuit
