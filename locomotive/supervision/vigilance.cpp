#include "locomotive/supervision/vigilance.hpp"

namespace railward::supervision {

Demand Vigilance::check(Instant now, bool answered_or_standing) {
    if (answered_or_standing || !answered_ || !settings_.vigilance) {
        answered_ = now;
    }
    const Seconds overdue = now - *answered_ - settings_.vigilance_period;
    const Seconds left = quiet_request + settings_.warning_time - overdue;
    due_ = overdue >= 0_s;
    if (left <= 0_s) {
        answered_ = now;
        return {Alert::emergency_brake, {Cause::vigilance}, 0_s};
    }
    return overdue >= quiet_request ? Demand{Alert::warning, {Cause::vigilance}, left} : Demand{};
}

}  // namespace railward::supervision
