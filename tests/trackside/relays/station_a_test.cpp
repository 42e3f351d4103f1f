#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "tests/support/station_bench/station_bench.hpp"

// The monitor before station A's simulated rack, with noise and 5 % of the datagrams lost.
namespace railward::test {
namespace {

using a::Ending;
using a::Route;
using enum a::Relay;
using Trouble = a::Instruments::Trouble;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::array endings{Ending::train, Ending::cancelled, Ending::released_artificially};

/// The example, with `from` replaced in its station file.
std::shared_ptr<const relays::Station> altered(std::string_view from, std::string_view to) {
    std::string text{a::example_files().front().content};
    text.replace(text.find(from), from.size(), to);
    return relays::read_station(json::Field::parse(text, "station.json"), a::example_station()->logic);
}

std::vector<std::string> moves_seen(const StationBench& bench, std::span<const std::string_view> of) {
    std::vector<std::string> moves;
    for (const records::RelayEvent& event : bench.findings.events) {
        if (event.witness == records::Witness::seen && std::ranges::count(of, event.variable) > 0) {
            moves.push_back(event.variable + " " + std::string{name_of(event.state)});
        }
    }
    return moves;
}

void expect_named_in_time(const FaultTrial& trial) {
    SCOPED_TRACE(trial.name);
    EXPECT_THAT(trial.alarms, ElementsAre(trial.wanted));
    EXPECT_TRUE(trial.has_right_state);
    EXPECT_LT(trial.past_window.si(), 1);
}

TEST(StationA, SetsAndCancelsTheExitFromLine2InThePublishedOrder) {
    StationBench bench;
    bench.findings.events.clear();
    bench.work(Route::exit_from_2, Ending::cancelled);
    const auto moves = moves_seen(bench, names("Y2IP", "1KS", "1Z", "Y2SE"));
    EXPECT_THAT(moves, ElementsAre("Y2IP up", "1KS up", "1Z down", "Y2SE up", "1KS down", "Y2SE down",
                                   "1Z up", "Y2IP down"));
}

TEST(StationA, ReleasesARouteThreeMinutesAfterTheSealedButton) {
    StationBench bench;
    bench.work(Route::entry_to_2, Ending::released_artificially);
    EXPECT_THAT((bench.rack.moved_at(Z1) - bench.rack.moved_at(BDA)).si(), testing::DoubleNear(187, 7));
    EXPECT_TRUE(bench.rack.is_at_rest());
    EXPECT_THAT(bench.raised(), IsEmpty());
}

TEST(StationA, AStuckRelayKeepsThoseBehindItFromMoving) {
    StationBench bench;
    bench.rack.stick(KS1, false);
    bench.signaller.set_route(Route::exit_from_1);
    bench.finish();
    EXPECT_EQ(bench.rack.moved_at(Z1), Instant{});
    EXPECT_EQ(bench.rack.moved_at(Y1SE), Instant{});
    EXPECT_GT(bench.rack.moved_at(IBZ), Instant{});
}

// Verifies SR-M1.
TEST(StationA, NamesEachStuckRelayAloneAndInTimeUnderEveryRoute) {
    std::set<std::string> tried;
    int count = 0;
    Seconds latest = -10_s;
    for (const Route route : a::all_routes) {
        for (const Ending ending : endings) {
            SCOPED_TRACE(std::string{name_of(route)} + ", " + std::string{name_of(ending)});
            for (const FaultTrial& trial : fail_each_relay(route, ending, Failure::sticks, count)) {
                expect_named_in_time(trial);
                tried.insert(trial.name);
                latest = std::max(latest, trial.past_window);
                ++count;
            }
        }
    }
    EXPECT_EQ(tried.size(), 2 * a::coil_count);
    RecordProperty("trials", count);
    RecordProperty("latest_ms_past_window", static_cast<int>(latest.si() * 1000));
}

// Verifies SR-M1.
TEST(StationA, NamesEachRelayThatMovesUncalledEvenIfItHoldsItself) {
    std::size_t count = 0;
    for (const Route route : a::all_routes) {
        SCOPED_TRACE(name_of(route));
        for (const FaultTrial& trial : fail_each_relay(route, Ending::train, Failure::jumps, count)) {
            expect_named_in_time(trial);
            ++count;
        }
    }
    EXPECT_GT(count, 50U);
}

// Verifies SR-M2.
TEST(StationA, RaisesNothingOnAHealthyRack) {
    const Soak soak = work_healthy_routes(200, 7);
    EXPECT_THAT(soak.alarms, IsEmpty());
    EXPECT_EQ(soak.signals_cleared, 200U);
}

// Verifies SR-M2.
TEST(StationA, RaisesNothingForAPressTooShortToLiftASlowReleaseRelay) {
    StationBench bench;
    for (int ms = 40; ms <= 240; ms += 10) {
        bench.rack.set(XB_A, true);
        bench.run_for(Seconds{ms / 1000.0});
        bench.rack.set(XB_A, false);
        bench.run_for(4_s);
    }
    EXPECT_THAT(bench.raised(), IsEmpty());
}

TEST(StationA, SaysWhatWasExpectedAndWhichContactsToCheck) {
    StationBench bench;
    bench.rack.stick(KS1, false);
    bench.work(Route::exit_from_2, Ending::cancelled);
    ASSERT_THAT(bench.raised(), ElementsAre("1KS stuck_down"));
    const records::Alarm& alarm = bench.alarms.front().alarm;
    EXPECT_EQ(alarm.sentence,
              "1KS (proves the route over point 1) should have picked up within 1.0 s, but it stayed down. "
              "Check that these contacts are made, in this order: Y2IP front, button Y2B_A, 1KMM front, CMEL "
              "front, 1SI front, IBC front, XIP back. Then check 1KS itself: its supply, plug and coil.");
    const json::Field detail = json::Field::parse(alarm.detail, "detail");
    EXPECT_EQ(detail["station"].text(), "Station A");
    EXPECT_EQ(detail["rung"].text(), "1KS");
    EXPECT_EQ(detail["suspects"].items().back()["variable"].text(), "XIP");
    EXPECT_TRUE(detail["suspects"].items().back()["closed"].flag());
}

TEST(StationA, ListsTheContactThatShouldHaveBrokenTheFeed) {
    StationBench bench;
    bench.rack.stick(Z1, true);
    bench.work(Route::entry_to_1, Ending::cancelled);
    EXPECT_THAT(bench.alarms.at(0).alarm.sentence,
                HasSubstr("should have dropped within 1.0 s, but it stayed up. Check that this contact is "
                          "open: 1KS back."));
}

// Verifies SR-M5.
TEST(StationA, KeepsAnAlarmThroughRestAndRestartUntilTheRelayHasWorked) {
    StationBench bench;
    bench.rack.stick(Y1SE, false);
    bench.work(Route::exit_from_1, Ending::cancelled);
    bench.work(Route::exit_from_1, Ending::cancelled);
    EXPECT_THAT(bench.raised(), ElementsAre("Y1SE stuck_down"));
    bench.restart();
    bench.rack.mend(Y1SE);
    bench.work(Route::entry_to_1, Ending::train);
    EXPECT_THAT(bench.open(), ElementsAre("Y1SE stuck_down"));
    bench.work(Route::exit_from_1, Ending::train);
    EXPECT_THAT(bench.open(), IsEmpty());
    EXPECT_THAT(bench.raised(), ElementsAre("Y1SE stuck_down"));
}

// Verifies SR-M5.
TEST(StationA, FindsItsStepAfterARepairInMidRoute) {
    StationBench bench;
    bench.rack.stick(Z1, false);
    bench.work(Route::exit_from_2, Ending::cancelled);
    EXPECT_THAT(bench.open(), ElementsAre("1Z stuck_down"));
    bench.rack.mend(Z1);
    bench.run_for(10_s);
    EXPECT_THAT(bench.open(), IsEmpty());
    bench.rack.stick(XSD, false);
    bench.work(Route::entry_to_1, Ending::cancelled);
    EXPECT_THAT(bench.raised(), ElementsAre("1Z stuck_down", "XSD stuck_down"));
}

// Verifies SR-M5.
TEST(StationA, FindsItsStepAfterARestartAtAnyMomentOfARoute) {
    StationBench running;
    running.signaller.work(Route::entry_to_2, Ending::train);
    while (!running.signaller.is_idle()) {
        running.run_for(0.7_s);
        StationBench bench = running;
        bench.restart();
        bench.finish();
        bench.rack.stick(IBKS, false);
        bench.signaller.set_route(Route::entry_to_2);
        bench.run_for(3_s);
        EXPECT_THAT(bench.raised(), ElementsAre("IBKS stuck_down"));
    }
}

// Verifies SR-M5.
TEST(StationA, DoesNotBlameTheThermalRelayForHeatThatItMissed) {
    StationBench bench{1, 185_s};
    bench.signaller.work(Route::exit_from_1, Ending::released_artificially);
    bench.run_for(70_s);
    bench.restart();
    bench.finish();
    EXPECT_THAT(bench.raised(), IsEmpty());
}

// Verifies SR-M3 and SR-M5.
TEST(StationA, BlamesNoRelayForWhatHappensWhileInputsAreLost) {
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
        StationBench bench{seed};
        bool& link = seed % 2 == 0 ? bench.are_contacts_read : bench.is_network_up;
        bench.signaller.work(a::all_routes.at(seed / 2 % 4), Ending::cancelled);
        bench.run_for(bench.random.between(0_s, 12_s));
        link = false;
        const bool is_long = seed % 3 == 0;
        bench.run_for(is_long ? 6_s : bench.random.between(0.1_s, 1.5_s));
        link = true;
        bench.finish();
        bench.run_for(3_s);
        const std::string lost = seed % 2 == 0 ? "spare contacts silent" : "sensor nodes silent";
        EXPECT_EQ(bench.raised(), std::vector(is_long ? 1 : 0, lost)) << seed;
        EXPECT_THAT(bench.open(), IsEmpty()) << seed;
    }
}

// Verifies SR-M3.
TEST(StationA, RaisesOneAlarmForAModuleOrANetworkThatIsHeardFiveTimesASecond) {
    for (const bool is_module : {true, false}) {
        StationBench bench;
        bool& link = is_module ? bench.are_contacts_read : bench.is_network_up;
        for (int i = 0; i < 50; ++i) {
            link = false;
            bench.run_for(0.19_s);
            link = true;
            bench.step();
        }
        const std::string patchy = is_module ? "spare contacts patchy" : "sensor nodes patchy";
        EXPECT_THAT(bench.open(), ElementsAre(patchy));
        bench.run_for(6_s);
        EXPECT_THAT(bench.raised(), ElementsAre(patchy));
        EXPECT_THAT(bench.open(), IsEmpty());
    }
}

// Verifies SR-M3.
TEST(StationA, NamesOnlyTheNodeThatStaysSilentWhenTheOthersComeBackOneByOne) {
    StationBench bench;
    bench.is_network_up = false;
    bench.run_for(5_s);
    for (const a::Relay relay : {KS1, Z1, XSD}) {
        bench.instruments.afflict(relay, Trouble::silent);
    }
    bench.is_network_up = true;
    for (const a::Relay relay : {Z1, XSD}) {
        bench.run_for(0.7_s);
        bench.instruments.afflict(relay, Trouble::none);
    }
    bench.run_for(5_s);
    EXPECT_THAT(bench.raised(), ElementsAre("sensor nodes silent", "1KS silent"));
    EXPECT_THAT(bench.open(), ElementsAre("1KS silent"));
}

// Verifies SR-M3.
TEST(StationA, TellsASensorFaultFromARelayFault) {
    for (const auto& [trouble, fault] :
         {std::pair{Trouble::silent, "1KS silent"}, std::pair{Trouble::frozen, "1KS frozen"},
          std::pair{Trouble::knocked_off, "1KS out_of_band"}}) {
        StationBench bench;
        bench.instruments.afflict(KS1, trouble);
        bench.work(Route::exit_from_1, Ending::train);
        ASSERT_THAT(bench.raised(), ElementsAre(fault));
        EXPECT_EQ(bench.alarms.front().alarm.equipment, records::Equipment::sensor);
        EXPECT_THAT(bench.alarms.front().alarm.sentence,
                    HasSubstr("Not checked meanwhile: 1P, IBP, 1Z, XSD"));
        bench.rack.stick(XIP, false);
        bench.work(Route::entry_to_1, Ending::cancelled);
        bench.instruments.afflict(KS1, Trouble::none);
        bench.run_for(3_s);
        EXPECT_THAT(bench.open(), ElementsAre("XIP stuck_down"));
    }
}

// Verifies SR-M2.
TEST(StationA, WaitsForTheHeartbeatOfABatteryNode) {
    const auto station = altered(R"("name": "1Z",)", R"("name": "1Z", "period_s": 10,)");
    StationBench bench{3, 12_s, station};
    for (int i = 0; i < 20; ++i) {
        bench.work(a::all_routes.at(i % 4), i % 3 == 0 ? Ending::train : Ending::cancelled);
    }
    EXPECT_THAT(bench.raised(), IsEmpty());
    bench.rack.stick(Z1, false);
    bench.work(Route::exit_from_1, Ending::cancelled);
    bench.run_for(21_s);
    EXPECT_THAT(bench.raised(), ElementsAre("1Z stuck_down"));
}

TEST(StationA, NamesARelayThatChattersAndNoneBehindIt) {
    for (const Seconds period : {0.3_s, 0.6_s, 1.5_s}) {
        StationBench bench;
        bench.signaller.set_route(Route::exit_from_1);
        bench.finish();
        for (int i = 0; i < 10; ++i) {
            bench.rack.set(EFX1, false);
            bench.run_for(period);
        }
        EXPECT_THAT(bench.open(), ElementsAre("1EFX chatter")) << period.si();
        bench.run_for(31_s);
        EXPECT_THAT(bench.open(), IsEmpty());
    }
}

TEST(StationA, BlamesTheRelayWhoseFlickerMovedAnother) {
    StationBench bench;
    bench.rack.set(IAC, false);
    bench.signaller.set_route(Route::entry_to_1);
    bench.signaller.cancel(Route::entry_to_1);
    bench.finish();
    bench.run_for(2_s);
    // 1P picks up through 1Z within 200 ms, and then holds itself.
    bench.rack.set(Z1, true);
    for (int i = 0; i < 25 && !bench.rack[P1]; ++i) {
        bench.step();
    }
    bench.rack.set(Z1, false);
    bench.run_for(1_s);
    ASSERT_TRUE(bench.rack[P1]);
    ASSERT_THAT(bench.raised(), ElementsAre("1Z picked_up"));
    EXPECT_THAT(bench.alarms.front().alarm.sentence, HasSubstr("it picked up for a moment"));
}

TEST(StationA, NamesAFlickeringDetectionRelay) {
    StationBench bench;
    for (int i = 0; i < 6; ++i) {
        bench.rack.set(KMP1, i % 2 == 1);
        bench.run_for(i % 2 == 1 ? 1_s : 0.1_s);
    }
    EXPECT_THAT(bench.raised(), ElementsAre("1KMP chatter"));
}

TEST(StationA, NamesABobbingTrackCircuitAndNotTheSignalThatItDrops) {
    StationBench bench;
    bench.signaller.set_route(Route::entry_to_1);
    bench.finish();
    const auto bob = [&](bool to_clear) {
        bench.rack.set(SI1, to_clear);
        bench.run_for(0.72_s);
        bench.rack.set(SI1, !to_clear);
        bench.run_for(20_s);
    };
    bob(false);
    EXPECT_FALSE(bench.rack[XSD]);
    EXPECT_THAT(bench.raised(), IsEmpty());
    bob(false);
    EXPECT_THAT(bench.raised(), ElementsAre("1SI bobbing"));
    bench.rack.set(SI1, false);
    bench.run_for(5_s);
    bob(true);
    EXPECT_THAT(bench.open(), ElementsAre("1SI bobbing_clear"));
    bench.run_for(600_s);
    EXPECT_THAT(bench.open(), IsEmpty());
}

TEST(StationA, NamesASlowPointUntilTheSameThrowIsMadeInTime) {
    StationBench bench;
    const auto throw_point = [&](a::Relay from, a::Relay to, Seconds time) {
        bench.rack.set(from, false);
        bench.run_for(time);
        bench.rack.set(to, true);
        bench.run_for(2_s);
    };
    throw_point(KMP1, KMM1, 5.8_s);
    EXPECT_THAT(bench.raised(), IsEmpty());
    throw_point(KMM1, KMP1, 6.2_s);
    throw_point(KMP1, KMM1, 3_s);
    ASSERT_THAT(bench.open(), ElementsAre("point 1 slow_point"));
    EXPECT_THAT(bench.alarms.front().alarm.sentence,
                HasSubstr("1KMP should have picked up within 6.0 s of 1KMM dropping"));
    throw_point(KMM1, KMP1, 3_s);
    EXPECT_THAT(bench.open(), IsEmpty());
}

TEST(StationA, NamesAPointThatHasNoEndPositionAfterARestart) {
    StationBench bench;
    bench.rack.set(KMP1, false);
    bench.run_for(1_s);
    bench.restart();
    bench.run_for(5.8_s);
    EXPECT_THAT(bench.raised(), IsEmpty());
    bench.run_for(0.5_s);
    EXPECT_THAT(bench.open(), ElementsAre("point 1 no_detection"));
    bench.rack.set(KMM1, true);
    bench.run_for(0.5_s);
    EXPECT_THAT(bench.open(), IsEmpty());
}

TEST(StationA, NamesAPointThatIsDetectedAtBothEnds) {
    StationBench bench;
    bench.rack.set(KMM1, true);
    bench.run_for(5.8_s);
    EXPECT_THAT(bench.raised(), IsEmpty());
    bench.run_for(0.5_s);
    EXPECT_THAT(bench.open(), ElementsAre("point 1 both_detected"));
    bench.rack.set(KMP1, false);
    bench.run_for(0.5_s);
    EXPECT_THAT(bench.open(), IsEmpty());
}

TEST(StationA, StampsEventsToTenMillisecondsAndTimesEachPickUp) {
    StationBench bench;
    bench.findings.events.clear();
    bench.signaller.set_route(Route::exit_from_1);
    bench.finish();
    const auto utc = [&](a::Relay relay) {
        return bench.utc_at_zero_ms + bench.rack.moved_at(relay).microseconds / 1000;
    };
    const auto& events = bench.findings.events;
    const auto seen = std::ranges::find_if(events, [](const auto& event) {
        return event.variable == "1KS" && event.witness == records::Witness::seen;
    });
    ASSERT_NE(seen, events.end());
    EXPECT_NEAR(static_cast<double>(seen->at_ms - utc(KS1)), 30, 30);
    EXPECT_NEAR(seen->pick_up_ms.value(), static_cast<double>(utc(KS1) - utc(Y1IP)), 50);
    EXPECT_TRUE(std::ranges::all_of(events, [](const auto& event) { return event.at_ms % 10 == 0; }));
}

}  // namespace
}  // namespace railward::test
