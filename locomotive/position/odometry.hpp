#pragma once

#include <cstdint>
#include <optional>

#include "locomotive/position/acceleration_gauge.hpp"
#include "locomotive/position/adhesion.hpp"
#include "locomotive/position/calibration.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/position/motion_filter.hpp"
#include "locomotive/position/receiver.hpp"
#include "locomotive/position/travel.hpp"

namespace railward::position {

/// What the map says of a fix.
enum class Standing : std::uint8_t { off_track, on_some_track, where_expected };

/// How fast the train runs and how far it has come, from the wheel where it can and else from GNSS. Positive
/// is towards cab A.
class Odometry {
public:
    explicit Odometry(const std::optional<WheelSensor>& sensor);

    void advance(Instant now, const std::optional<sensors::WheelCount>& count);
    void take(const Sighting& sighting, Standing standing, sensors::Cab cab);
    /// Learns the wheel from a fix that lies `run` beyond the last, along a path that both agreed with.
    void learn(const Sighting& sighting, Metres run, Seconds elapsed);
    void stop_learning() { calibration_.discard_unconfirmed(); }

    WheelHealth wheel() const;
    bool knows_speed() const;
    bool is_moving() const;
    Speed speed() const { return filter_.speed() * calibration_.scale(); }
    const Travel& travel() const { return travel_; }
    /// Whether a speed that the receiver reports is more than the wheel's size can explain.
    bool contradicts(const Sighting& sighting) const;
    /// Whether the wheel's size is known well enough, at this speed, to show up a drift.
    bool would_expose_drift() const;
    /// For a moment no more than a second or two ago.
    Travel travel_at(Instant at) const;
    Speed speed_at(Instant at) const;
    /// Without its odometer.
    Motion motion(sensors::Cab cab) const;

private:
    void follow_wheel();
    bool wheel_can_return() const;
    void start_rolling();
    void lose_grip();
    void bound_rolling();
    void bound_without_grip(Seconds elapsed);
    void keep_estimate_within_bounds();
    void add_travel(Metres run, SpeedInterval speeds, Seconds elapsed);

    void compare_with_wheel(const Pace& pace, Standing standing);
    void discount_gnss();
    void follow_gnss(const Sighting& sighting, sensors::Cab cab);
    void narrow_by_fresher_pace(const Sighting& sighting);

    SpeedInterval wheel_speeds() const;
    bool has_testimony() const;
    Testimony testimony() const;
    Speed possible_slide() const;
    Speed disputed_speed() const;
    bool stands() const;

    std::optional<Wheel> wheel_;
    Adhesion adhesion_;
    Calibration calibration_;
    /// These two count in the wheel's metres, so that learning its size does not look like acceleration.
    MotionFilter filter_;
    AccelerationGauge gauge_;

    Instant now_ = long_ago;
    Instant measured_ = long_ago;  ///< when a sensor last gave the speed
    SpeedInterval bounds_{-top_speed, top_speed};
    Travel travel_;

    bool wheel_in_use_ = false;
    bool wheel_failed_ = false;   ///< it has said what cannot be, and not been seen to work since
    bool ran_uncounted_ = false;  ///< the train has run without it, and not been seen to stop since
    Metres wheel_zero_;           ///< its distance when the filter's was zero
    Interval<Acceleration> acceleration_with_grip_;
    bool just_lost_grip_ = false;

    Instant testified_ = long_ago;
    Speed gnss_excess_;
    std::optional<Instant> agreed_since_;
    std::optional<Instant> disagreed_since_;
    std::optional<Speed> disputed_speed_;  ///< at which GNSS runs along the track while the wheel stands
    Instant disputed_ = long_ago;          ///< when it was last seen to

    std::optional<EarthVector> heading_;  ///< of cab A
    Instant measured_finely_ = long_ago;  ///< by RTK fixes
    Instant next_fix_ = long_ago;         ///< when such a fix is due
    Instant gnss_moved_ = long_ago;       ///< when GNSS last failed to show a standstill
};

}  // namespace railward::position
