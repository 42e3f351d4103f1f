#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <deque>

#include "tests/support/proving_ground/drive.hpp"

namespace railward::test::proving_ground {
namespace {

using position::GnssHealth;
using position::State;
using position::WheelHealth;
using simulator::SensorFault;
using Kind = SensorFault::Kind;

constexpr position::Installation without_wheel{};

Outing with(std::vector<SensorFault> faults, Speed speed = 20_mps) {
    return {.sensors = {.wheel_error = 0.03, .faults = std::move(faults)}, .speed = speed};
}

Metres width(const Drive& drive) {
    return drive.estimate().hypotheses.at(0).front_bounds.width();
}

void expect_never_wrong(const Drive& drive, int cycles_to_see_a_slide = 0) {
    EXPECT_TRUE(drive.record().located_after);
    EXPECT_EQ(drive.record().position_misses, 0);
    EXPECT_LE(drive.record().speed_misses, cycles_to_see_a_slide);
    EXPECT_EQ(drive.record().false_standstills, 0);
}

/// RAILWARD_DRIVES asks for more than CI has time for.
std::uint64_t drives(std::uint64_t usually) {
    const char* asked = std::getenv("RAILWARD_DRIVES");
    return asked ? std::stoull(asked) : usually;
}

// Verifies SR-P1 and SR-P7.
TEST(RandomDrives, WithFaultsNeverLeaveTheInterval) {
    int without_grip = 0;
    for (std::uint64_t seed = 1; seed <= drives(1'000); ++seed) {
        const Record record = drive_at_random(seed, true);
        EXPECT_LT(record.located_after.value_or(Seconds::infinite()), 10_s) << "seed " << seed;
        EXPECT_EQ(record.position_misses, 0) << "seed " << seed;
        EXPECT_EQ(record.false_standstills, 0) << "seed " << seed;
        EXPECT_LT(record.worst_speed_miss, 1_mps) << "seed " << seed;
        without_grip += record.without_grip > 0 ? 1 : 0;
    }
    EXPECT_GT(without_grip, drives(1'000) / 10);
}

// Verifies SR-P1 and SR-P12.
TEST(RandomDrives, WithHealthySensorsAreNarrowAndRaiseNoAlarm) {
    std::vector<Metres> widths;
    for (std::uint64_t seed = 1; seed <= 300; ++seed) {
        const Record record = drive_at_random(seed, false);
        EXPECT_EQ(record.position_misses + record.speed_misses + record.unknown + record.without_grip, 0)
            << "seed " << seed;
        for (std::size_t i = 0; i < record.widths.size(); i += 50) {
            widths.push_back(record.widths[i]);
        }
    }
    std::ranges::sort(widths);
    EXPECT_LT(widths.at(widths.size() / 2).si(), 20);
}

// Verifies SR-P12.
TEST(HealthySensors, GiveSmoothBounds) {
    Drive drive{with({})};
    drive.run(30_s);
    for (int cycle = 0; cycle < 1'500; ++cycle) {
        const Metres before = drive.front_error()->high;
        drive.run(0.1_s);
        const position::Motion& motion = drive.estimate().motion;
        ASSERT_LT(magnitude(drive.front_error()->high - before).si(), 1);
        ASSERT_LT(motion.speed_bounds.high.si(), 20.7);
        ASSERT_LT(motion.highest_acceleration.si(), 0.08);
    }
    drive.run(3.5_s, 0.5_mps2);
    EXPECT_GE(drive.estimate().motion.highest_acceleration.si(), 0.5);
}

// Verifies SR-P6.
TEST(Outage, WidensTheIntervalByLessThanTwoPercentEachWay) {
    for (const Speed speed : {20_kmh, 60_kmh, 120_kmh}) {
        Drive drive{with({{Kind::outage, 120_s, 1'000_s}}, speed)};
        drive.run(120_s);
        const Metres before = width(drive);
        drive.run(2'000_m / speed);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::absent);
        const double growth = (width(drive) - before) / 2 / 2'000_m;
        EXPECT_GT(growth, 0.005);
        EXPECT_LT(growth, 0.02);
        RecordProperty(std::to_string(to_kmh(speed)), std::to_string(growth));
        expect_never_wrong(drive);
    }
}

// Verifies SR-P6.
TEST(Outage, EndsInUnknownPastTheStatedWidthAndRecovers) {
    Drive drive{with({{Kind::outage, 4.5_s, 450_s}}, 30_mps)};
    drive.run(10_s);
    while (width(drive) <= position::Estimate::widest) {
        ASSERT_EQ(drive.estimate().state, State::located);
        drive.run(1_s);
    }
    EXPECT_EQ(drive.estimate().state, State::unknown);
    drive.run(600_s - drive.time());
    EXPECT_EQ(drive.estimate().state, State::located);
    expect_never_wrong(drive);
}

// Verifies SR-P5.
TEST(GnssFault, LosesTrustAtOnceAndRegainsItSlowly) {
    for (const SensorFault& fault : {SensorFault{Kind::jump, 60_s, 10_s, 8},
                                     {Kind::jump, 60_s, 10_s, 200, 90},
                                     {Kind::frozen, 60_s, 40_s},
                                     {Kind::drift, 60_s, 40_s, 2, 180},
                                     {Kind::drift, 60_s, 40_s, 2, 0, true},
                                     {Kind::drift, 60_s, 40_s, 2, 90},
                                     {Kind::tunnel, 60_s, 40_s, 0.2}}) {
        SCOPED_TRACE(describe(fault));
        Drive drive{with({fault})};
        drive.run(59_s);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::trusted);
        drive.run(7_s);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::distrusted);
        drive.run(fault.lasting + 10_s);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::distrusted);
        drive.run(10_s);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::trusted);
        EXPECT_EQ(drive.record().unknown, 0);
        expect_never_wrong(drive);
    }
}

// Verifies SR-P5.
TEST(GnssFault, ASlowDriftAlongTheTrackIsStillNoticed) {
    for (const double bearing : {0, 180}) {
        Drive drive{with({{Kind::drift, 120_s, 120_s, 0.8, bearing, true}})};
        drive.run(140_s);
        EXPECT_EQ(drive.estimate().gnss, GnssHealth::distrusted);
        drive.run(130_s);
        expect_never_wrong(drive);
    }
}

// Verifies SR-P5.
TEST(GnssFault, FixesThatStaySomewhereElseMakeThePositionUnknown) {
    Drive drive{with({{Kind::jump, 5.5_s, 300_s, 100}}, 10_mps)};
    drive.run(30_s);
    EXPECT_EQ(drive.estimate().state, State::located);
    drive.run(30_s);
    EXPECT_EQ(drive.estimate().state, State::unknown);
    expect_never_wrong(drive);
}

// Verifies SR-P5.
TEST(GnssFault, ADriftThatMirrorsASlowTrainDoesNotTurnItRound) {
    Drive drive{with({{Kind::drift, 40_s, 115_s, 4, 180}}, 5_mps)};
    drive.run(20_s);
    drive.stop(0.5_mps2);
    drive.run(50_s);
    ASSERT_EQ(drive.estimate().state, State::unknown);
    drive.run(4_s, 0.5_mps2);
    drive.run(110_s);
    EXPECT_EQ(drive.estimate().state, State::located);
    expect_never_wrong(drive);
}

// Verifies SR-P10.
TEST(GnssFault, AFixThatWasHeldUpIsTakenAtItsAge) {
    Drive drive{with({}, 30_mps)};
    drive.run(30_s);
    std::optional<sensors::GnssFix> held;
    drive.tamper = [&](Instant now, sensors::Readings& readings) {
        held = readings.fix ? readings.fix : held;
        readings.fix.reset();
        if (held && now - held->received > 0.7_s) {
            held->received = now;
            readings.fix.swap(held);
        }
    };
    drive.run(30_s);
    EXPECT_EQ(drive.record().distrusted, 0);
    expect_never_wrong(drive);
}

// Verifies SR-P10.
TEST(GnssFault, ASteadyBacklogIsNotTakenForASetClock) {
    Drive drive{with({}, 30_mps)};
    drive.run(30_s);
    std::deque<sensors::GnssFix> backlog;
    drive.tamper = [&](Instant now, sensors::Readings& readings) {
        if (readings.fix) {
            backlog.push_back(*readings.fix);
            readings.fix.reset();
        }
        if (!backlog.empty() && now - backlog.front().received >= 5_s) {
            readings.fix = backlog.front();
            readings.fix->received = now;
            backlog.pop_front();
        }
    };
    drive.run(200_s);
    EXPECT_EQ(drive.estimate().gnss, GnssHealth::distrusted);
    drive.tamper = {};
    drive.run(140_s);
    EXPECT_EQ(drive.estimate().gnss, GnssHealth::trusted);
    expect_never_wrong(drive);
}

TEST(GnssFault, MidnightIsNoFaultAndASetClockPasses) {
    Drive drive{with({})};
    drive.tamper = [](Instant now, sensors::Readings& readings) {
        if (readings.fix) {
            const double second = std::floor((now - Instant{}).si());
            readings.fix->time_of_day = Seconds{std::fmod(86'350 + second - (second > 100 ? 18 : 0), 86'400)};
        }
    };
    drive.run(20_s);
    drive.run(10_s);
    drive.run(15_s);
    ASSERT_EQ(drive.estimate().gnss, GnssHealth::trusted);
    const int before_midnight = drive.record().distrusted;
    drive.run(50_s);
    EXPECT_EQ(drive.record().distrusted, before_midnight);
    drive.run(45_s);
    EXPECT_EQ(drive.estimate().gnss, GnssHealth::trusted);
    expect_never_wrong(drive);
}

TEST(Wheel, IsLearnedFromPositionsAloneAndCountsAcrossAWrap) {
    Outing outing = with({});
    outing.installation.wheel->counter_bits = 16;
    Drive drive{outing};
    drive.tamper = [](Instant, sensors::Readings& readings) {
        if (readings.fix) {
            readings.fix->speed.reset();
        }
    };
    drive.run(200_s);
    EXPECT_NEAR(drive.estimate().motion.speed.si(), 20, 0.1);
    EXPECT_EQ(drive.record().without_grip, 0);
    expect_never_wrong(drive);
}

// Verifies SR-P7.
TEST(Wheel, ASlideThatADriftMatchesIsStillASlide) {
    Drive drive{with({{Kind::slide, 65_s, 20_s, 0.15, 0, true}, {Kind::drift, 65_s, 20_s, 2.6, 180}})};
    drive.run(60_s);
    drive.run(20_s, -0.25_mps2);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::slipping);
    drive.run(10_s, -0.25_mps2);
    drive.run(10_s);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
    expect_never_wrong(drive, 1);
}

// Verifies SR-P7.
TEST(Wheel, SpinningAtTheStartIsNotTakenForSpeed) {
    Drive drive{with({{Kind::slip, 20_s, 25_s, 0.3, 0, true}, {Kind::outage, 20_s, 100_s}}, 0_mps)};
    drive.run(20_s);
    drive.run(20_s, 0.1_mps2);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::slipping);
    drive.run(10_s, 0.1_mps2);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
    expect_never_wrong(drive);
}

// Verifies SR-P8.
TEST(Standstill, IsProvenSoonAfterTheStop) {
    Drive drive{with({})};
    drive.run(10_s);
    drive.stop(1.3_mps2);
    drive.run(1.1_s);
    EXPECT_TRUE(drive.estimate().motion.standstill);
    EXPECT_EQ(drive.estimate().motion.speed_bounds, SpeedInterval{});
    drive.run(0.7_s, 0.3_mps2);
    EXPECT_FALSE(drive.estimate().motion.standstill);
}

// Verifies SR-P8.
TEST(Standstill, IsNotClaimedForALockedWheel) {
    for (const bool gnss : {true, false}) {
        Drive drive{
            with({{Kind::slide, 40_s, 100_s, 1, 0, true}, {Kind::outage, gnss ? 999_s : 30_s, 100_s}})};
        drive.run(30_s);
        drive.stop(0.5_mps2);
        drive.run(6_s);
        EXPECT_EQ(drive.estimate().motion.standstill, gnss);
        EXPECT_EQ(drive.record().false_standstills, 0);
        EXPECT_EQ(drive.record().position_misses, 0);
    }
}

// Verifies SR-P8.
TEST(Standstill, WaitsForATrainThatSlidesOnAWheelLockedAtWalkingPace) {
    for (const Speed speed : {1.2_mps, 1.6_mps, 2_mps, 2.5_mps}) {
        Drive drive{with({{Kind::outage, 20_s, 1'000_s}}, 5_mps)};
        drive.run(30_s);
        drive.run((5_mps - speed) / 0.25_mps2, -0.25_mps2);
        std::optional<std::uint32_t> locked_at;
        drive.tamper = [&](Instant, sensors::Readings& readings) {
            locked_at = readings.wheel->pulses = locked_at.value_or(readings.wheel->pulses);
        };
        drive.stop(0.25_mps2);
        drive.run(10_s);
        SCOPED_TRACE(speed.si());
        EXPECT_EQ(drive.estimate().wheel, speed < 2.5_mps ? WheelHealth::good : WheelHealth::dead);
        EXPECT_EQ(drive.estimate().motion.standstill, speed < 2.5_mps);
        expect_never_wrong(drive, 2);
    }
}

TEST(Wheel, OneLateReadingIsSoonForgiven) {
    Drive drive{with({})};
    drive.run(60_s);
    drive.tamper = [](Instant, sensors::Readings& readings) {
        readings.wheel->read = readings.wheel->read - 0.015_s;
    };
    drive.run(0.1_s);
    drive.tamper = {};
    drive.run(5_s);
    EXPECT_GT(drive.record().without_grip, 0);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
    expect_never_wrong(drive);
}

// Verifies SR-P9.
TEST(DeadWheel, LeavesGnssToCarryOnWithWiderIntervals) {
    for (const Kind kind : {Kind::wheel_dead, Kind::wheel_frozen}) {
        Drive drive{with({{kind, 60_s, 60_s}})};
        drive.run(59_s);
        const Metres with_wheel = width(drive);
        drive.run(30_s, 0.2_mps2);
        EXPECT_EQ(drive.estimate().wheel, WheelHealth::dead);
        EXPECT_GT(width(drive), with_wheel);
        drive.run(40_s, -0.3_mps2);
        EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
        EXPECT_EQ(drive.record().unknown, 0);
        expect_never_wrong(drive);
    }
}

// Verifies SR-P9.
TEST(DeadWheel, ThatFrozeAtAStandstillDoesNotHideTheDeparture) {
    Drive drive{with({{Kind::wheel_frozen, 50_s, 1'000_s}}, 10_mps)};
    drive.run(20_s);
    drive.stop(0.8_mps2);
    drive.run(30_s);
    drive.run(5_s, 0.3_mps2);
    EXPECT_FALSE(drive.estimate().motion.standstill);
    drive.run(40_s, 0.3_mps2);
    drive.run(120_s);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::dead);
    EXPECT_EQ(drive.estimate().state, State::located);
    EXPECT_EQ(drive.record().position_misses, 0);
    EXPECT_LT(drive.record().worst_speed_miss, 1.2_mps);
}

// Verifies SR-P9.
TEST(DeadWheel, ThatFrozeAtAStandstillIsNotClearedByAJumpOrAnOutage) {
    Drive drive{with(
        {{Kind::wheel_frozen, 50_s, 1'000_s}, {Kind::jump, 75_s, 3_s, 50, 90}, {Kind::outage, 85_s, 100_s}},
        10_mps)};
    drive.run(20_s);
    drive.stop(0.8_mps2);
    drive.run(60_s - drive.time());
    drive.run(5_s, 0.4_mps2);
    const Record departed = drive.record();
    drive.run(40_s, 0.4_mps2);
    EXPECT_FALSE(drive.estimate().motion.known);
    EXPECT_EQ(drive.record().false_standstills, departed.false_standstills);
    EXPECT_EQ(drive.record().speed_misses, departed.speed_misses);
    EXPECT_EQ(drive.record().position_misses, 0);
}

// Verifies SR-P8 and SR-P9.
TEST(DeadWheel, ThatAnswersAgainWithoutCountingProvesNoStandstill) {
    for (const Seconds silence : {1.5_s, 30_s}) {
        Drive drive{with({{Kind::outage, 30_s, 1'000_s},
                          {Kind::wheel_dead, 40_s, silence},
                          {Kind::wheel_frozen, 40_s, 1'000_s}})};
        drive.run(100_s);
        EXPECT_EQ(drive.estimate().wheel, WheelHealth::dead);
        expect_never_wrong(drive);
    }
}

TEST(DeadWheel, IsBackWithinASecondOfItsReadings) {
    for (const Speed speed : {0_mps, 0.5_mps, 1.5_mps, 20_mps}) {
        Drive drive{with({{Kind::outage, 30_s, 1'000_s}, {Kind::wheel_dead, 40_s, 1.5_s}}, speed)};
        drive.run(41.4_s);
        EXPECT_EQ(drive.estimate().wheel, WheelHealth::dead);
        drive.run(1.1_s);
        EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
    }
}

TEST(DeadWheel, IsBackAtAStandstillThatGnssHasProven) {
    Drive drive{with({{Kind::wheel_dead, 20_s, 40_s}}, 10_mps)};
    drive.run(25_s);
    drive.stop(0.5_mps2);
    drive.run(20_s);
    EXPECT_EQ(drive.estimate().wheel, WheelHealth::good);
    expect_never_wrong(drive);
}

// Verifies SR-P9.
TEST(GnssAlone, FollowsAStopAndAReversalThroughFaults) {
    Outing outing = with({{Kind::jump, 20_s, 5_s, 40}, {Kind::frozen, 50_s, 5_s}, {Kind::outage, 70_s, 6_s}});
    outing.installation = without_wheel;
    Drive drive{outing};
    drive.run(90_s);
    drive.stop(0.7_mps2);
    drive.run(6_s);
    EXPECT_TRUE(drive.estimate().motion.standstill);
    drive.run(30_s, -0.4_mps2);
    EXPECT_NEAR(drive.estimate().motion.speed.si(), drive.speed().si(), 0.5);
    EXPECT_EQ(drive.record().unknown, 0);
    EXPECT_EQ(drive.record().position_misses, 0);
    EXPECT_EQ(drive.record().speed_misses, 0);
}

// Verifies SR-P6.
TEST(GnssAlone, KnowsNothingSoonAfterTheFixesEnd) {
    Outing outing = with({{Kind::outage, 30_s, 60_s}});
    outing.installation = without_wheel;
    Drive drive{outing};
    drive.run(50_s);
    EXPECT_EQ(drive.estimate().state, State::unknown);
    EXPECT_FALSE(drive.estimate().motion.known);
    drive.run(55_s);
    EXPECT_EQ(drive.estimate().state, State::located);
    expect_never_wrong(drive);
}

}  // namespace
}  // namespace railward::test::proving_ground
