#pragma once

#include <string>

// The members of a sample and of a reason, in the order in which both a record and a table's row hold them.
namespace railward::trip {

/// A word that is null in a table when it is empty.
template <class Text>
struct OrNull {
    Text& word;
};
template <class Text>
OrNull(Text&) -> OrNull<Text>;

/// Without `at_ms`.
void with_sample_columns(auto& s, auto use) {
    use(s.mode, s.shadow, s.alert, s.hold_epv, s.cut_traction, s.service_brake, s.permitted_kmh, s.speed_kmh,
        s.speed_low_kmh, s.speed_high_kmh, s.odometer_m, s.position, OrNull{s.track}, OrNull{s.direction},
        s.offset_m, s.behind_m, s.ahead_m, s.lat, s.lon, OrNull{s.signal}, OrNull{s.aspect},
        s.signal_distance_m, s.gnss, s.wheel, s.link_up, s.epv_held, s.brake_demand);
}

void with_reason_columns(auto& r, auto use) {
    use(r.cause, r.target, r.distance_m, r.target_speed_kmh, r.speed_kmh, r.margin_m, r.countdown_s,
        r.aspect_age_s);
}

}  // namespace railward::trip
