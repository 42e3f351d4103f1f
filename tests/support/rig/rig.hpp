#pragma once

#include <functional>

#include "locomotive/supervision/supervisor.hpp"

// A supervisor on a test bench. It is fed exact positions, and its train moves only as the test says.
//
//   chainage  0      1000   4000   5000       5900  6000   8000   10000        26000
//             |-------<R------N>-----+--main---N1>---+------B>------U>-----------|
//                                  point 1  loop N2>  point 2             (no unit)
namespace railward::test::rig {

using namespace supervision;

inline constexpr TrackIndex approach{0};
inline constexpr TrackIndex main_track{1};
inline constexpr TrackIndex loop{2};
inline constexpr TrackIndex beyond{3};

inline constexpr SignalIndex signal_n{0};
inline constexpr SignalIndex signal_n1{1};
inline constexpr SignalIndex signal_n2{2};
inline constexpr SignalIndex signal_b{3};
inline constexpr SignalIndex signal_r{4};
inline constexpr SignalIndex signal_u{5};

inline constexpr PointIndex point_1{0};
inline constexpr PointIndex point_2{1};

inline constexpr UnitIndex box{0};
inline constexpr UnitIndex other_train{1};
inline constexpr UnitIndex desk{2};  ///< only after `RigPlan::with_dispatcher`

/// Level, with a limit of 160 km/h.
LineData station();

/// 200 m long, with round figures for sums by hand: 1 m/s² after 3 s, 0.8 m/s² in service, a 7 s EPV.
TrainData round_train();

/// A straight, level track of this length, due east.
Track straight_track(std::string id, Metres from, Metres length);

struct RigPlan {
    LineData line = station();
    TrainData train = round_train();
    Settings settings{.confirm_train_data = false, .vigilance = false};
    /// What the first channel believes, for planting a fault in it.
    std::function<std::unique_ptr<braking::BrakingModel>(const TrainData&)> model = braking::make_model;

    RigPlan& with_dispatcher();
};

/// At first every signal is clear, the points lie for the main track, and the train stands at 2,000 m.
class Rig {
public:
    explicit Rig(const RigPlan& plan = {});

    /// Moves the train on for 100 ms, and runs a cycle.
    const Status& step(std::optional<Request> request = std::nullopt);
    const Status& run_for(Seconds time);
    const Status& run_to(Metres chainage);
    /// Runs until the alert is at least `alert`, or for 10 minutes. Returns the furthest front then.
    Metres run_until(Alert alert);
    /// Puts the train there without moving it, and runs a cycle.
    const Status& place(Metres chainage, Speed at_speed);
    const Status& stop() { return place(front, 0_mps); }

    void show(SignalIndex signal, SignalState state) { reported.signals[slot(signal)] = state; }
    void lay(PointIndex point, PointPosition position) { reported.points[slot(point)] = position; }
    /// The dispatcher's list, as sampled just now.
    void order(std::vector<telegram::Order> in_force);

    position::Hypothesis lying_on(TrackIndex station_track) const;
    const Status& status() const { return *status_; }
    Cause cause() const { return status_->reason.value().cause; }

    Line line;
    Lineside lineside{line, 6_s};
    Traffic traffic{line};
    OrdersInForce orders{line};
    Supervisor supervisor;

    Instant now;
    Metres front = 2000_m;
    Metres doubt_each_way = 5_m;
    Speed speed;
    Acceleration acceleration;
    TrackIndex via = main_track;
    TracksideState reported;
    bool box_is_heard = true;
    std::optional<CabContacts> contacts = CabContacts{.reverser = Reverser::forward, .epv_held = true};
    /// Changes the estimate of each cycle.
    std::function<void(position::Estimate&)> distort;

private:
    const Status& cycle(std::optional<Request> request);

    Metres odometer_;
    std::uint32_t serial_ = 0;
    position::Estimate estimate_;
    const Status* status_ = nullptr;
};

}  // namespace railward::test::rig
