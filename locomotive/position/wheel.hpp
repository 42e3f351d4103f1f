#pragma once

#include <optional>

#include "common/base/bounded.hpp"
#include "locomotive/position/installation.hpp"
#include "locomotive/position/limits.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::position {

/// How the sensor's wheel turns, by its stated diameter and whether or not it grips. Positive is towards
/// cab A.
class Wheel {
public:
    /// After this long without a reading the count is started afresh.
    static constexpr Seconds longest_gap = 1_s;

    explicit Wheel(const WheelSensor& sensor) : sensor_(sensor) {}

    /// False for a reading that is no newer than the last.
    bool take(const sensors::WheelCount& count);

    /// Whether there are enough recent readings for what follows.
    bool is_read(Instant now) const { return quick_.has_value() && now - last_.read <= longest_gap; }
    Instant read() const { return last_.read; }
    Metres distance() const { return distance_; }
    Metres distance_error() const;

    Speed speed_at(Instant at) const { return quick_->speed + usual_ * (at - quick_->middle); }
    Speed speed_error() const { return quick_->speed_error; }
    /// Follows the wheel only as fast as a train's acceleration can change.
    Acceleration usual_acceleration() const { return usual_; }
    /// By how much the wheel's acceleration departs from that, beyond its measuring error.
    Acceleration lurch() const { return lurch_; }
    /// The speed that it has gained by that departure since the reading before.
    Speed gain() const { return gain_; }

    /// Whether it has lately been slowing as under brakes.
    bool is_braking() const { return last_.read - slowed_ < 2_s; }
    bool has_counted() const { return resting_at_ != 0_m; }
    Seconds still_for() const { return last_.read - turned_; }

private:
    struct Sample {
        Instant at;
        Metres distance;
    };
    struct Rates {
        Instant middle;  ///< of the time over which `speed` is the mean
        Speed speed;
        Speed speed_error;
        Acceleration acceleration;
        Acceleration acceleration_error;
    };
    /// The samples of two spans in a row.
    class Window {
    public:
        explicit Window(Seconds span) : span_(span) {}
        void clear() { samples_.clear(); }
        std::optional<Rates> add(Sample newest, Metres error);

    private:
        Seconds span_;
        Bounded<Sample, 16> samples_;
    };

    std::int64_t pulses_since_last(std::uint32_t pulses) const;
    void follow_acceleration(const Rates& rates, Seconds elapsed);

    WheelSensor sensor_;
    sensors::WheelCount last_{long_ago};
    Metres distance_;
    Window short_window_{0.28_s};
    Window long_window_{0.95_s};
    std::optional<Rates> quick_;
    Acceleration usual_;
    Acceleration lurch_;
    Speed gain_;
    Instant slowed_ = long_ago;
    Instant turned_;
    Metres resting_at_;
};

}  // namespace railward::position
