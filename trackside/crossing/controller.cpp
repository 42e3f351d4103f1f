#include "trackside/crossing/controller.hpp"

#include <utility>

namespace railward::crossing {
namespace {

bool is_first_half(Instant now, Seconds period) {
    const std::int64_t whole = (Instant{} + period).microseconds;
    return now.microseconds % whole < whole / 2;
}

}  // namespace

Flashes flashes_at(Instant now) {
    return {.red_1 = is_first_half(now, red_period),
            .red_2 = !is_first_half(now, red_period),
            .white = is_first_half(now, white_period),
            .bell_stroke = is_first_half(now, bell_period)};
}

Controller::Controller(Layout layout, Seconds lag) : layout_(std::move(layout)), lag_(lag), diagnosis_(lag) {
    forget_movements();
}

void Controller::forget_movements() {
    tracks_.clear();
    for (std::size_t track = 0; track < layout_.tracks.size(); ++track) {
        tracks_.emplace_back(layout_, track);
    }
    started_at_trackside_ = false;
    by_hand_.end();
    alarm_.end();
    closing_.end();
    doubted_at_.reset();
    diagnosis_.forget_timing();
}

const Outputs& Controller::step(Instant now, const Inputs& inputs) {
    obey(inputs.controls);
    outputs_.demand = gather_demand(now, inputs);
    long_alarm_ |= inputs.equipment.long_alarm_lamp;
    follow_long_alarm(now, outputs_.demand);
    alarm_.follow(now, is_alarm_due(outputs_.demand));
    drive_barriers(now, inputs.equipment);
    warn(inputs.equipment);
    outputs_.faults = diagnosis_.step(now, layout_, duty_at(now), inputs.equipment);
    const bool is_proved = layout_.has_signal && outputs_.closed && !outputs_.faults.any_critical();
    outputs_.signal = is_proved ? Indication::proceed : Indication::caution;
    return outputs_;
}

/// Of two buttons that are pressed together, the one that protects the road wins.
void Controller::obey(const Controls& controls) {
    outputs_.out_of_use = controls.kk;
    started_at_trackside_ = controls.tr_on || (started_at_trackside_ && !controls.tr_ei);
    outputs_.approaches_cut_out = !controls.pp_ei && (controls.pp || outputs_.approaches_cut_out);
    // Only the press counts, so that a stuck button cannot keep a long alarm from being found.
    const bool is_pal_pressed = !std::exchange(pal_was_pressed_, controls.pal) && controls.pal;
    if (controls.kk || (is_pal_pressed && long_alarm_)) {
        for (Movements& track : tracks_) {
            track.restart_timers();
        }
    }
    long_alarm_ &= !is_pal_pressed;
}

Demand Controller::gather_demand(Instant now, const Inputs& inputs) {
    by_hand_.follow(now, inputs.controls.tk || started_at_trackside_);
    Demand demand{
        .alarm = by_hand_.is_on(), .beyond_doubt = by_hand_.has_lasted(lag_), .in_time = by_hand_.is_on()};
    const Movements::Scene scene{.now = now,
                                 .layout = layout_,
                                 .sections = detection_.step(layout_, inputs),
                                 .points = inputs.points,
                                 .approaches_cut_out = outputs_.approaches_cut_out,
                                 .lag = lag_};
    for (Movements& track : tracks_) {
        demand |= track.step(scene);
    }
    return demand;
}

void Controller::follow_long_alarm(Instant now, const Demand& demand) {
    long_alarm_ |= demand.overdue;
    // Barriers must not lift in front of another train, which was announced before the fault arose.
    given_up_.follow(now, long_alarm_ && (given_up_.is_on() || !demand.in_time));
}

bool Controller::is_alarm_due(const Demand& demand) const {
    if (outputs_.out_of_use) {
        return false;
    }
    if (layout_.has_signal && given_up_.has_lasted(caution_time)) {
        return demand.in_time;
    }
    return demand.alarm || long_alarm_;
}

void Controller::drive_barriers(Instant now, const Equipment& equipment) {
    // Double barriers stay down in a long alarm, since half-open ones could trap a vehicle.
    const bool is_half_open = given_up_.is_on() && layout_.barriers != Barriers::doubled;
    closing_.follow(now, alarm_.is_on() && !is_half_open);
    outputs_.closed = layout_.barriers == Barriers::none
                          ? closing_.has_lasted(warning_without_barriers)
                          : closing_.has_lasted(layout_.pre_alarm) && equipment.is_down(layout_.barriers);

    // Each closing has its whole pre-alarm, even if the barriers are still rising: traffic has begun to move.
    const bool stays_half_open = alarm_.is_on() && (is_half_open || outputs_.entry == Drive::half);
    const auto drive = [&](Seconds delay) {
        if (equipment.crank_in || layout_.barriers == Barriers::none) {
            return Drive::none;
        }
        if (closing_.has_lasted(layout_.pre_alarm + delay)) {
            return Drive::down;
        }
        return stays_half_open ? Drive::half : Drive::up;
    };
    outputs_.entry = drive(0_s);
    outputs_.exit = layout_.barriers == Barriers::doubled ? drive(exit_delay) : Drive::none;
}

void Controller::warn(const Equipment& equipment) {
    const Demand& demand = outputs_.demand;
    const bool is_low = !equipment.is_past_60(layout_.barriers);
    outputs_.lights = alarm_.is_on() || is_low ? Lights::red : Lights::white;
    if (outputs_.out_of_use) {
        outputs_.lights = Lights::off;
    }
    outputs_.barrier_lamps = is_low && !outputs_.out_of_use;
    // The bells end with the train's arrival, unless another is coming or the road has had no warning yet.
    const bool has_arrived =
        demand.on_road && !demand.short_of_road && (!demand.unannounced || outputs_.closed);
    outputs_.bells = alarm_.is_on() && !has_arrived;
}

Duty Controller::duty_at(Instant now) {
    // Another controller that knew the direction may be holding its alarm for a train that went back.
    if (outputs_.demand.direction_unknown || (!doubted_at_ && lag_ > 0_s)) {
        doubted_at_ = now;
    }
    const bool may_be_holding = doubted_at_ && now < *doubted_at_ + hold_time;
    return {.must_close = outputs_.demand.beyond_doubt && !outputs_.out_of_use && !long_alarm_,
            .may_alarm = alarm_.is_on() || long_alarm_ || may_be_holding,
            .out_of_use = outputs_.out_of_use,
            .long_alarm = long_alarm_,
            .coming = outputs_.demand.coming};
}

}  // namespace railward::crossing
