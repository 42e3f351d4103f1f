#pragma once

#include <cstdint>

#include "locomotive/position/wheel.hpp"

namespace railward::position {

enum class Grip : std::uint8_t {
    rolling,
    sliding,   ///< the wheel may turn slower than the train runs
    slipping,  ///< it may turn faster
    unsure,    ///< either
};

/// What GNSS has lately said of the wheel's speed.
struct Testimony {
    Seconds agreed_for;
    Speed excess;  ///< by which GNSS is faster; zero without a recent fix
};

/// Tells from the wheel's lurches when it loses its grip, and when it has it back. GNSS alone never clears
/// a wheel that was seen to break away, because a drift can match a slide.
class Adhesion {
public:
    void update(const Wheel& wheel, Speed train_speed, const Testimony& gnss);

    Grip grip() const { return grip_; }
    /// Whether the train ran towards cab A when the grip was lost.
    bool towards_a() const { return towards_a_; }
    Seconds calm_for(const Wheel& wheel) const { return wheel.read() - lurched_; }

    /// The speeds, in the direction of travel, that go with a wheel that has lost its grip.
    SpeedInterval possible_speeds(SpeedInterval wheel) const;
    /// The most by which a wheel that seems to roll may be sliding.
    Speed unseen_slide(const Wheel& wheel) const;
    /// The most at which the train may still be running, if a wheel that has stopped is locked.
    Speed speed_if_locked(const Wheel& wheel) const;

    void trust_again() { grip_ = Grip::rolling; }
    void doubt() { grip_ = Grip::unsure; }

private:
    void sum_gain(const Wheel& wheel);
    void note_lurch(const Wheel& wheel, Acceleration lurch);
    bool grips_again(const Wheel& wheel, const Testimony& gnss) const;

    Grip grip_ = Grip::rolling;
    bool towards_a_ = true;

    bool came_back_ = false;  ///< the last lurch was towards the train's speed
    bool held_ = false;       ///< the wheel has stayed away for a while without lurching
    bool jolted_ = false;     ///< during this braking, by less than a lurch
    Speed gained_;            ///< on the train, in sum; zero once the wheel has come back
    Speed farthest_;
    Speed before_locking_;  ///< the most that the train can have had when the wheel last turned
    Instant turned_ = long_ago;
    Instant lurched_ = long_ago;
};

}  // namespace railward::position
