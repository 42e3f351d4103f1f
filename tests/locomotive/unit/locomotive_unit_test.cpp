#include "locomotive/unit/locomotive_unit.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "locomotive/unit/own_report.hpp"
#include "locomotive/unit/supervision_settings.hpp"
#include "tests/support/heap/allocations.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rig/rig.hpp"
#include "tools/simulator/sensors/sensors.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::locomotive {
namespace {

namespace rig = test::rig;
using supervision::Request;
using testing::ElementsAre;

class Locomotive : public testing::Test {
protected:
    /// Runs east along the approach. In the last cycle the driver confirms `entered`, if there is such.
    const supervision::Status& run(Speed speed, int cycles,
                                   const std::optional<TrainData>& entered = std::nullopt) {
        for (;; --cycles) {
            now = now + 0.1_s;
            antenna += speed * 0.1_s;
            const auto readings = sensors.read({now, line.where({rig::approach, antenna}), antenna, speed});
            Inputs inputs{
                readings.fix, readings.wheel,
                supervision::CabContacts{.reverser = supervision::Reverser::forward, .epv_held = true}};
            if (cycles == 1) {
                inputs.request = entered ? std::optional{Request::confirm_train_data} : std::nullopt;
                inputs.train = entered;
                return unit.step(now, inputs);
            }
            unit.step(now, inputs);
        }
    }

    std::vector<telegram::Kind> transmitted() {
        std::vector<telegram::Kind> kinds;
        for (const Bytes& message : unit.transmit(now)) {
            kinds.push_back(telegram::peek(message).value().kind);
        }
        return kinds;
    }

    Line line{rig::station()};
    position::TrackMap map{line};
    simulator::SkippedSignatures signatures;
    UnitSettings settings{"other", rig::round_train(), {.wheel = position::WheelSensor{}}};
    LocomotiveUnit unit{map, settings, {.signer = signatures, .verifier = signatures}};
    simulator::Sensors sensors{{}, settings.installation, simulator::Random{1}};
    Instant now;
    Metres antenna = 1500_m;
};

TEST_F(Locomotive, RefusesAnIdThatIsNoTrainOfTheLine) {
    for (const char* id : {"box", "nobody"}) {
        settings.id = id;
        EXPECT_REFUSED((LocomotiveUnit{map, settings, {.signer = signatures, .verifier = signatures}}),
                       "the line has no train");
    }
}

// Verifies SR-S26.
TEST_F(Locomotive, TakesTrainDataAtStandstillAndKeepsItsOwnFittings) {
    TrainData entered = rig::round_train();
    entered.length = 700_m;
    entered.epv_delay = 0_s;
    entered.service_brake_command = true;
    EXPECT_TRUE(run(0_mps, 50, entered).train_data_confirmed);
    EXPECT_EQ(unit.train().length, 700_m);
    EXPECT_EQ(unit.train().epv_delay, 7_s);
    EXPECT_FALSE(unit.train().service_brake_command);

    entered.length = 100_m;
    run(0.2_mps, 50, entered);
    EXPECT_EQ(unit.train().length, 700_m);
}

// Verifies SR-S24.
TEST_F(Locomotive, AWholeCycleDoesNotAllocate) {
    const std::size_t before = test::allocations();
    run(10_mps, 300);
    EXPECT_EQ(test::allocations(), before);
    EXPECT_EQ(unit.estimate().state, position::State::located);
}

TEST_F(Locomotive, ListensToTheUnitsAroundItBeforeItKnowsItsTrack) {
    run(10_mps, 15);
    ASSERT_TRUE(unit.estimate().hypotheses.empty());
    EXPECT_THAT(telegram::decode_subscription(unit.transmit(now).at(0)).value().units, ElementsAre("box"));
}

TEST_F(Locomotive, SubscribesAgainAfterAReconnectionAndNowAndThen) {
    using telegram::Kind;
    run(10_mps, 100);
    EXPECT_THAT(transmitted(), ElementsAre(Kind::subscription, Kind::train_report));
    run(10_mps, 1);
    EXPECT_THAT(transmitted(), ElementsAre());
    unit.reconnected();
    EXPECT_THAT(transmitted(), ElementsAre(Kind::subscription));
    run(10_mps, 20);
    EXPECT_THAT(transmitted(), ElementsAre(Kind::train_report));
    run(10_mps, 200);
    EXPECT_THAT(transmitted(), ElementsAre(Kind::subscription, Kind::train_report));
}

MATCHER_P3(Occupies, on, low, high, "") {
    return arg.on == on && std::abs(arg.offsets.low.si() - low) < 0.01 &&
           std::abs(arg.offsets.high.si() - high) < 0.01;
}

// Verifies SR-S11.
TEST_F(Locomotive, ReportsItsTailOnEveryTrackThatItMayHaveComeFrom) {
    position::Estimate estimate;
    const Path beyond_the_station{PathStep{{rig::beyond}, 0_m}};
    estimate.hypotheses = {{beyond_the_station, 50_m, {45_m, 55_m}},
                           {beyond_the_station, 60_m, {55_m, 65_m}}};
    EXPECT_THAT(occupancy_of(line, estimate, 200_m),
                testing::UnorderedElementsAre(Occupies(DirectedTrack{rig::beyond}, 0, 65),
                                              Occupies(DirectedTrack{rig::main_track}, 845, 1000),
                                              Occupies(DirectedTrack{rig::loop}, 845, 1000)));
    estimate.motion.speed = -1_mps;
    EXPECT_EQ(occupancy_of(line, estimate, 20_m).at(0).on, (DirectedTrack{rig::beyond, Direction::backward}));
}

TEST(SupervisionSettings, AreReadBackAsWrittenAndCannotNarrowAMargin) {
    const auto read = [](const std::string& text) {
        return supervision::read_settings(json::Field::parse(text, "settings.json"));
    };
    const supervision::Settings changed =
        read(R"({"vigilance": false, "shunting_kmh": 15, "stand_off_m": 10})");
    const supervision::Settings again = read(to_json(changed).compact());
    EXPECT_FALSE(again.vigilance);
    EXPECT_EQ(again.shunting_speed, 15_kmh);
    EXPECT_EQ(again.margins.stand_off, 10_m);
    EXPECT_EQ(again.warning_time, 10_s);
    EXPECT_REFUSED(read(R"({"weakest_brakes": 0.9})"), "weakest_brakes");
    EXPECT_REFUSED(read(R"({"vigilence": false})"), "vigilence");
}

// Verifies SR-H1.
TEST(SupervisionSettings, CannotSwitchTheSelfTestOff) {
    EXPECT_TRUE(supervision::read_settings(json::Field::parse("{}", "settings.json")).prove_epv);
    EXPECT_REFUSED(supervision::read_settings(json::Field::parse(R"({"prove_epv": false})", "settings.json")),
                   "prove_epv");
}

}  // namespace
}  // namespace railward::locomotive
