#pragma once

#include "common/units/quantity.hpp"

namespace railward::supervision {

/// What the curves allow for beyond the bare braking model. docs/supervision.md gives the reasons.
struct Margins {
    double weakest_brakes = 0.85;    ///< share of the declared force
    Seconds epv_delay_spread = 1_s;  ///< a valve set to 7 s takes 6 to 8
    Seconds reaction = 0.3_s;        ///< the cycle, the I/O module and the relay
    Seconds traction_decay = 1_s;    ///< the locomotive still pulls so long after the brake pipe is vented
    Metres stand_off = 3_m;          ///< the map's error along the track
    Metres head_on_gap = 50_m;       ///< kept from the place where an oncoming train can stop
};

struct Settings {
    Margins margins;
    Seconds warning_time = 10_s;
    bool shadow = false;
    bool line_ends = true;           ///< off to replay a journey that leaves the map
    bool confirm_train_data = true;  ///< off for a train whose formation never changes

    bool vigilance = true;
    Seconds vigilance_period = 60_s;
    Metres roll_away_distance = 5_m;

    Speed start_up_speed = 40_kmh;
    Speed shunting_speed = 25_kmh;
    Speed on_sight_speed = 20_kmh;  ///< call-on, passing a Stop and recovery
    Seconds pass_stop_time = 120_s;
    Metres pass_stop_distance = 300_m;

    Seconds orders_age_limit = 60_s;
    Speed orders_overdue_speed = 40_kmh;

    /// Off to replay a trip that was recorded without the self-test and the check for a welded relay.
    bool prove_epv = true;
};

}  // namespace railward::supervision
