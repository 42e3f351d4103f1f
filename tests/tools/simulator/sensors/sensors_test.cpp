#include "tools/simulator/sensors/sensors.hpp"

#include <gmock/gmock.h>

#include <set>

#include "common/line/geodesy.hpp"
#include "tests/support/refusal.hpp"

namespace railward::simulator {
namespace {

using Kind = SensorFault::Kind;

constexpr GeoPoint origin{57, 24};
constexpr position::Installation fitted{.wheel = position::WheelSensor{1_m, 100, 16}};

struct Moment {
    TrueState truth;
    sensors::Readings readings;
};

/// A minute northwards from 20 m/s, one moment for each 100 ms.
std::vector<Moment> record(const SensorPlan& plan, Acceleration acceleration = 0_mps2,
                           Effort effort = Effort::coasting) {
    Sensors sensors{plan, fitted, Random{7}};
    std::vector<Moment> moments;
    for (int i = 0; i <= 600; ++i) {
        const Seconds time = 0.1_s * i;
        const Metres run = (20_mps + acceleration * time / 2) * time;
        const TrueState truth{Instant{} + time, moved(origin, 0, run), run, 20_mps + acceleration * time,
                              effort};
        moments.push_back({truth, sensors.read(truth)});
    }
    return moments;
}

SensorPlan exact(std::vector<SensorFault> faults) {
    return {1_s, 0.12_s, 0_m, 0_m, 0_mps, 0, std::move(faults)};
}

/// The fix of that second, which arrives two cycles later.
std::optional<sensors::GnssFix> fix_of(const std::vector<Moment>& moments, std::size_t second) {
    return moments.at(10 * second + 2).readings.fix;
}

double error_of(const std::vector<Moment>& moments, std::size_t second) {
    return distance_between(fix_of(moments, second)->at, moments.at(10 * second).truth.antenna).si();
}

/// The metres that the wheel counts for each metre run between two cycles.
double counted_share(const std::vector<Moment>& moments, std::size_t from, std::size_t to) {
    const auto pulses =
        static_cast<std::uint16_t>(moments[to].readings.wheel->pulses - moments[from].readings.wheel->pulses);
    return pulses * 0.0314159 / (moments[to].truth.run - moments[from].truth.run).si();
}

TEST(SimulatedGnss, IsLateAndAsNoisyAsAsked) {
    const auto moments = record({.latency = 0.12_s, .noise = 2_m, .wander = 0_m});
    double squares = 0;
    for (std::size_t second = 0; second < 60; ++second) {
        EXPECT_FALSE(moments[10 * second + 1].readings.fix);
        squares += std::pow(error_of(moments, second), 2);
    }
    EXPECT_NEAR(std::sqrt(squares / 120), 2, 0.4);
}

TEST(SimulatedGnss, ShowsEachFault) {
    const auto moments = record(exact({{Kind::outage, 5_s, 5_s},
                                       {Kind::jump, 12_s, 3_s, 50, 90},
                                       {Kind::frozen, 20_s, 5_s},
                                       {Kind::drift, 30_s, 11_s, 2, 180},
                                       {Kind::tunnel, 50_s, 5_s, 1}}));
    EXPECT_FALSE(fix_of(moments, 7));
    EXPECT_NEAR(error_of(moments, 13), 50, 0.3);
    EXPECT_GT(fix_of(moments, 13)->at.lon, origin.lon);
    EXPECT_EQ(fix_of(moments, 24)->at, fix_of(moments, 19)->at);
    EXPECT_NEAR(error_of(moments, 40), 19, 0.3);
    EXPECT_NEAR(fix_of(moments, 40)->speed->si(), 18, 0.01);
    EXPECT_EQ(fix_of(moments, 40)->kind, sensors::FixKind::differential);
    EXPECT_NEAR(error_of(moments, 41), 0, 0.01);
    EXPECT_EQ(fix_of(moments, 52)->kind, sensors::FixKind::dead_reckoning);
}

TEST(SimulatedWheel, CountsFewerPulsesWhenItIsLarger) {
    EXPECT_NEAR(counted_share(record({.wheel_error = 0.03}), 0, 600), 1 / 1.03, 1e-4);
}

TEST(SimulatedWheel, SlidesOnlyUnderBrakesAndSlipsOnlyUnderPower) {
    const SensorPlan plan =
        exact({{Kind::slide, 10_s, 20_s, 0.3, 0, true}, {Kind::slip, 10_s, 20_s, 0.2, 0, true}});
    EXPECT_NEAR(counted_share(record(plan, -0.3_mps2, Effort::braking), 110, 290), 0.7, 0.005);
    EXPECT_NEAR(counted_share(record(plan, 0.3_mps2, Effort::powering), 110, 290), 1.2, 0.005);
    EXPECT_NEAR(counted_share(record(plan), 110, 290), 1, 0.001);
}

TEST(SimulatedWheel, DiesAndFreezes) {
    const auto moments = record(exact({{Kind::wheel_dead, 10_s, 5_s}, {Kind::wheel_frozen, 20_s, 5_s}}));
    EXPECT_FALSE(moments[120].readings.wheel);
    EXPECT_EQ(counted_share(moments, 201, 249), 0);
}

TEST(SensorPlan, DrawsEveryKindOfFaultButADeadWheel) {
    Random random{1};
    std::set<Kind> kinds;
    for (int i = 0; i < 200; ++i) {
        for (const SensorFault& fault : draw_faulty_sensors(random, 10_s, 50_s).faults) {
            kinds.insert(fault.kind);
            EXPECT_TRUE((Interval<Seconds>{10_s, 50_s}.contains(fault.from)));
            EXPECT_TRUE(fault.kind != Kind::drift || fault.size >= 2);
        }
    }
    EXPECT_EQ(kinds.size(), 7);
}

TEST(SensorPlan, IsReadFromJson) {
    const auto read = [](const char* text) {
        return read_sensor_plan(json::Field::parse(text, "scenario.json"));
    };
    const SensorPlan plan = read(R"({"wheel_error_pct": -2, "faults": [
        {"kind": "drift", "from_s": 40, "for_s": 60, "at_mps": 2.5, "bearing_deg": 180},
        {"kind": "slide", "from_s": 5, "for_s": 9, "by_pct": 30, "steady": true}]})");
    EXPECT_EQ(plan.wheel_error, -0.02);
    EXPECT_EQ(describe(plan.faults.at(0)), "drift of 2.5 m/s at 180° from 40 s for 60 s");
    EXPECT_EQ(describe(plan.faults.at(1)), "steady slide of 30 % from 5 s for 9 s");
    EXPECT_REFUSED(read(R"({"faults": [{"kind": "outage", "from_s": 1, "by_m": 5}]})"), "by_m");
    EXPECT_REFUSED(read(R"({"faults": [{"kind": "jump", "from_s": 1}]})"), "by_m");
}

}  // namespace
}  // namespace railward::simulator
