#include "locomotive/position/odometry.hpp"

#include <utility>

namespace railward::position {
namespace {

/// How far the filter's speed lags when the acceleration changes sharply.
constexpr Speed filter_lag = 0.25_mps;
/// What a wheel can have gained or lost by the time that its lurch shows.
constexpr Speed lurch_speed = 1_mps;
constexpr Metres lurch_distance = 0.5_m;
constexpr Acceleration steepest_gradient = 0.25_mps2;

constexpr Seconds fresh_count = 0.35_s;
constexpr Seconds fresh_fix = 2.5_s;
constexpr Seconds longest_rtk_period = 0.5_s;
constexpr Seconds oldest_proof = 1.5_s;
constexpr Seconds longest_without_speed = 10_s;
constexpr Seconds wheel_standstill_time = 1_s;
constexpr Seconds gnss_standstill_time = 3_s;
constexpr Speed gnss_standstill_speed = 0.3_mps;
/// A slower train may well come to rest while a few readings of its wheel are missed.
constexpr Speed slowest_run = 1_mps;

/// Deviations over one second.
constexpr Speed reported_speed_noise = 0.1_mps;
constexpr Speed position_wander = 0.3_mps;

/// What the gauge's bounds are widened by without a rolling wheel.
constexpr Acceleration acceleration_error = 0.1_mps2;
constexpr Acceleration rtk_acceleration_error = 0.05_mps2;

constexpr Speed agreement = 0.35_mps;
constexpr Speed slowest_drift = 2_mps;

}  // namespace

Odometry::Odometry(const std::optional<WheelSensor>& sensor) {
    if (sensor) {
        wheel_.emplace(*sensor);
    }
}

void Odometry::advance(Instant now, const std::optional<sensors::WheelCount>& count) {
    const Seconds elapsed = now_ == long_ago ? 0_s : now - now_;
    now_ = now;
    const Metres before = filter_.distance();
    const SpeedInterval earlier = bounds_;
    filter_.predict(elapsed);
    bounds_ = reachable(bounds_, elapsed);

    wheel_in_use_ = wheel_in_use_ && wheel_->is_read(now);
    ran_uncounted_ = !wheel_in_use_ && (magnitude(speed()) > slowest_run || (ran_uncounted_ && !stands()));
    if (wheel_ && count && wheel_->take(*count) && wheel_->is_read(now)) {
        follow_wheel();
    }
    if (wheel_in_use_ && now - wheel_->read() <= fresh_count) {
        measured_ = now;
        gnss_moved_ = now;
        if (adhesion_.grip() == Grip::rolling) {
            bound_rolling();
        } else {
            bounds_ = earlier;
            bound_without_grip(elapsed);
        }
    }
    keep_estimate_within_bounds();
    add_travel((filter_.distance() - before) * calibration_.scale(), hull(earlier, bounds_), elapsed);
    gauge_.add(now, filter_.speed());
}

void Odometry::follow_wheel() {
    const Grip before = adhesion_.grip();
    adhesion_.update(*wheel_, speed(), testimony());
    if (!wheel_in_use_) {
        if (wheel_can_return()) {
            start_rolling();
        }
    } else if (adhesion_.grip() != Grip::rolling) {
        if (before == Grip::rolling) {
            lose_grip();
        }
        if (!has_testimony()) {
            filter_.observe(wheel_->speed_at(now_), 5_mps, 0_s);
        }
    } else if (before != Grip::rolling) {
        start_rolling();
    } else {
        filter_.observe(wheel_->distance() - wheel_zero_, wheel_->distance_error() * 0.6,
                        now_ - wheel_->read());
    }
    if (wheel_->still_for() == 0_s) {
        disputed_speed_.reset();
    }
}

bool Odometry::wheel_can_return() const {
    const Speed turning = magnitude(wheel_->speed_at(now_));
    // A counter that answers again need not be counting again.
    const bool works = wheel_failed_ ? turning > lurch_speed && !disagreed_since_
                                     : !ran_uncounted_ || turning > 2 * wheel_->speed_error();
    return works && adhesion_.calm_for(*wheel_) > 2_s && wheel_speeds().overlaps(bounds_);
}

void Odometry::start_rolling() {
    wheel_in_use_ = true;
    wheel_failed_ = false;
    adhesion_.trust_again();
    filter_.restart(wheel_->speed_at(now_), wheel_->usual_acceleration());
    wheel_zero_ = wheel_->distance() + filter_.speed() * (now_ - wheel_->read()) - filter_.distance();
    gauge_.interrupt();
}

void Odometry::lose_grip() {
    acceleration_with_grip_ = gauge_.recent();
    filter_.restart(filter_.speed(), gauge_.mean());
    travel_.short_by += lurch_distance;
    travel_.over_by += lurch_distance;
    just_lost_grip_ = true;
}

SpeedInterval Odometry::wheel_speeds() const {
    const Speed speed = wheel_->speed_at(now_) * calibration_.scale();
    return around(speed, magnitude(speed) * calibration_.tolerance() + wheel_->speed_error() + filter_lag);
}

void Odometry::bound_rolling() {
    if (wheel_->still_for() >= wheel_standstill_time) {
        filter_.restart(0_mps, 0_mps2);
        bounds_ = around(0_mps, disputed_speed());
        return;
    }
    bounds_ = around(speed(),
                     magnitude(speed()) * calibration_.tolerance() + filter_lag + wheel_->speed_error() / 3);
    // The noise of GNSS speed should not make the bound tremble.
    const Speed slide =
        std::max({possible_slide(), adhesion_.unseen_slide(*wheel_), filter_lag}) - filter_lag;
    bounds_ = hull(bounds_, shifted(bounds_, speed() < 0_mps ? -slide : slide));
}

/// The most at which the train may be running while its wheel stands.
Speed Odometry::disputed_speed() const {
    const Seconds unseen = std::max(now_ - disputed_, oldest_proof);
    return disputed_speed_ ? std::min(*disputed_speed_ + hardest_pull * unseen, top_speed) : 0_mps;
}

/// The most by which a wheel that seems to roll is slower than the train.
Speed Odometry::possible_slide() const {
    const Speed unseen = adhesion_.unseen_slide(*wheel_);
    if (!wheel_->is_braking() || !has_testimony() || gnss_excess_ < -agreement) {
        return unseen;
    }
    if (agreed_since_) {
        return std::clamp(gnss_excess_, 0_mps, unseen);
    }
    return std::max(unseen, std::min(gnss_excess_, magnitude(speed()) / 2));
}

void Odometry::bound_without_grip(Seconds elapsed) {
    const auto onward = [this](SpeedInterval speeds) {
        return adhesion_.towards_a() ? speeds : negated(speeds);
    };
    const SpeedInterval before =
        widened(onward(bounds_), std::exchange(just_lost_grip_, false) ? lurch_speed : 0_mps);
    const SpeedInterval wheel = onward(wheel_speeds());
    SpeedInterval train = reachable(before, elapsed);
    // While the wheel lurches the brakes, or the power, are still on, and only the gradient works against
    // them.
    const bool lurching = adhesion_.calm_for(*wheel_) < 2_s;
    if (lurching && adhesion_.grip() == Grip::sliding && wheel_->is_braking()) {
        train.high = before.high + steepest_gradient * elapsed;
    } else if (lurching && adhesion_.grip() == Grip::slipping) {
        train.low = before.low - steepest_gradient * elapsed;
    }
    if (adhesion_.grip() == Grip::sliding ? wheel.low > train.high : wheel.high < train.low) {
        adhesion_.doubt();
    }
    const SpeedInterval possible = adhesion_.possible_speeds(wheel);
    if (possible.overlaps(train)) {
        // A wheel on its way to locking must not drag the bound down with it.
        train = common_part(train, possible);
        train.high = std::max({train.high, before.high - hardest_braking * elapsed,
                               std::min(before.high, adhesion_.speed_if_locked(*wheel_))});
    } else {
        wheel_in_use_ = false;
        wheel_failed_ = true;
    }
    bounds_ = onward(train);
}

void Odometry::keep_estimate_within_bounds() {
    const Speed within = std::clamp(speed(), bounds_.low, bounds_.high);
    const bool coasts = now_ - measured_ > fresh_fix;
    if (within != speed() || coasts || (stands() && !wheel_in_use_)) {
        filter_.restart(stands() ? 0_mps : within / calibration_.scale(),
                        coasts ? 0_mps2 : gauge_.mean() / 2);
    }
}

void Odometry::add_travel(Metres run, SpeedInterval speeds, Seconds elapsed) {
    Stretch possible{speeds.low * elapsed, speeds.high * elapsed};
    if (wheel() == WheelHealth::good && now_ - wheel_->read() <= fresh_count) {
        possible = around(run, magnitude(run) * calibration_.tolerance());
        const Metres slid = possible_slide() * elapsed;
        possible = hull(possible, shifted(possible, run < 0_m ? -slid : slid));
    }
    travel_.best += run;
    travel_.short_by += std::max(run - possible.low, 0_m);
    travel_.over_by += std::max(possible.high - run, 0_m);
}

void Odometry::take(const Sighting& sighting, Standing standing, sensors::Cab cab) {
    if (!sighting.pace) {
        return;
    }
    if (wheel_ && wheel_->is_read(now_) && !sighting.reckoned) {
        compare_with_wheel(*sighting.pace, standing);
    }
    if (!wheel_in_use_) {
        if (standing == Standing::where_expected) {
            follow_gnss(sighting, cab);
        }
        return;
    }
    if (sighting.course && is_moving()) {
        heading_ = *sighting.course * (speed() < 0_mps ? -1 : 1);
    }
    const Speed seen = adhesion_.towards_a() ? sighting.pace->speed : -sighting.pace->speed;
    if (adhesion_.grip() != Grip::rolling && testified_ == now_ && bounds_.contains(seen)) {
        filter_.observe(seen / calibration_.scale(), sighting.pace->error / 2, now_ - sighting.pace->at);
    }
}

void Odometry::compare_with_wheel(const Pace& pace, Standing standing) {
    if (standing == Standing::off_track) {
        discount_gnss();
        return;
    }
    if (!has_testimony()) {
        agreed_since_.reset();
        disagreed_since_ = disputed_speed_ ? disagreed_since_ : std::nullopt;
    }
    const bool rolls = wheel() == WheelHealth::good;
    const Speed by_wheel =
        magnitude(rolls ? speed_at(pace.at) : wheel_->speed_at(pace.at) * calibration_.scale());
    const Speed allowed =
        agreement + by_wheel * calibration_.tolerance() + (rolls ? 0_mps : wheel_->speed_error());
    gnss_excess_ = pace.speed - by_wheel;
    const bool agrees = magnitude(gnss_excess_) <= allowed;
    agreed_since_ = agrees ? std::optional{agreed_since_.value_or(now_)} : std::nullopt;
    testified_ = now_;

    const bool contradicts = magnitude(gnss_excess_) > allowed + pace.error;
    disagreed_since_ = contradicts ? std::optional{disagreed_since_.value_or(now_)} : std::nullopt;
    // A wheel that came smoothly to rest while GNSS was already astray has not just failed.
    const bool disputed = contradicts && wheel_->still_for() > now_ - pace.at + wheel_standstill_time &&
                          wheel_->still_for() >= now_ - *disagreed_since_;
    disputed_speed_ = disputed ? std::optional{pace.speed + pace.error} : std::nullopt;
    disputed_ = now_;
    const bool never_worked = !wheel_->has_counted() && pace.speed > fastest_drift;
    const Seconds patience = never_worked ? confirmation_time : longest_drift;
    if (contradicts && wheel_in_use_ && now_ - *disagreed_since_ > patience) {
        wheel_in_use_ = false;
        wheel_failed_ = true;
        measured_ = long_ago;
    }
}

/// No train runs where the fix lies, so it is GNSS that is wrong. But one jump does not undo a departure that
/// it saw: that takes as long again, or longer than a jump lasts.
void Odometry::discount_gnss() {
    testified_ = long_ago;
    const Seconds seen_for = disputed_ - disagreed_since_.value_or(disputed_);
    if (!disputed_speed_ || now_ - disputed_ > std::min(seen_for, longest_jump + fresh_fix)) {
        disagreed_since_.reset();
        disputed_speed_.reset();
    }
}

void Odometry::follow_gnss(const Sighting& sighting, sensors::Cab cab) {
    const Pace& pace = *sighting.pace;
    const bool afresh = !knows_speed();
    if (afresh) {
        heading_.reset();
    }
    // With nothing to say otherwise, a train is driven from its leading cab.
    bool towards_a = heading_ ? speed() >= 0_mps : cab == sensors::Cab::a;
    if (sighting.course && heading_) {
        towards_a = sighting.course->dot(*heading_) >= 0;
    }
    SpeedInterval speeds = around(pace.speed, pace.error);
    if (!sighting.course && (afresh ? speeds.low <= 0_mps : !is_moving())) {
        speeds.low = -speeds.high;
    }
    const Speed seen = speeds.low == -speeds.high ? 0_mps : pace.speed * (towards_a ? 1 : -1);
    speeds = reachable(towards_a ? speeds : negated(speeds), now_ - pace.at + sighting.timing_error);
    if (!afresh && !speeds.overlaps(bounds_)) {
        return;
    }
    if (sighting.course) {
        heading_ = *sighting.course * (towards_a ? 1 : -1);
    }
    if (afresh) {
        filter_.restart(seen / calibration_.scale(), 0_mps2);
        gauge_.interrupt();
    }
    filter_.observe(seen / calibration_.scale(), pace.error / 2, now_ - pace.at);
    const bool still = pace.speed < gnss_standstill_speed && !sighting.reckoned;
    if (!still || now_ - measured_ > fresh_fix) {
        gnss_moved_ = now_;
    }
    bounds_ = speeds;
    narrow_by_fresher_pace(sighting);
    measured_ = now_;
    keep_estimate_within_bounds();
}

void Odometry::narrow_by_fresher_pace(const Sighting& sighting) {
    if (!sighting.fresher_pace || bounds_.contains(0_mps)) {
        return;
    }
    const Pace& pace = *sighting.fresher_pace;
    const SpeedInterval speeds = reachable(around(bounds_.low > 0_mps ? pace.speed : -pace.speed, pace.error),
                                           now_ - pace.at + sighting.timing_error);
    if (speeds.overlaps(bounds_)) {
        bounds_ = common_part(bounds_, speeds);
        next_fix_ = now_ + std::min(now_ - measured_, longest_rtk_period);
        measured_finely_ = sighting.doubt == 0_m ? now_ : measured_finely_;
    }
}

void Odometry::learn(const Sighting& sighting, Metres run, Seconds elapsed) {
    const Speed counted = magnitude(speed_at(sighting.at)) / calibration_.scale();
    if (wheel() != WheelHealth::good || counted < 2_mps || elapsed > fresh_fix) {
        return;
    }
    Calibration::Lesson lesson{.timing_shift = gauge_.mean() * elapsed * sighting.timing_error};
    if (sighting.pace && sighting.pace->reported) {
        lesson.counted = counted * elapsed;
        lesson.run = sighting.pace->speed * elapsed;
        lesson.variance = reported_speed_noise * reported_speed_noise * elapsed * 1_s;
    } else {
        lesson.counted = magnitude(speed_at(sighting.at - elapsed / 2)) / calibration_.scale() * elapsed;
        lesson.run = run;
        lesson.variance = position_wander * position_wander * elapsed * 1_s;
    }
    calibration_.learn(now_, lesson);
}

bool Odometry::contradicts(const Sighting& sighting) const {
    if (wheel() != WheelHealth::good || !sighting.pace || !sighting.pace->reported) {
        return false;
    }
    const Speed by_wheel = magnitude(speed_at(sighting.at));
    const Speed allowed = sighting.pace->error + filter_lag + by_wheel * calibration_.tolerance() +
                          magnitude(gauge_.mean()) * sighting.timing_error;
    return magnitude(sighting.pace->speed - by_wheel) > allowed;
}

bool Odometry::would_expose_drift() const {
    return wheel() == WheelHealth::dead ||
           2 * magnitude(speed()) * calibration_.tolerance() + 2 * agreement < slowest_drift;
}

WheelHealth Odometry::wheel() const {
    if (!wheel_in_use_) {
        return WheelHealth::dead;
    }
    return adhesion_.grip() == Grip::rolling && !disputed_speed_ ? WheelHealth::good : WheelHealth::slipping;
}

bool Odometry::knows_speed() const {
    return now_ - (wheel_in_use_ && disputed_speed_ ? disputed_ : measured_) <= longest_without_speed;
}

bool Odometry::is_moving() const {
    return !bounds_.contains(0_mps) || (wheel() == WheelHealth::good && wheel_->has_counted() &&
                                        wheel_->still_for() < wheel_standstill_time);
}

bool Odometry::has_testimony() const {
    return now_ - testified_ <= fresh_fix;
}

Testimony Odometry::testimony() const {
    return has_testimony() ? Testimony{testified_ - agreed_since_.value_or(testified_), gnss_excess_}
                           : Testimony{};
}

bool Odometry::stands() const {
    if (wheel_in_use_) {
        return wheel() == WheelHealth::good && wheel_->still_for() >= wheel_standstill_time &&
               now_ - wheel_->read() <= fresh_count;
    }
    return now_ - measured_ <= oldest_proof && measured_ - gnss_moved_ >= gnss_standstill_time;
}

Speed Odometry::speed_at(Instant at) const {
    return speed() - filter_.acceleration() * (now_ - at);
}

Travel Odometry::travel_at(Instant at) const {
    const Seconds age = now_ - at;
    Travel then = travel_;
    then.best -= speed_at(at + age / 2) * age;
    if (wheel() != WheelHealth::good) {
        then.short_by -= (speed() - bounds_.low) * age;
        then.over_by -= (bounds_.high - speed()) * age;
    }
    return then;
}

Motion Odometry::motion(sensors::Cab cab) const {
    Interval<Acceleration> recent = gauge_.recent();
    if (wheel_in_use_ && adhesion_.grip() != Grip::rolling) {
        recent = hull(recent, acceleration_with_grip_);
    }
    if (wheel() != WheelHealth::good) {
        const bool by_rtk = !wheel_in_use_ && now_ - measured_finely_ <= fresh_fix;
        recent = widened(recent, by_rtk ? rtk_acceleration_error : acceleration_error);
    }
    // Growth up to the next fix is allowed for at once, or the bounds would make a warning flicker.
    const SpeedInterval bounds =
        !wheel_in_use_ && now_ < next_fix_ ? reachable(bounds_, next_fix_ - now_) : bounds_;
    const double sign = cab == sensors::Cab::a ? 1 : -1;
    return {.known = knows_speed(),
            .standstill = stands(),
            .speed = speed() * sign,
            .speed_bounds = sign > 0 ? bounds : negated(bounds),
            .acceleration = gauge_.mean() * sign,
            .highest_acceleration = std::min(sign > 0 ? recent.high : -recent.low, hardest_braking)};
}

}  // namespace railward::position
