#pragma once

#include <algorithm>
#include <cstdint>

#include "common/base/names.hpp"
#include "common/units/quantity.hpp"

namespace railward::simulator {

enum class BarrierMotion : std::uint8_t { up, lowering, down, rising, half };
constexpr auto names_of(BarrierMotion /*tag*/) {
    return names("up", "lowering", "down", "rising", "half");
}

/// A boom. A magnet holds it upright, and without that it sinks to 60°, where its counterweight balances it.
class Barrier {
public:
    static constexpr double upright = 90;
    static constexpr double balanced = 60;

    /// What acts on it.
    struct Forces {
        bool motor_down = false;
        bool motor_up = false;
        bool magnet = false;
    };

    Seconds lowering_time = 8_s;
    Seconds rising_time = 6_s;

    void step(Seconds elapsed, Forces forces) {
        const double before = degrees_;
        const double fall = upright * (elapsed / lowering_time);
        if (forces.motor_down != forces.motor_up && forces.motor_down) {
            degrees_ = std::max(0.0, degrees_ - fall);
        } else if (!forces.magnet && degrees_ > balanced) {
            degrees_ = std::max(balanced, degrees_ - fall);
        } else if (forces.motor_down != forces.motor_up) {
            degrees_ =
                std::min(forces.magnet ? upright : balanced, degrees_ + upright * (elapsed / rising_time));
        }
        change_ = degrees_ - before;
    }

    double degrees() const { return degrees_; }
    bool is_down() const { return degrees_ < nearly; }
    bool is_past_60() const { return degrees_ > balanced + nearly; }
    bool is_up() const { return degrees_ > upright - nearly; }

    /// One that stands anywhere between its ends is `half`.
    BarrierMotion motion() const {
        if (is_up() || is_down()) {
            return is_up() ? BarrierMotion::up : BarrierMotion::down;
        }
        if (change_ == 0) {
            return BarrierMotion::half;
        }
        return change_ < 0 ? BarrierMotion::lowering : BarrierMotion::rising;
    }

private:
    static constexpr double nearly = 1e-6;

    double degrees_ = upright;
    double change_ = 0;
};

}  // namespace railward::simulator
