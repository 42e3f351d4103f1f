#include "locomotive/supervision/modes.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace railward::supervision {
namespace {

/// A permit also covers what stands this near to its Stop, such as the signal of a parallel track.
constexpr Metres same_place = 20_m;

template <std::size_t Count>
bool is_among(const std::array<Cause, Count>& causes, Cause cause) {
    return std::ranges::find(causes, cause) != causes.end();
}

/// What a signaller can order a driver to pass, on sight.
bool is_passable(const Target& target, const Outlook& outlook) {
    constexpr std::array causes{Cause::signal_at_stop, Cause::signal_dark, Cause::signal_expired,
                                Cause::point_not_set,  Cause::end_of_line, Cause::train_ahead,
                                Cause::oncoming_train, Cause::work_zone};
    if (target.cause == Cause::buffer_stop || target.cause == Cause::point_against) {
        return outlook.forks;  // it may be on a track that the train is not on, or will not take
    }
    return target.speed == 0_mps && target.closing == 0_mps && is_among(causes, target.cause);
}

bool is_inside_closed_zone(const Target& target) {
    return target.cause == Cause::work_zone && target.distance <= 0_m;
}

/// Shunting moves follow signals that Railward does not read, and end by coupling to other trains.
bool is_ignored_in_shunting(const Target& target) {
    constexpr std::array causes{Cause::signal_at_stop, Cause::signal_dark, Cause::signal_expired,
                                Cause::train_ahead};
    return is_among(causes, target.cause) ||
           (target.cause == Cause::oncoming_train && target.closing == 0_mps);
}

}  // namespace

void Modes::advance(Instant now, Metres run, bool ready_for_full_supervision) {
    now_ = now;
    run_ = run;
    ready_ = ready_for_full_supervision;
    if (!permit_) {
        return;
    }
    if (run >= permit_->stop_at) {
        on_sight_ = Mode::passing_stop;
    }
    if (now >= permit_->expires || run >= permit_->expires_at) {
        permit_.reset();
    }
}

void Modes::passed(const SignalWatch::Passed& passed) {
    if (passed.proceed) {
        on_sight_.reset();
        permit_.reset();
    }
    if (passed.excused_stop) {
        on_sight_ = Mode::passing_stop;
    }
    if (passed.call_on) {
        on_sight_ = Mode::call_on;
    }
    if (passed.at_stop) {
        tripped_ = true;
    }
}

void Modes::trip_acknowledged() {
    // In shadow mode the train never stopped, and would be recorded as speeding up to the next signal.
    if (std::exchange(tripped_, false) && !settings_.shadow) {
        on_sight_ = Mode::recovery;
    }
}

void Modes::isolate(bool isolated) {
    isolated_ = isolated;
    if (isolated) {
        tripped_ = false;
        shunting_ = false;
        end_movement();
    }
}

void Modes::end_movement() {
    on_sight_.reset();
    permit_.reset();
}

bool Modes::allows(Request request, const Outlook& outlook) const {
    if (isolated_ || tripped_) {
        return false;
    }
    if (request == Request::pass_stop) {
        return nearest_passable_stop(outlook).has_value();
    }
    return shunting_ == (request == Request::end_shunting);
}

void Modes::grant(Request request, const Outlook& outlook) {
    if (request == Request::pass_stop) {
        permit_ = {run_ + *nearest_passable_stop(outlook), outlook.doubt + same_place,
                   run_ + settings_.pass_stop_distance, now_ + settings_.pass_stop_time};
    } else {
        shunting_ = request == Request::start_shunting;
        permit_.reset();
    }
}

Mode Modes::mode() const {
    if (isolated_) {
        return Mode::isolated;
    }
    if (tripped_) {
        return Mode::trip;
    }
    if (permit_) {
        return Mode::passing_stop;
    }
    if (shunting_) {
        return Mode::shunting;
    }
    return on_sight_.value_or(ready_ ? Mode::full : Mode::start_up);
}

Speed Modes::speed() const {
    Speed speed = ready_ ? Speed::infinite() : settings_.start_up_speed;
    if (shunting_) {
        speed = std::min(speed, settings_.shunting_speed);
    }
    if (permit_ || (on_sight_ && !shunting_)) {
        speed = std::min(speed, settings_.on_sight_speed);
    }
    return speed;
}

Stretch Modes::signals_excused() const {
    return shunting_ || isolated_ ? Stretch{-Metres::infinite(), Metres::infinite()} : permitted_distances();
}

bool Modes::excuses(const Target& target, const Outlook& outlook) const {
    return (shunting_ && is_ignored_in_shunting(target)) ||
           (on_sight_ == Mode::passing_stop && is_inside_closed_zone(target)) ||
           (permitted_distances().contains(target.distance) && is_passable(target, outlook));
}

Stretch Modes::permitted_distances() const {
    if (!permit_) {
        return {Metres::infinite(), -Metres::infinite()};
    }
    const Metres distance = permit_->stop_at - run_;
    return {distance - permit_->covers_each_way, distance + permit_->covers_each_way};
}

std::optional<Metres> Modes::nearest_passable_stop(const Outlook& outlook) const {
    Metres nearest = Metres::infinite();
    for (const Target& target : outlook.targets) {
        if (is_passable(target, outlook)) {
            nearest = std::min(nearest, target.distance);
        }
    }
    return nearest < settings_.pass_stop_distance ? std::optional{nearest} : std::nullopt;
}

}  // namespace railward::supervision
