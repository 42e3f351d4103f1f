#pragma once

#include "common/units/instant.hpp"
#include "locomotive/supervision/verdict.hpp"

namespace railward::supervision {

/// Asks the driver of a moving train for a sign of life: first quietly, then with the warning, then the
/// brake.
class Vigilance {
public:
    static constexpr Seconds quiet_request = 5_s;

    explicit Vigilance(const Settings& settings) : settings_(settings) {}

    Demand check(Instant now, bool answered_or_standing);
    bool is_due() const { return due_; }

private:
    const Settings& settings_;
    std::optional<Instant> answered_;
    bool due_ = false;
};

}  // namespace railward::supervision
