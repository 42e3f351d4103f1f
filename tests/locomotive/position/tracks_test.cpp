#include <gmock/gmock.h>

#include <set>

#include "common/line/geodesy.hpp"
#include "tests/support/heap/allocations.hpp"
#include "tests/support/proving_ground/drive.hpp"
#include "tests/support/refusal.hpp"

namespace railward::test::proving_ground {
namespace {

using position::State;
using testing::ElementsAre;
using Kind = simulator::SensorFault::Kind;

const simulator::SensorPlan no_gnss_after_20_s{.faults = {{Kind::outage, 20_s, 1'000_s}}};

std::set<TrackIndex> tracks_at_front(const Drive& drive) {
    std::set<TrackIndex> tracks;
    for (const position::Hypothesis& hypothesis : drive.estimate().hypotheses) {
        tracks.insert(hypothesis.path.back().on.track);
    }
    return tracks;
}

TEST(TrackMap, MeasuresAlongAndAsideAsGeodesyDoes) {
    const GeoPoint on_track = line().where({east, 1'234_m});
    const double ahead = bearing(on_track, line().where({east, 1'235_m}));
    const position::EarthVector point = position::on_earth(moved(on_track, ahead - 90, 3_m));

    const auto near = map().near(point, 12_m);
    ASSERT_EQ(near.size(), 2);
    EXPECT_EQ(near[0].track, east);
    EXPECT_NEAR(near[0].projection.along.si(), 1'234, 0.05);
    EXPECT_NEAR(near[0].projection.aside.si(), 3, 0.01);
    EXPECT_NEAR(near[1].projection.aside.si(), 7.5, 0.01);
    EXPECT_EQ(map().near(point, 5_m).size(), 1);

    const Path westwards{{{east, Direction::backward}, 100_m}};
    const position::Projection back = map().project(point, westwards, {0_m, 30'000_m});
    EXPECT_NEAR(back.along.si(), 100 + line().length(east).si() - 1'234, 0.05);
    EXPECT_NEAR(back.aside.si(), -3, 0.01);
}

TEST(TrackMap, FindsTheMiddleOfALongStraight) {
    const Line straight{{.name = "Plain", .tracks = {{"only", "only", {{{57, 24}}, {{57, 24.5}}}}}}};
    const auto near =
        position::TrackMap{straight}.near(position::on_earth(straight.where({{}, 15'000_m})), 1_m);
    ASSERT_EQ(near.size(), 1);
    EXPECT_NEAR(near[0].projection.along.si(), 15'000, 0.05);
}

// Verifies SR-P2.
TEST(Locator, FindsAMovingTrainAndItsDirectionInFiveSeconds) {
    for (const Speed speed : {6_mps, 33_mps, -6_mps, -33_mps}) {
        Drive drive{{.speed = speed, .cab_a_faces_east = speed > 0_mps}};
        drive.run(3_s);
        EXPECT_EQ(drive.estimate().state, State::unknown);
        drive.run(2.5_s);
        EXPECT_EQ(drive.estimate().state, State::located);
        EXPECT_NEAR(drive.estimate().motion.speed.si(), magnitude(speed).si(), 0.2);
        EXPECT_EQ(drive.record().position_misses, 0);
    }
}

// Verifies SR-P2.
TEST(Locator, KeepsBothFacingsOfAStandingTrainUntilItMoves) {
    Drive drive{{.speed = 0_mps}};
    drive.run(60_s);
    ASSERT_EQ(drive.estimate().hypotheses.size(), 2);
    EXPECT_EQ(drive.estimate().state, State::ambiguous);
    EXPECT_EQ(drive.estimate().hypotheses[0].path.back().on,
              drive.estimate().hypotheses[1].path.back().on.reversed());
    EXPECT_TRUE(drive.estimate().motion.standstill);

    drive.run(13_s, -0.3_mps2);
    EXPECT_EQ(drive.estimate().state, State::located);
    EXPECT_LT(drive.estimate().motion.speed_bounds.high, 0_mps);
    EXPECT_EQ(drive.record().position_misses, 0);
}

// Verifies SR-P4.
TEST(Locator, DoesNotSplitUnderTheWagonsWhenSwitchedOnFromEitherCab) {
    for (const bool from_cab_b : {false, true}) {
        Drive drive{{.start = 2'900_m, .speed = 0_mps, .points_reported = false}};
        if (from_cab_b) {
            drive.change_cab();
        }
        drive.run(10_s);
        EXPECT_EQ(drive.estimate().hypotheses.size(), 2);
        EXPECT_EQ(drive.record().position_misses, 0);
    }
}

// Verifies SR-P3.
TEST(Locator, FollowsAReportedPointWithoutGnss) {
    for (const TrackIndex via : {main_line, loop}) {
        Drive drive{{.sensors = no_gnss_after_20_s, .start = 2'200_m, .via = via}};
        drive.run(60_s);
        EXPECT_EQ(drive.estimate().state, State::located);
        EXPECT_THAT(tracks_at_front(drive), ElementsAre(via));
    }
}

// Verifies SR-P3.
TEST(Locator, KeepsBothLegsOfAnUnreportedPointUntilTheyMeetAgain) {
    Drive drive{{.sensors = no_gnss_after_20_s, .start = 2'200_m, .points_reported = false}};
    drive.run(80_s);
    EXPECT_EQ(drive.estimate().state, State::ambiguous);
    EXPECT_THAT(tracks_at_front(drive), ElementsAre(main_line, loop));
    drive.run(20_s);
    EXPECT_EQ(drive.estimate().state, State::ambiguous) << "the tail is still on one leg or the other";
    drive.run(12_s);
    EXPECT_EQ(drive.estimate().state, State::located);
    EXPECT_EQ(drive.record().position_misses, 0);
}

TEST(Locator, LetsPreciseFixesSettleAnUnreportedPoint) {
    for (const TrackIndex via : {main_line, loop}) {
        Drive drive{{.sensors = {.noise = 0.02_m, .wander = 0.1_m},
                     .start = 2'500_m,
                     .via = via,
                     .points_reported = false}};
        drive.tamper = [](Instant, sensors::Readings& readings) {
            if (readings.fix) {
                readings.fix->kind = sensors::FixKind::rtk;
            }
        };
        drive.run(35_s);
        EXPECT_THAT(tracks_at_front(drive), ElementsAre(via));
    }
}

// Verifies SR-P3.
TEST(Locator, DoesNotHopToANeighbourThatTheFixesPrefer) {
    Drive drive{{.sensors = {.faults = {{Kind::jump, 70_s, 300_s, 4.5, 90}}}, .start = 2'000_m}};
    drive.run(200_s);
    EXPECT_THAT(tracks_at_front(drive), ElementsAre(east));
    EXPECT_EQ(drive.record().position_misses, 0);
}

// Verifies SR-P3.
TEST(Locator, NoticesAPointThrownWithinItsInterval) {
    // The front stops about a metre short of the point, which its interval reaches past.
    Drive drive{{.start = 2'844_m, .speed = 10_mps}};
    drive.run(10_s);
    drive.stop(1.1_mps2);
    drive.run(10_s);
    ASSERT_THAT(tracks_at_front(drive), ElementsAre(main_line));
    drive.set_points_for(loop);
    drive.run(20_s, 0.5_mps2);
    EXPECT_THAT(tracks_at_front(drive), ElementsAre(loop));
    EXPECT_EQ(drive.record().position_misses, 0);
}

// Verifies SR-P4.
TEST(Locator, LaysThePathUnderTheWholeTrain) {
    Drive drive{{.start = 4'050_m, .speed = 10_mps, .train_length = 1'400_m, .via = loop}};
    drive.run(6_s);
    for (const position::Hypothesis& hypothesis : drive.estimate().hypotheses) {
        if (hypothesis.path.back().on.track == east) {
            ASSERT_EQ(hypothesis.path.size(), 3);
            EXPECT_EQ(hypothesis.path[0].on.track, west);
            EXPECT_EQ(hypothesis.path[1].on.track, loop);
            return;
        }
    }
    FAIL() << "no hypothesis lies on the east track";
}

// Verifies SR-P4.
TEST(Locator, FollowsAReversalAndAChangeOfCab) {
    Drive drive{{.start = 2'600_m, .speed = 15_mps, .train_length = 18_m, .via = loop}};
    drive.run(30_s);
    drive.stop(0.8_mps2);
    drive.run(5_s);
    const Metres outward = drive.estimate().motion.odometer;
    drive.run(10_s, -0.3_mps2);
    EXPECT_NEAR((drive.estimate().motion.odometer - outward).si(), -14.5, 0.5);
    drive.stop(0.8_mps2);
    drive.run(5_s);

    const Metres at_change = drive.estimate().motion.odometer;
    drive.change_cab();
    drive.run(0.1_s);
    EXPECT_EQ(drive.estimate().motion.odometer, at_change);
    drive.run(35_s, -0.5_mps2);
    EXPECT_GT(drive.estimate().motion.speed_bounds.low, 16_mps);
    EXPECT_THAT(tracks_at_front(drive), ElementsAre(west));
    EXPECT_EQ(drive.record().position_misses, 0);
    EXPECT_EQ(drive.record().speed_misses, 0);
    EXPECT_EQ(drive.record().unknown, 0);
}

// Verifies SR-P3.
TEST(Locator, ForgetsTheWayThatItCameOverPointsWhichItHasCleared) {
    Drive drive{{.start = 2'000_m, .speed = 0_mps, .train_length = 18_m, .points_reported = false}};
    drive.tamper = [](Instant now, sensors::Readings& readings) {
        if (now > Instant{} + 60_s) {
            readings.fix.reset();
        }
    };
    drive.run(40_s, 0.5_mps2);
    drive.run(80_s);
    drive.stop(1_mps2);
    ASSERT_EQ(drive.estimate().state, State::located);
    drive.run(50_s, -0.3_mps2);
    drive.change_cab();
    drive.run(0.1_s);
    EXPECT_THAT(tracks_at_front(drive), ElementsAre(main_line, loop));
}

// Verifies SR-P11.
TEST(Locator, StepsWithoutTheHeap) {
    const position::Installation installation{.wheel = position::WheelSensor{}};
    simulator::Sensors sensors{{.faults = {{Kind::jump, 20_s, 9_s, 50}, {Kind::wheel_dead, 50_s, 20_s}}},
                               installation,
                               simulator::Random{1}};
    position::Locator locator{map(), installation, 300_m};
    const Lineside lineside{line(), 3_s};
    const std::size_t before = allocations();
    std::size_t most_hypotheses = 0;
    for (int cycle = 0; cycle < 1'000; ++cycle) {
        const Instant now = Instant{} + 0.1_s * cycle;
        const Metres run = 2_m * cycle;
        const GeoPoint at =
            run < 1'000_m ? line().where({west, 2'000_m + run}) : line().where({loop, run - 1'000_m});
        most_hypotheses =
            std::max(most_hypotheses,
                     locator.step(now, sensors.read({now, at, run, 20_mps}), lineside).hypotheses.size());
    }
    EXPECT_EQ(allocations(), before);
    EXPECT_GT(before, 0);
    EXPECT_EQ(most_hypotheses, 2);
}

TEST(Locator, MayBeSteppedBetweenCycles) {
    const position::Installation installation{.wheel = position::WheelSensor{}};
    simulator::Sensors sensors{{}, installation, simulator::Random{1}};
    position::Locator regular{map(), installation, 300_m};
    position::Locator eager{map(), installation, 300_m};
    const Lineside lineside{line(), 3_s};
    for (int cycle = 0; cycle < 600; ++cycle) {
        const Instant now = Instant{} + 0.1_s * cycle;
        const sensors::Readings readings =
            sensors.read({now, line().where({west, 2_m * (cycle + 200)}), 2_m * cycle, 20_mps});
        const position::Estimate& expected = regular.step(now, readings, lineside);
        eager.step(now, readings, lineside);
        const position::Estimate& between = eager.step(now + 0.07_s, {}, lineside);
        if (cycle > 100) {
            ASSERT_EQ(between.state, State::located);
            EXPECT_NEAR(
                (between.hypotheses[0].front_bounds.high - expected.hypotheses[0].front_bounds.high).si(),
                1.4, 0.1);
            EXPECT_NEAR(between.motion.speed_bounds.high.si(), expected.motion.speed_bounds.high.si(), 0.05);
        }
    }
}

TEST(Installation, IsReadAndWrittenBack) {
    const auto read = [](const std::string& text) {
        return position::read_installation(json::Field::parse(text, "unit.json"));
    };
    const position::Installation first = read(R"({"locomotive_length_m": 20, "antenna_from_cab_a_m": 4,
        "wheel": {"diameter_m": 1.25, "pulses_per_turn": 100, "counter_bits": 16, "timing_error_s": 0.004}})");
    const position::Installation second = read(to_json(first).compact());
    EXPECT_EQ(second.antenna_from_cab_a, 4_m);
    EXPECT_NEAR(second.wheel->per_pulse().si(), 0.03927, 1e-5);
    EXPECT_EQ(second.wheel->counter_bits, 16);
    EXPECT_EQ(second.wheel->timing_error, 0.004_s);

    EXPECT_FALSE(read(R"({"locomotive_length_m": 20, "antenna_from_cab_a_m": 4})").wheel);
    EXPECT_REFUSED(read(R"({"locomotive_length_m": 20, "antenna_from_cab_a_m": 21})"),
                   "antenna_from_cab_a_m");
    EXPECT_REFUSED(read(R"({"locomotive_length_m": 20, "antenna_from_cab_a_m": 4, "weel": {}})"), "weel");
}

}  // namespace
}  // namespace railward::test::proving_ground
