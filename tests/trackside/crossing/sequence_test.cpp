#include <gmock/gmock.h>

#include <cstdlib>
#include <iostream>
#include <map>

#include "tests/support/crossing_traffic/traffic.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/crossing_script/script.hpp"

// The timing rules, controls and faults on one track, as scripts. The simulated barriers lower in 8 s (the
// exit side in 7 s) and rise in 6 s, so that they pass 60° after 4 s.
namespace railward::crossing {
namespace {

/// For each output, its changes after time zero, as "15 lowering, 23 down", to the nearest half second.
using Changes = std::map<std::string, std::string, std::less<>>;

/// The rows are separated by spaces.
Changes play(std::string rows, const Layout& layout = single_track(Barriers::half), Seconds until = 200_s) {
    std::ranges::replace(rows, ' ', '\n');
    const test::ScratchFolder folder;
    Changes changes;
    crossing_script::play(
        crossing_script::read_script(folder.write("script.csv", "t_s,input,value\n" + rows)), layout, until,
        [&](Seconds at, std::string_view output, std::string_view value) {
            std::string& text = changes[std::string{output}];
            if (at > 0_s) {
                text +=
                    fmt::format("{}{:g} {}", text.empty() ? "" : ", ", std::round(at.si() * 2) / 2, value);
            }
        });
    return changes;
}

Changes play_long(std::string rows, const Layout& layout = single_track(Barriers::half)) {
    return play(std::move(rows), layout, 900_s);
}

Layout with_signal(Barriers barriers) {
    Layout layout = single_track(barriers);
    layout.has_signal = true;
    return layout;
}

const std::string from_a =
    "5,approach_a,occupied 50,road,occupied 52,approach_b,occupied 58,approach_a,clear 60,road,clear ";
const std::string passage = from_a + "100,approach_b,clear ";
const std::string once = "15 lowering, 23 down, 60 rising, 66 up";

// Verifies SR-X1.
TEST(CrossingSequence, ClosesForATrainAndOpensBehindIt) {
    const std::string from_b =
        "5,approach_b,occupied 50,road,occupied 52,approach_a,occupied 58,approach_b,clear 60,road,clear "
        "100,approach_a,clear";
    for (const Barriers barriers : {Barriers::half, Barriers::full}) {
        for (const std::string& script : {passage, from_b}) {
            EXPECT_EQ(play(script, single_track(barriers)), (Changes{{"lights", "5 red, 64 white"},
                                                                     {"bells", "5 on, 50 off"},
                                                                     {"barriers", once},
                                                                     {"barrier_lamps", "17.5 on, 64 off"},
                                                                     {"fault", ""}}));
        }
    }
}

// Verifies SR-X1.
TEST(CrossingSequence, LengthensThePreAlarmWithTheDistanceBetweenBarriers) {
    EXPECT_EQ(pre_alarm_for(0_m), 10_s);
    EXPECT_EQ(pre_alarm_for(21_m), 13_s);
    Layout layout = single_track(Barriers::full);
    layout.pre_alarm = pre_alarm_for(20_m);
    EXPECT_EQ(play(passage, layout)["barriers"], "17 lowering, 25 down, 60 rising, 66 up");
    EXPECT_EQ(layout.warning_time(), 32_s);
    EXPECT_EQ(single_track(Barriers::doubled).warning_time(), 38_s);
    EXPECT_EQ(single_track(Barriers::none).warning_time(), 20_s);
}

// Verifies SR-X1.
TEST(CrossingSequence, LowersTheExitSideTenSecondsLater) {
    Changes changes = play(passage, single_track(Barriers::doubled));
    EXPECT_EQ(changes["barriers"], once);
    EXPECT_EQ(changes["exit_barriers"], "25 lowering, 32 down, 60 rising, 66 up");
}

TEST(CrossingSequence, FlashesAndRingsAtTheRulesRates) {
    std::array<int, 4> counts{};
    Flashes before = flashes_at(Instant{} + 0.99_s);
    for (Instant now = Instant{} + 1_s; now < Instant{} + 61_s; now = now + 0.01_s) {
        const Flashes flashes = flashes_at(now);
        const std::array lamps{&Flashes::red_1, &Flashes::red_2, &Flashes::white, &Flashes::bell_stroke};
        for (std::size_t i = 0; i < lamps.size(); ++i) {
            counts.at(i) += static_cast<int>(flashes.*lamps.at(i) && !(before.*lamps.at(i)));
        }
        before = flashes;
    }
    EXPECT_EQ(counts, (std::array{60, 60, 30, 100}));
}

// Verifies SR-X2.
TEST(CrossingSequence, StaysClosedForASecondTrain) {
    Changes changes = play(
        "5,approach_a,occupied 50,road,occupied 52,approach_b,occupied 56,approach_a,clear "
        "58,approach_a,occupied "
        "60,road,clear 90,road,occupied 98,approach_a,clear 100,road,clear 140,approach_b,clear");
    EXPECT_EQ(changes["barriers"], "15 lowering, 23 down, 100.5 rising, 106.5 up")
        << "the first train hides the second beyond the road";
    EXPECT_EQ(changes["bells"], "5 on, 50 off, 60 on, 90 off");
}

// Verifies SR-X2.
TEST(CrossingSequence, GivesAWholePreAlarmForATrainThatComesAsTheBarriersRise) {
    Changes changes = play(from_a + "62,approach_a,occupied");
    EXPECT_EQ(changes["lights"], "5 red");
    EXPECT_EQ(changes["barriers"], once + ", 72 lowering, 80 down");
}

// Verifies SR-X2.
TEST(CrossingSequence, DoesNotTakeAWaitingTrainForTheDepartingOne) {
    EXPECT_EQ(play("5,approach_a,occupied 20,approach_b,occupied 50,road,occupied 58,approach_a,clear "
                   "60,road,clear")["lights"],
              "5 red");
    // It comes while the first stands on the road, and the first then backs away.
    EXPECT_EQ(play("5,approach_a,occupied 50,road,occupied 52,approach_b,occupied 60,road,clear "
                   "70,approach_a,clear")["lights"],
              "5 red");
    EXPECT_EQ(play(passage + "101,approach_b,occupied")["lights"], "5 red, 64 white, 101 red");
}

TEST(CrossingSequence, FollowsAShortEngineThatIsInOneSectionAtATime) {
    EXPECT_EQ(play("5,approach_a,occupied 50,approach_a,clear 50,road,occupied 60,road,clear "
                   "60,approach_b,occupied 90,approach_b,clear")["barriers"],
              once);
    EXPECT_EQ(play("5,approach_a,occupied 49,approach_a,clear 50,road,occupied 60,road,clear "
                   "61,approach_b,occupied 90,approach_b,clear")["barriers"],
              "15 lowering, 23 down, 60.5 rising, 66.5 up");
}

// Verifies SR-X2.
TEST(CrossingSequence, StaysClosedWhileAShuntingEngineIsBetweenTwoRelays) {
    EXPECT_EQ(play("5,approach_a,occupied 50,road,occupied 51,approach_a,clear 60,road,clear "
                   "60.4,approach_a,occupied 80,approach_a,clear 80.4,road,occupied")["barriers"],
              "15 lowering, 23 down");
}

// Verifies SR-X3.
TEST(CrossingSequence, HoldsTheAlarmForFortySecondsWhenNothingPassed) {
    EXPECT_EQ(play("5,approach_a,occupied 20,approach_a,clear")["barriers"], once);
    EXPECT_EQ(
        play("5,approach_a,occupied 10,approach_a,clear 30,approach_a,occupied 35,approach_a,clear")["bells"],
        "5 on, 75 off");
}

TEST(CrossingSequence, WarnsAtOnceOfAVehicleOnTheRoadSection) {
    Changes changes = play("5,road,occupied 60,road,clear");
    EXPECT_EQ(changes["barriers"], once);
    EXPECT_EQ(changes["bells"], "5 on, 23 off");
}

TEST(CrossingSignal, ShowsProceedOnlyOnceTheAlarmHasRunItsTimeWithNoCriticalFault) {
    Changes changes = play(passage, with_signal(Barriers::none));
    EXPECT_EQ(changes["signal"], "25 proceed, 60 caution");
    EXPECT_EQ(changes["lights"], "5 red, 60 white");
    EXPECT_EQ(play(passage, with_signal(Barriers::half))["signal"], "23 proceed, 60 caution");
    EXPECT_EQ(play("1,insulation,failed " + passage, with_signal(Barriers::half))["signal"], "");
    EXPECT_EQ(play("1,white,failed " + passage, with_signal(Barriers::half))["signal"],
              "23 proceed, 60 caution");
}

// Verifies SR-X4.
TEST(CrossingControls, TkAlarmsForAsLongAsItIsOn) {
    EXPECT_EQ(play("5,tk,on 30,tr_ei,pressed 60,tk,off")["barriers"], once);
    EXPECT_EQ(play_long("5,tk,on")["fault"], "");
}

// Verifies SR-X4.
TEST(CrossingControls, TrEiEndsTheAlarmOfTrOnAndNoOther) {
    EXPECT_EQ(play("5,tr_on,pressed 60,tr_ei,pressed")["barriers"], once);
    EXPECT_EQ(play("5,tr_on,pressed 20,approach_a,occupied 60,tr_ei,pressed")["lights"], "5 red");
    EXPECT_EQ(play("5,tr_on,pressed 5,tr_ei,pressed")["lights"], "5 red");
}

// Verifies SR-X4.
TEST(CrossingControls, KkPutsTheCrossingOutOfUse) {
    EXPECT_EQ(play_long("1,kk,on 5,approach_a,occupied 700,kk,off"),
              (Changes{{"lights", "1 off, 700 red"},
                       {"bells", "700 on"},
                       {"barriers", "710 lowering, 718 down"},
                       {"barrier_lamps", "712.5 on"},
                       {"fault", ""}}));
}

// Verifies SR-X4.
TEST(CrossingControls, PpCutsOutTheApproachesButNotTheRoadSection) {
    EXPECT_EQ(play("1,pp,pressed " + passage)["lights"], "50 red, 60 white");
    EXPECT_EQ(play("1,pp,pressed 2,approach_b,occupied 5,pp_ei,pressed 60,pp,pressed")["barriers"], once);
}

// Verifies SR-X4 and SR-X6.
TEST(CrossingControls, OnlyPalClearsALongAlarm) {
    Changes changes =
        play_long("5,approach_a,occupied 620,approach_a,clear 700,approach_b,occupied 800,pal,pressed");
    EXPECT_EQ(changes["fault"], "605 long_alarm, 800 none");
    EXPECT_EQ(changes["barriers"], "15 lowering, 23 down, 605 rising, 609 half, 810 lowering, 815.5 down");
    EXPECT_EQ(changes["lights"], "5 red");
    EXPECT_EQ(play_long("5,approach_a,occupied 500,pal,pressed")["fault"], "605 long_alarm");
}

TEST(CrossingControls, BarriersAreNotDrivenWhileTheCrankIsIn) {
    EXPECT_EQ(play("5,tk,on 30,crank,on 40,tk,off 60,crank,off")["barriers"], once);
}

// Verifies SR-X6.
TEST(CrossingFaults, LongAlarm) {
    EXPECT_EQ(play_long("5,road,occupied")["fault"], "605 long_alarm");
    EXPECT_EQ(play_long("5,approach_a,occupied 50,road,occupied")["fault"], "")
        << "a train stands across the road";
    EXPECT_EQ(play_long("5,approach_a,occupied", single_track(Barriers::doubled))["barriers"],
              "15 lowering, 23 down");

    Changes changes = play_long(from_a);
    EXPECT_EQ(changes["fault"], "660 long_alarm") << "a far section that stays occupied hides the next train";
    EXPECT_EQ(changes["lights"], "5 red, 64 white, 660 red");

    changes = play_long("5,approach_a,occupied 700,approach_b,occupied", with_signal(Barriers::half));
    EXPECT_EQ(changes["signal"], "23 proceed, 605 caution");
    EXPECT_EQ(changes["lights"], "5 red, 625 white, 700 red");
}

// Verifies SR-X5.
TEST(CrossingFaults, SupervisionContacts) {
    EXPECT_EQ(play("10,system,failed 20,system,sound")["fault"], "10.5 system, 22 none");
    EXPECT_EQ(play("10,barrier_circuit,failed")["fault"], "10.5 barrier");
    EXPECT_EQ(play("10,insulation,failed")["fault"], "10.5 earthing");
    EXPECT_EQ(play("10,mains,failed 12,mains,sound 20,mains,failed")["fault"], "25 low_voltage");
    EXPECT_EQ(std::ranges::count_if(all_faults, is_critical), 7);
}

// Verifies SR-X5.
TEST(CrossingFaults, BarriersFallToSixtyDegreesWithoutPower) {
    Changes changes = play("10,power,failed");
    EXPECT_EQ(changes["barriers"], "10 lowering, 12.5 half");
    EXPECT_EQ(changes["fault"], "10.5 system");
}

// Verifies SR-X5.
TEST(CrossingFaults, Reliability) {
    EXPECT_EQ(play("1,barrier_drive,failed " + passage)["fault"], "17 reliability");
    EXPECT_EQ(play("1,alarm_relay,failed " + passage + "110,alarm_relay,sound 120,tk,on 130,tk,off " +
                   "150,approach_a,occupied")["fault"],
              "5.5 reliability, 152 none")
        << "TK does not prove the approach";
}

// Verifies SR-X5.
TEST(CrossingFaults, BarrierPositionStandsUntilALoweringIsInTime) {
    EXPECT_EQ(play("1,slow_barrier,failed " + passage + "110,slow_barrier,sound 120,tk,on")["fault"],
              "25 barrier_position, 138 none");
    // Each side takes 9 s: the exit side has only 8.
    simulator::DrivenCrossing crossing{single_track(Barriers::doubled)};
    crossing.entry.lowering_time = crossing.exit.lowering_time = 9_s;
    crossing.inputs.controls.tk = true;
    while (!crossing.outputs().faults.has(Fault::barrier_position) && crossing.now() < Instant{} + 60_s) {
        crossing.step(0.1_s);
    }
    EXPECT_NEAR((crossing.now() - Instant{}).si(), 28, 0.2);
}

// Verifies SR-X5.
TEST(CrossingFaults, Lamps) {
    EXPECT_EQ(play("1,red_1,failed 1,red_2,failed " + passage)["fault"], "6 road_signal");
    EXPECT_EQ(play("1,red_2,failed " + passage)["fault"], "6 lamp");
    EXPECT_EQ(play("1,white,failed 20,white,sound")["fault"], "3 lamp, 20 none");
    EXPECT_EQ(play("1,filament,failed")["fault"], "1.5 lamp");
}

// Verifies SR-X5.
TEST(CrossingFaults, Operation) {
    EXPECT_EQ(play("10,stuck_alarm,failed 40,stuck_alarm,sound")["fault"], "22 operation, 40 none");
}

TEST(CrossingScript, RefusesWhatItCannotPlay) {
    EXPECT_REFUSED(play("5,aproach,occupied"), "line 2, column input is \"aproach\", but must be approach_a");
    EXPECT_REFUSED(play("5,road,on"), "must be occupied or clear");
    EXPECT_REFUSED(play("5,road,occupied 4,road,clear"),
                   "line 3, column t_s is 4, but the row above is at 5");
    EXPECT_REFUSED(play("-1,road,occupied"), "line 2, column t_s");
}

// Verifies SR-X1, SR-X2 and SR-X3.
TEST(CrossingTraffic, NeverFindsTheRoadOpenOrTheWarningShort) {
    const char* const wanted = std::getenv("RAILWARD_CROSSING_SEQUENCES");
    const auto tally = test::crossing_traffic::run(1, wanted ? std::stoi(wanted) : 3000);
    std::cout << fmt::format(
        "{} sequences, {} passages: {} came as barriers rose, {} followers, {} stops, {} turns ({} beyond "
        "the "
        "road), {} short engines, {} siding moves; least spare warning {:.2f} s\n",
        tally.sequences, tally.passages, tally.came_as_barriers_rose, tally.followers, tally.stops,
        tally.turns, tally.turns_beyond_the_road, tally.short_engines, tally.siding_moves,
        tally.least_spare_warning.si());
    EXPECT_EQ(tally.first_bad_seed, std::nullopt);
    EXPECT_THAT((std::array{tally.open_under_a_train, tally.short_warnings, tally.short_pre_alarms,
                            tally.faults, tally.left_closed}),
                testing::Each(0));
    EXPECT_THAT((std::array{tally.came_as_barriers_rose, tally.followers, tally.stops, tally.turns,
                            tally.turns_beyond_the_road, tally.short_engines, tally.siding_moves}),
                testing::Each(testing::Gt(100)));
}

TEST(CrossingTraffic, TheJudgeFindsBrokenRules) {
    EXPECT_GT(test::crossing_traffic::run(1, 100, {.approach_share = 0.95}).short_warnings, 10);
    EXPECT_GT(test::crossing_traffic::run(1, 100, {.turns_back_unasked = true}).open_under_a_train, 0);
}

}  // namespace
}  // namespace railward::crossing
