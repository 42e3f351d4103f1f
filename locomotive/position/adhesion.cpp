#include "locomotive/position/adhesion.hpp"

namespace railward::position {
namespace {

constexpr Acceleration least_lurch = 0.9_mps2;
constexpr Acceleration least_jolt = 0.25_mps2;
/// One that a late reading or a rough coupling could also cause.
constexpr Acceleration slight_lurch = 2_mps2;
/// Longer than one cycle of a wheel slide protection.
constexpr Seconds settling_time = 2.5_s;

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
        hardest_lurch_ = 0_mps2;
    }
    const Acceleration lurch = towards_a_ ? wheel.lurch() : -wheel.lurch();
    jolted_ = magnitude(lurch) > least_jolt || (jolted_ && (wheel.is_braking() || magnitude(lurch) > 0_mps2));
    // A train's deceleration ends at once when it comes to rest.
    const bool comes_to_rest = magnitude(wheel_speed) < 0.5_mps && magnitude(train_speed) < 1_mps;
    if (magnitude(lurch) > least_lurch && !comes_to_rest) {
        note_lurch(wheel, lurch);
    } else if (grip_ != Grip::rolling && grips_again(wheel, gnss)) {
        grip_ = Grip::rolling;
    }
}

void Adhesion::note_lurch(const Wheel& wheel, Acceleration lurch) {
    const Grip suggested = lurch < 0_mps2 ? Grip::sliding : Grip::slipping;
    if (grip_ == Grip::rolling) {
        // Under brakes, a wheel that speeds up is coming out of a slide that began unseen.
        grip_ = suggested == Grip::slipping && wheel.is_braking() ? Grip::unsure : suggested;
    } else if (suggested != grip_ && !broken_away_ && calm_for(wheel) > settling_time) {
        grip_ = Grip::unsure;
    }
    broken_away_ = suggested == (grip_ == Grip::sliding ? Grip::sliding : Grip::slipping);
    hardest_lurch_ = std::max(hardest_lurch_, magnitude(lurch));
    lurched_ = wheel.read();
}

bool Adhesion::grips_again(const Wheel& wheel, const Testimony& gnss) const {
    const Seconds calm = calm_for(wheel);
    if (calm < settling_time) {
        return false;
    }
    if (wheel.still_for() >= settling_time || std::min(calm, gnss.agreed_for) > 60_s) {
        return true;
    }
    const bool borne_out = gnss.agreed_for >= settling_time;
    if (borne_out && hardest_lurch_ < slight_lurch) {
        return true;
    }
    const bool slide_is_over = !wheel.is_braking() && gnss.excess < 1_mps;
    if (grip_ == Grip::sliding) {
        return slide_is_over || (borne_out && !broken_away_);
    }
    return !broken_away_ && (grip_ == Grip::slipping || slide_is_over);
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

Speed Adhesion::unseen_slide(const Wheel& wheel) const {
    const Speed speed = magnitude(wheel.speed_at(wheel.read()));
    const Speed unseen = jolted_ ? seen_as_lurch : seen_as_jolt;
    if (!wheel.is_braking() || speed * shallowest_slide > unseen) {
        return 0_mps;
    }
    return std::min(unseen, speed * deepest_slide / (1 - deepest_slide));
}

}  // namespace railward::position
