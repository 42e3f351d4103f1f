#include "locomotive/second_channel/forward_check.hpp"

#include <algorithm>

namespace railward::second_channel {
namespace {

constexpr Seconds time_step = 1_s;
/// A train that still moves after this long is running away.
constexpr int most_steps = 1200;
/// Wheels and motors that must be spun up make a train this much more sluggish than it is heavy.
constexpr double rotating_mass = 1.06;

/// What the first channel tolerates at a limit, from above: before it warns, and before it brakes.
Speed unwarned(Speed limit) {
    return limit + 5_kmh;
}
Speed unbraked(Speed limit) {
    return limit + 8.5_kmh + std::max(0_mps, limit - 110_kmh) * 0.075;
}

Acceleration against(Permil gradient) {
    return gravity * (gradient.value / 1000 / rotating_mass);
}

/// The height of the track under a point that only moves forward.
class Ground {
public:
    explicit Ground(std::span<const Slope> slopes) : slopes_(slopes) {}

    Metres height(Metres at) {
        while (slopes_.size() > 1 && slopes_[1].from <= at) {
            base_ += climb(slopes_[1].from);
            slopes_ = slopes_.subspan(1);
        }
        return base_ + climb(at);
    }

private:
    Metres climb(Metres to) const { return (to - slopes_[0].from) * (slopes_[0].gradient.value / 1000); }

    std::span<const Slope> slopes_;
    Metres base_;
};

}  // namespace

/// One imagined emergency stop.
class ForwardCheck::Trial {
public:
    Trial(const ForwardCheck& check, const Situation& situation)
        : check_(check),
          situation_(situation),
          share_(check.weakest_brakes_ * situation.measured_share),
          under_front_(situation.slopes),
          under_tail_(situation.slopes),
          speed_(situation.highest_speed) {}

    /// A rough bound that spares most cycles the stepping.
    bool is_out_of_reach() const {
        const Permil lowest = std::ranges::min(situation_.slopes, {}, &Slope::gradient).gradient;
        const Permil highest = std::ranges::max(situation_.slopes, {}, &Slope::gradient).gradient;
        const Seconds delay = check_.whistle_ + check_.forces_.build_up();
        const Acceleration gain = situation_.acceleration + against(highest) - against(lowest);
        const Speed peak = speed_ + std::max(0_mps2, gain) * delay;
        const Acceleration least = check_.forces_.brakes(peak) * share_ + against(lowest);
        return least > 0_mps2 && next_obstacle() > peak * delay + peak * peak / (2 * least);
    }

    std::optional<std::size_t> run() {
        const Acceleration pull = situation_.acceleration + slope_at(0_m);
        constexpr int parts = 4;
        for (int i = 0; i < parts; ++i) {
            roll(check_.whistle_ / parts, pull);
        }
        for (int i = 0; i < parts; ++i) {
            roll(check_.forces_.build_up() / parts, std::min(pull, 0_mps2));
        }
        for (int i = 0; i < most_steps && speed_ > 0_mps && !overrun_ && is_finite(next_); ++i) {
            brake();
        }
        return overrun_;
    }

private:
    /// A limit counts only for a train that would be warned inside it, and only while it lies ahead.
    bool matters(const Obstacle& obstacle) const {
        return obstacle.speed == 0_mps ||
               (situation_.speed > unwarned(obstacle.speed) && obstacle.distance >= run_);
    }

    Metres next_obstacle() const {
        Metres next = Metres::infinite();
        for (const Obstacle& obstacle : situation_.obstacles) {
            if (matters(obstacle)) {
                next = std::min(next, obstacle.distance);
            }
        }
        return next;
    }

    Acceleration slope_at(Metres front) {
        const Metres rise = under_front_.height(front) - under_tail_.height(front - check_.length_);
        return against({1000 * (rise / check_.length_)});
    }

    /// No credit is taken for slowing before the brakes are on.
    void roll(Seconds time, Acceleration pull) {
        advance(time, std::max(0_mps2, pull - slope_at(run_ + speed_ * time / 2)));
    }

    void brake() {
        const Speed midway = std::max(0_mps, speed_ - deceleration_ * time_step / 2);
        deceleration_ = check_.forces_.brakes(midway) * share_ + check_.forces_.resistance(midway) +
                        slope_at(run_ + midway * time_step / 2);
        if (deceleration_ * time_step < speed_) {
            advance(time_step, -deceleration_);
        } else {
            advance(speed_ / deceleration_, -deceleration_);
            speed_ = {};
        }
    }

    void advance(Seconds time, Acceleration acceleration) {
        const Metres reached = run_ + (speed_ + acceleration * time / 2) * time;
        const bool meets_obstacle = reached > next_;
        for (std::size_t i = 0; meets_obstacle && i < situation_.obstacles.size(); ++i) {
            const Obstacle& obstacle = situation_.obstacles[i];
            const SpeedSquared there = speed_ * speed_ + 2 * acceleration * (obstacle.distance - run_);
            const Speed allowed = unbraked(obstacle.speed);
            if (matters(obstacle) && obstacle.distance < reached &&
                (obstacle.speed == 0_mps || there > allowed * allowed)) {
                overrun_ = overrun_.value_or(i);
            }
        }
        run_ = reached;
        speed_ += acceleration * time;
        if (meets_obstacle) {
            next_ = next_obstacle();
        }
    }

    const ForwardCheck& check_;
    const Situation& situation_;
    double share_;
    Ground under_front_;
    Ground under_tail_;
    Metres run_;
    Speed speed_;
    Acceleration deceleration_;
    Metres next_ = next_obstacle();
    std::optional<std::size_t> overrun_;
};

ForwardCheck::ForwardCheck(const TrainData& train, const Allowances& allowances)
    : forces_(train),
      length_(train.length),
      whistle_(train.epv_delay + allowances.epv_delay_spread),
      weakest_brakes_(allowances.weakest_brakes) {}

std::optional<std::size_t> ForwardCheck::overrun(const Situation& situation) const {
    Trial trial{*this, situation};
    if (situation.highest_speed <= 0_mps || trial.is_out_of_reach()) {
        return std::nullopt;
    }
    return trial.run();
}

}  // namespace railward::second_channel
