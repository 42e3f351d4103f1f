#pragma once

#include "common/units/interval.hpp"
#include "locomotive/unit/locomotive_unit.hpp"
#include "tools/simulator/driver/driver.hpp"
#include "tools/simulator/sensors/sensor_plan.hpp"
#include "tools/simulator/world/route.hpp"

namespace railward::simulator {

/// A simulation starts this long before its time zero, so that the units have found their place and each
/// other by then. Until time zero each train is carried along at its starting speed.
inline constexpr Seconds run_in = 15_s;

struct TrainPlan {
    locomotive::UnitSettings unit;  ///< with the train as it is declared
    RealTrain real;
    Mark mark;
    Metres before_mark;  ///< where the front is at time zero
    Speed speed;         ///< at time zero
    DriverPlan driver;
    SensorPlan sensors{};  ///< its faults count from time zero
    std::vector<Interval<Seconds>> link_outages{};
    std::string driver_id{};  ///< for the trip log
};

/// A train that is as declared, with a wheel sensor and healthy GNSS, whose driver has confirmed its data.
TrainPlan plan_train(std::string id, const TrainData& train);

}  // namespace railward::simulator
