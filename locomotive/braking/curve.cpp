#include "locomotive/braking/curve.hpp"

#include <algorithm>
#include <array>

namespace railward::braking {
namespace {

using Track = std::span<const GradientChange>;

constexpr std::array<GradientChange, 1> level_track{};
/// Faster than any train, so that a curve without a top still ends.
constexpr Speed highest_top = 1000_kmh;
/// Stands in for a deceleration of exactly zero, which cannot be divided by.
constexpr Acceleration least_gain{1e-12};

constexpr SpeedSquared squared(Speed speed) {
    return speed * speed;
}

/// The stretch on which a train is just before it reaches `place`.
std::size_t stretch_before(Track track, Metres place) {
    const Track later = track.subspan(1);
    return std::ranges::lower_bound(later, place, std::less{}, &GradientChange::from) - later.begin();
}

}  // namespace

/// The model's decelerations, without a virtual call at each step.
class BrakingCurve::Forces {
public:
    Forces(const BrakingModel& model, double brake_share)
        : bands_(model.bands()),
          brake_share_(brake_share),
          uphill_(model.slope(1_permil)),
          downhill_(-model.slope(-1_permil)) {}

    Acceleration deceleration(std::size_t band, Permil gradient) const {
        const Acceleration slope = (gradient.value > 0 ? uphill_ : downhill_) * gradient.value;
        const SpeedBand& forces = bands_[band];
        const Acceleration mean = forces.brakes * brake_share_ + forces.resistance + slope;
        // When a descent takes nearly all of the brake force, the band's mean would flatter the train.
        const Acceleration fade = forces.fade * brake_share_;
        return mean < 10 * fade ? mean - fade : mean;
    }
    bool overcome(std::size_t band, Permil gradient) const { return deceleration(band, gradient) > 0_mps2; }

    SpeedSquared ceiling(std::size_t band) const { return squared(bands_[band].up_to); }
    SpeedSquared floor(std::size_t band) const { return band == 0 ? SpeedSquared{} : ceiling(band - 1); }

    std::size_t band_of(SpeedSquared speed) const {
        std::size_t band = 0;
        while (ceiling(band) < speed) {
            ++band;
        }
        return band;
    }

    /// The speed at the top of a descent from which the train, gaining under full brakes, has `speed` after
    /// `length`. The brakes must overcome the descent in the lowest band.
    SpeedSquared speed_above(Permil descent, Metres length, SpeedSquared speed) const {
        for (std::size_t band = band_of(speed); !overcome(band, descent); --band) {
            const Acceleration gain = std::max(-deceleration(band, descent), least_gain);
            const Metres within_band = (speed - floor(band)) / (2 * gain);
            if (length < within_band) {
                return speed - 2 * gain * length;
            }
            length -= within_band;
            speed = floor(band);
        }
        return speed;
    }

private:
    std::span<const SpeedBand> bands_;
    double brake_share_;
    Acceleration uphill_;    ///< for each permil
    Acceleration downhill_;  ///< for each permil
};

BrakingCurve::BrakingCurve(const BrakingModel& model, double brake_share, const GradientProfile& under_train,
                           Foot foot, Speed top)
    : top_(std::min(top, highest_top)) {
    const Forces forces{model, brake_share};
    const Track track = under_train.changes().empty() ? level_track : under_train.changes();
    knots_.push_back({squared(foot.speed), 0_m});
    if (foot.speed > 0_mps) {
        draw_beyond_foot(forces, track, foot);
    }
    draw_before_foot(forces, track, foot);
}

void BrakingCurve::draw_beyond_foot(const Forces& forces, Track track, Foot foot) {
    Knot here = knots_.back();
    std::size_t band = forces.band_of(here.speed);
    std::size_t stretch = stretch_before(track, foot.at);
    while (here.speed > SpeedSquared{}) {
        const Metres end =
            stretch + 1 < track.size() ? foot.at - track[stretch + 1].from : -Metres::infinite();
        const Acceleration deceleration = forces.deceleration(band, track[stretch].gradient);
        const SpeedSquared at_end = here.speed - 2 * deceleration * (here.before_foot - end);
        const SpeedSquared floor = forces.floor(band);
        if (!(deceleration > 0_mps2)) {
            here.speed = {};  // the train slows no further, so lower speeds earn no more room
        } else if (at_end > floor) {
            here = {at_end, end};
            ++stretch;
        } else {
            here = {floor, std::max(end, here.before_foot - (here.speed - floor) / (2 * deceleration))};
            --band;
        }
        knots_.push_back(here);
    }
    std::ranges::reverse(knots_);
}

void BrakingCurve::draw_before_foot(const Forces& forces, Track track, Foot foot) {
    const SpeedSquared top = squared(top_);
    Knot here = knots_.back();
    std::size_t band = forces.band_of(here.speed);
    std::size_t stretch = stretch_before(track, foot.at);
    while (here.speed < top) {
        const Permil gradient = track[stretch].gradient;
        const Metres start = stretch > 0 ? foot.at - track[stretch].from : Metres::infinite();
        const Acceleration deceleration = forces.deceleration(band, gradient);
        if (deceleration > 0_mps2) {
            const SpeedSquared at_start = here.speed + 2 * deceleration * (start - here.before_foot);
            const SpeedSquared ceiling = std::min(top, forces.ceiling(band));
            if (at_start < ceiling) {
                here = {at_start, start};
                --stretch;
            } else {
                here = {ceiling,
                        std::min(start, here.before_foot + (ceiling - here.speed) / (2 * deceleration))};
                ++band;
            }
        } else if (forces.overcome(0, gradient)) {
            here = {forces.speed_above(gradient, start - here.before_foot, here.speed), start};
            cut_at(here.speed);
            if (stretch == 0) {
                return;
            }
            band = forces.band_of(here.speed);
            --stretch;
        } else {
            knots_.clear();
            return;
        }
        knots_.push_back(here);
    }
}

void BrakingCurve::cut_at(SpeedSquared speed) {
    const Knot* end = first_knot_from(speed);
    const Knot last{speed, distance_on_arc(end, speed)};
    knots_.resize(end - knots_.data());
    knots_.push_back(last);
}

const BrakingCurve::Knot* BrakingCurve::first_knot_from(SpeedSquared speed) const {
    return std::ranges::lower_bound(knots_.data(), knots_.data() + knots_.size(), speed, std::less{},
                                    &Knot::speed);
}

Metres BrakingCurve::distance_on_arc(const Knot* end, SpeedSquared speed) {
    if (speed == end->speed) {
        return end->before_foot;
    }
    const Knot* start = end - 1;
    const double part = (speed - start->speed) / (end->speed - start->speed);
    return std::min(end->before_foot, start->before_foot + (end->before_foot - start->before_foot) * part);
}

Metres BrakingCurve::distance_from(Speed speed) const {
    if (!knots_.empty() && speed <= top_ && squared(speed) <= knots_.back().speed) {
        return distance_on_arc(first_knot_from(squared(speed)), squared(speed));
    }
    return Metres::infinite();
}

Speed BrakingCurve::speed_at(Metres before_foot) const {
    const auto end = std::ranges::partition_point(
        knots_, [before_foot](const Knot& knot) { return knot.before_foot <= before_foot; });
    if (end == knots_.begin()) {
        return {};
    }
    const Knot& start = *(end - 1);
    SpeedSquared speed = start.speed;
    if (end != knots_.end()) {
        const double part = (before_foot - start.before_foot) / (end->before_foot - start.before_foot);
        speed = std::min(end->speed, start.speed + (end->speed - start.speed) * part);
    }
    return std::min(top_, square_root(speed));
}

}  // namespace railward::braking
