#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "locomotive/position/locator.hpp"
#include "tests/support/proving_ground/layout.hpp"
#include "tools/simulator/sensors/sensors.hpp"

namespace railward::test::proving_ground {

/// Distances, speeds and accelerations count eastwards.
struct Outing {
    simulator::SensorPlan sensors{};
    position::Installation installation{.wheel = position::WheelSensor{}};
    Metres start = 10'000_m;  ///< of the antenna
    Speed speed = 20_mps;
    Metres train_length = 300_m;
    bool cab_a_faces_east = true;
    TrackIndex via = main_line;
    bool points_reported = true;
    std::uint64_t seed = 1;
};

/// How the estimates have compared with the truth so far. Each count is of cycles.
struct Record {
    int cycles = 0;
    int position_misses = 0;  ///< not unknown, yet no hypothesis holds the front
    int speed_misses = 0;
    Speed worst_speed_miss{};
    int false_standstills = 0;
    int unknown = 0;  ///< since first located
    int distrusted = 0;
    int without_grip = 0;
    std::optional<Seconds> located_after{};
    std::vector<Metres> widths{};
};

/// A train on the proving ground with simulated sensors, and a locator that is checked in every cycle.
class Drive {
public:
    explicit Drive(const Outing& outing);

    /// The acceleration changes no faster than a train's can. Braking ends in a standstill.
    void run(Seconds duration, Acceleration wanted = 0_mps2);
    void stop(Acceleration deceleration);
    void change_cab() { cab_ = cab_ == sensors::Cab::a ? sensors::Cab::b : sensors::Cab::a; }
    /// The train must be on the west track.
    void set_points_for(TrackIndex via);

    const position::Estimate& estimate() const { return *estimate_; }
    const Record& record() const { return record_; }
    Seconds time() const { return now_ - Instant{}; }
    Speed speed() const { return speed_; }
    /// The bounds, less the true front, of the hypothesis that is nearest to the truth.
    std::optional<Stretch> front_error() const;

    /// Sees each cycle's readings before the locator does, and may change them.
    std::function<void(Instant, sensors::Readings&)> tamper;

private:
    void sense(simulator::Effort effort);
    void check();
    bool faces_east() const { return outing_.cab_a_faces_east == (cab_ == sensors::Cab::a); }

    Outing outing_;
    Path route_;
    TracksideState points_;
    Lineside lineside_;
    simulator::Sensors sensors_;
    position::Locator locator_;
    const position::Estimate* estimate_ = nullptr;
    Record record_;
    sensors::Cab cab_ = sensors::Cab::a;
    Instant now_;
    Metres antenna_;
    Speed speed_;
    Acceleration acceleration_;
};

/// Four minutes or so of pulling, cruising and braking, drawn from the seed.
Record drive_at_random(std::uint64_t seed, bool with_faults,
                       const std::function<void(Drive&, const Outing&)>& prepare = {});

}  // namespace railward::test::proving_ground
