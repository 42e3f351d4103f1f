#include "locomotive/supervision/emergency_brake.hpp"

namespace railward::supervision {

void EmergencyBrake::apply(const Target& reason) {
    if (!reason_) {
        reason_ = reason;
    }
}

void EmergencyBrake::release(Instant now) {
    reason_.reset();
    released_ = now;
    seen_held_ = now;
}

Demand EmergencyBrake::check_circuit(Instant now, const std::optional<CabContacts>& contacts) {
    if (reason_) {
        return {};
    }
    if (contacts && contacts->epv_held) {
        seen_held_ = now;
        released_.reset();
        return {};
    }
    // Until the module has been heard the coil is not held either, so nothing needs latching.
    const std::optional<Instant> excused_since = contacts ? released_ : seen_held_.value_or(now);
    if (excused_since && now - *excused_since <= read_back_time) {
        return {};
    }
    return {Alert::emergency_brake, {Cause::epv_dropped}, 0_s};
}

}  // namespace railward::supervision
