#pragma once

#include <cstdint>
#include <string_view>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

namespace railward::supervision {

/// Why a train must stop or slow.
enum class Cause : std::uint8_t {
    signal_at_stop,
    signal_dark,
    signal_expired,
    signal_speed,
    point_not_set,  ///< without an end position, trailed, or unreported for too long
    point_against,
    diverging_route,
    buffer_stop,
    end_of_line,
    unexplored_track,  ///< more ways lie ahead than the unit can follow
    line_speed,
    train_speed,
    mode_speed,
    train_ahead,
    oncoming_train,
    temporary_limit,
    work_zone,
    orders_overdue,
    remote_stop,
    passed_stop,
    roll_away,
    vigilance,
    speed_unknown,
    epv_dropped,  ///< the circuit opened although the unit had not opened it
    second_channel,
    crossing_failed,
    crossing_out_of_use,
    crossing_unknown,     ///< unreadable, or unreported for too long
    crossing_not_closed,  ///< although it should be by now
    crossing_speed,
    epv_welded,
    epv_unproven,  ///< the self-test at standstill has not been passed
};
constexpr auto names_of(Cause /*tag*/) {
    return names("signal_at_stop", "signal_dark", "signal_expired", "signal_speed", "point_not_set",
                 "point_against", "diverging_route", "buffer_stop", "end_of_line", "unexplored_track",
                 "line_speed", "train_speed", "mode_speed", "train_ahead", "oncoming_train",
                 "temporary_limit", "work_zone", "orders_overdue", "remote_stop", "passed_stop", "roll_away",
                 "vigilance", "speed_unknown", "epv_dropped", "second_channel", "crossing_failed",
                 "crossing_out_of_use", "crossing_unknown", "crossing_not_closed", "crossing_speed",
                 "epv_welded", "epv_unproven");
}

/// Something to stop or slow for.
struct Target {
    Cause cause = Cause::unexplored_track;
    /// The signal's name, or the point's, crossing's or train's id; else empty. It lives as long as the line.
    std::string_view name{};
    Metres distance{};  ///< from the furthest that the front may be; zero or less once it applies
    Speed speed{};
    Speed closing{};  ///< how fast the target itself comes towards the train
};

}  // namespace railward::supervision
