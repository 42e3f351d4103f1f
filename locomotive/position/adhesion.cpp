#include "locomotive/position/adhesion.hpp"

namespace railward::position {
namespace {

constexpr Acceleration least_lurch = 0.9_mps2;
constexpr Acceleration least_jolt = 0.25_mps2;
/// As from a late reading or a rough coupling, and less than any drift.
constexpr Speed slight_gain = 1.2_mps;
/// Longer than one cycle of a wheel slide protection.
constexpr Seconds settling_time = 2.5_s;

constexpr Seconds longest_slip = 60_s;

constexpr Acceleration weakest_sliding = 0.2_mps2;
constexpr double deepest_slide = 0.35;
constexpr double highest_slip = 0.35;
/// Below this speed a wheel slips by as much as at it.
constexpr Speed slow = 10_mps;

/// The change of speed that a lurch or a jolt is sure to reveal.
constexpr Speed seen_as_lurch = 0.9_mps;
constexpr Speed seen_as_jolt = 0.5_mps;
constexpr double shallowest_slide = 0.1;

}  // namespace

void Adhesion::update(const Wheel& wheel, Speed train_speed, const Testimony& gnss) {
    const Speed wheel_speed = wheel.speed_at(wheel.read());
    if (grip_ == Grip::rolling) {
        towards_a_ = (magnitude(train_speed) > 0.5_mps ? train_speed : wheel_speed) >= 0_mps;
    }
    if (wheel.still_for() == 0_s) {
        before_locking_ = std::max(magnitude(wheel_speed) / (1 - deepest_slide),
                                   before_locking_ - hardest_braking * (wheel.read() - turned_));
        turned_ = wheel.read();
    }
    sum_gain(wheel);
    const Acceleration lurch = towards_a_ ? wheel.lurch() : -wheel.lurch();
    jolted_ = magnitude(lurch) > least_jolt || (jolted_ && (wheel.is_braking() || magnitude(lurch) > 0_mps2));
    // A train's deceleration ends at once when it comes to rest.
    const bool comes_to_rest = magnitude(wheel_speed) < 0.5_mps && magnitude(train_speed) < 1_mps;
    if (magnitude(lurch) > least_lurch && !comes_to_rest) {
        note_lurch(wheel, lurch);
    } else if (grip_ != Grip::rolling && grips_again(wheel, gnss)) {
        grip_ = Grip::rolling;
    } else if (grip_ == Grip::slipping && calm_for(wheel) > 2 * settling_time && wheel.is_braking()) {
        // The end of the slip was missed, and a slide may follow.
        grip_ = Grip::unsure;
    }
}

void Adhesion::sum_gain(const Wheel& wheel) {
    if (wheel.lurch() != 0_mps2) {
        gained_ += towards_a_ ? wheel.gain() : -wheel.gain();
        farthest_ = std::max(farthest_, magnitude(gained_));
    } else if (grip_ == Grip::rolling) {
        gained_ = farthest_ = 0_mps;
        held_ = false;
    } else if ((grip_ == Grip::sliding ? -gained_ : gained_) <
               (came_back_ ? std::max(seen_as_jolt, farthest_ / 5) : seen_as_jolt / 2)) {
        gained_ = 0_mps;
    }
}

void Adhesion::note_lurch(const Wheel& wheel, Acceleration lurch) {
    const Grip suggested = lurch < 0_mps2 ? Grip::sliding : Grip::slipping;
    if (grip_ == Grip::rolling) {
        // Under brakes, a wheel that speeds up is coming out of a slide that began unseen.
        grip_ = suggested == Grip::slipping && wheel.is_braking() ? Grip::unsure : suggested;
    } else if (suggested != grip_ && came_back_ && calm_for(wheel) > settling_time) {
        grip_ = Grip::unsure;
    }
    held_ =
        held_ || (gained_ != 0_mps && !came_back_ && calm_for(wheel) > settling_time && suggested != grip_);
    came_back_ = suggested != (grip_ == Grip::sliding ? Grip::sliding : Grip::slipping);
    lurched_ = wheel.read();
}

bool Adhesion::grips_again(const Wheel& wheel, const Testimony& gnss) const {
    const Seconds calm = calm_for(wheel);
    if (calm < settling_time) {
        return false;
    }
    const bool borne_out = gnss.agreed_for >= settling_time;
    if (!borne_out && speed_if_locked(wheel) > 0_mps) {
        return false;
    }
    if (wheel.still_for() >= settling_time || std::min(calm, gnss.agreed_for) > longest_slip ||
        (borne_out && farthest_ < slight_gain)) {
        return true;
    }
    const bool back_in_full = gained_ == 0_mps;
    if (grip_ == Grip::sliding) {
        // A slide shrinks with the speed, so its end may be too small to see.
        return wheel.is_braking() ? back_in_full && borne_out : came_back_ || gnss.excess < slight_gain;
    }
    // A slip that held has grown with the speed, so the sum of its lurches may be too small.
    const bool doubted = held_ && gnss.excess < -slight_gain;
    return ((back_in_full && !doubted) || (came_back_ && borne_out)) &&
           (grip_ == Grip::slipping || !wheel.is_braking() || borne_out);
}

SpeedInterval Adhesion::possible_speeds(SpeedInterval wheel) const {
    SpeedInterval train = wheel;
    if (grip_ != Grip::slipping) {
        train.high = wheel.high / (1 - deepest_slide);
    }
    if (grip_ != Grip::sliding) {
        train.low = std::min(wheel.low / (1 + highest_slip), wheel.low - highest_slip * slow);
    }
    return train;
}

Speed Adhesion::speed_if_locked(const Wheel& wheel) const {
    if (grip_ == Grip::slipping || wheel.still_for() == 0_s) {
        return 0_mps;
    }
    return std::max(before_locking_ - weakest_sliding * (wheel.read() - turned_), 0_mps);
}

Speed Adhesion::unseen_slide(const Wheel& wheel) const {
    const Speed speed = magnitude(wheel.speed_at(wheel.read()));
    const Speed unseen = jolted_ ? seen_as_lurch : seen_as_jolt;
    if (!wheel.is_braking() || speed * shallowest_slide > unseen) {
        return 0_mps;
    }
    return std::min(unseen, speed * deepest_slide / (1 - deepest_slide));
}

}  // namespace railward::position
