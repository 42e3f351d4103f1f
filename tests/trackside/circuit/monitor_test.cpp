#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "tests/support/circuit/bench.hpp"
#include "trackside/circuit/sample_format.hpp"

namespace railward::circuit {
namespace {

using simulator::Shunting;
using simulator::Surface;
using test::CircuitBench;
using testing::ElementsAre;
using testing::IsEmpty;

using Spells = std::vector<Interval<Seconds>>;

/// Without what a monitor says while it starts.
Spells in_service(Spells spells) {
    std::erase_if(spells, [](Interval<Seconds> spell) { return spell.high < 3_s; });
    return spells;
}

MATCHER_P2(Lasts, from, to, "") {
    *result_listener << "lasts from " << arg.low.si() << " to " << arg.high.si();
    return std::abs(arg.low.si() - from) <= 0.3 && std::abs(arg.high.si() - to) <= 0.3;
}

/// Sets the relay at each time, down and up in turn, and runs to the last.
void work_relay(CircuitBench& bench, std::initializer_list<double> times) {
    for (const double time : times) {
        bench.run_until(Seconds{time});
        bench.relay_up = time == *std::prev(times.end()) ? bench.relay_up : !*bench.relay_up;
    }
}

const Shunting on_clean_rail{{40_s, 60_s}};
const Shunting on_rust{{40_s, 60_s}, Surface::rust, 380, 5_s};
const Shunting never_shunting{{40_s, 60_s}, Surface::rust, 380};

// Verifies SR-Q2.
TEST(RustyRail, TheLevelLosesTheTrainAndTheCombinedResultNeverDoes) {
    for (const double carrier : {1700, 2000, 2300, 2600}) {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            SCOPED_TRACE(testing::Message() << carrier << " Hz, seed " << seed);
            CircuitBench bench{
                {.carrier_hz = carrier,
                 .shift_hz = seed % 3 == 0 ? 10.0 : 11.0,
                 .code = seed % 2 == 0 ? std::nullopt : std::optional{static_cast<int>(2 * seed - 1)},
                 .phase_jumps = seed >= 7,
                 .trains = {on_rust},
                 .seed = seed}};
            bench.run_until(65_s);
            const Spells by_level = in_service(bench.level_occupied);
            ASSERT_EQ(by_level.size(), 2U);
            EXPECT_GT(by_level[1].low - by_level[0].high, 10_s);
            // As the receiver knew it at the time: a fifth of a second late, and then released.
            EXPECT_THAT(in_service(bench.occupied), ElementsAre(Lasts(40.2, 61)));
            EXPECT_NEAR(bench.passages().at(0).residual_mv.value(), 375, 30);
        }
    }
}

// Verifies SR-Q4.
TEST(EmptyTrack, IsNeverOccupiedInTwoHoursOfInterference) {
    for (const double carrier : {1700, 2000, 2300, 2600}) {
        EXPECT_EQ(test::false_occupations(carrier, 1800_s, 7), 0U) << carrier;
    }
}

// Verifies SR-Q4.
TEST(EmptyTrack, IsNotOccupiedByTractionThatIsFiveTimesAsStrongInTheHarmonicsBandAsBesideIt) {
    EXPECT_EQ(test::false_occupations(1700, 4400_s, 1700), 0U);
}

// Verifies SR-Q6.
TEST(Monitor, AnOrdinaryTrainIsRecordedAndRaisesNothing) {
    CircuitBench bench{{.trains = {on_clean_rail}}};
    bench.start_ms = 1'000'000;
    work_relay(bench, {40.6, 61.5, 70});
    EXPECT_THAT(in_service(bench.held), IsEmpty());
    ASSERT_EQ(bench.records.size(), 1U);
    EXPECT_NEAR(static_cast<double>(bench.records[0].at_ms), 1'040'200, 100);
    const Passage passage = bench.passages().at(0);
    EXPECT_NEAR(passage.length.si(), 21.3, 0.2);
    EXPECT_NEAR(passage.residual_mv.value(), 50, 2);
    EXPECT_NEAR(passage.empty_mv.value(), 550, 10);
    EXPECT_FALSE(passage.poor_shunt || passage.lost_by_relay || passage.harmonic_db);
}

// Verifies SR-Q6.
TEST(Monitor, ARelayThatIsSlowToDropOrQuickToPickUpOrBouncesIsNoAlarm) {
    CircuitBench bench{{.trains = {on_clean_rail}}};
    work_relay(bench, {42.5, 42.53, 42.55, 60, 60.02, 60.04, 70});
    EXPECT_THAT(bench.alarm_story(), IsEmpty());
    EXPECT_EQ(bench.passages().size(), 1U);
    EXPECT_GT(in_service(bench.held).at(0).low, 42.5_s);
}

// Verifies SR-Q5.
TEST(Monitor, HoldsTheSignalsAndRaisesAnAlarmWhileTheRelayHasLostATrain) {
    CircuitBench bench{{.trains = {on_rust}}};
    work_relay(bench, {40.4, 43, 58, 61.5, 70});
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(43, 61)));
    EXPECT_THAT(bench.alarm_story(),
                ElementsAre("+train_lost", "+train_lost with signal", "-train_lost", "+poor_shunt"));
    const Passage passage = bench.passages().at(0);
    EXPECT_TRUE(passage.lost_by_relay && passage.poor_shunt && passage.harmonic_db > 10);

    // The signal is the five seconds up to the alarm, and follows it.
    EXPECT_EQ(bench.records.at(1).at_ms - bench.records.at(0).at_ms, 10'000);
    const records::Alarm alarm = records::decode_alarm(bench.records.at(1).payload).value();
    std::vector<float> samples;
    RawDecoder{{}}.decode(ByteView{alarm.evidence}.subspan(44), samples);
    ASSERT_EQ(samples.size(), 5U * 32000);
    const auto measured = Meter{{Hertz{2300}, 32000, 2000}}.add(samples).measurements;
    EXPECT_GT(measured.front().level_mv, 500);
    EXPECT_LT(measured.at(40).level_mv, 160);
    const auto last = json::Field::parse(alarm.detail, "detail")["trace"].items().back().items();
    EXPECT_NEAR(last.at(1).number(), measured.back().level_mv, 10);
}

// Verifies SR-Q5.
TEST(Monitor, ABriefLossUnderATrainIsAnAlarmToo) {
    CircuitBench bench{{.trains = {on_rust}}};
    work_relay(bench, {40.4, 50, 50.5, 61.5, 70});
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(50, 53.5)));
    EXPECT_TRUE(bench.passages().at(0).lost_by_relay);
}

// Verifies SR-Q10.
TEST(Monitor, ARelayThatDropsForAMomentLeavesNoGapInTheHold) {
    CircuitBench bench{{.trains = {on_rust}}};
    work_relay(bench, {40.4, 43, 48, 48.01, 52, 54, 70});
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(43, 61.1)));
}

// Verifies SR-Q6 and SR-Q10.
TEST(Monitor, ACutRelayWireDoesNotTurnTheHoldOffNorBrakeTheTrainThatEnters) {
    CircuitBench bench{{.trains = {on_clean_rail}}};
    work_relay(bench, {5, 70});
    EXPECT_THAT(bench.alarm_story(), ElementsAre("+relay_down"));
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(43.2, 61)));
}

// Verifies SR-Q5 and SR-Q6.
TEST(Monitor, ATrainThatTheRelayNeverSeesIsGivenTimeToPassTheSignal) {
    CircuitBench bench{{.trains = {never_shunting}}};
    bench.run_until(70_s);
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(43.9, 61.1)));
    EXPECT_THAT(bench.alarm_story(), testing::Contains("+train_lost with signal"));
}

TEST(Monitor, APoorShuntIsWarnedOfUntilATrainShuntsWell) {
    CircuitBench bench{{.trains = {{{10_s, 90_s}, Surface::clean, 100}, {{100_s, 110_s}}}}};
    work_relay(bench, {10.4, 80});
    EXPECT_THAT(bench.alarm_story(), ElementsAre("+poor_shunt"));
    work_relay(bench, {91.5, 100.4, 111.5, 115});
    EXPECT_THAT(bench.alarm_story(), ElementsAre("+poor_shunt", "+poor_shunt", "-poor_shunt"));
}

TEST(Monitor, WarnsOfARelayThatStaysDownAndOfHavingNoReference) {
    CircuitBench bench{{}};
    work_relay(bench, {5, 610, 650});
    EXPECT_THAT(bench.alarm_story(),
                ElementsAre("+relay_down", "+no_reference", "-relay_down", "-no_reference"));
    EXPECT_THAT(in_service(bench.held), IsEmpty());
    EXPECT_EQ(bench.passages().at(0).residual_mv, std::nullopt);
}

struct Spoiling {
    std::string fault;
    double noticed_s;
    std::function<void(std::vector<float>&)> spoil;
};

std::vector<Spoiling> spoilings() {
    return {{"no_samples", 1, [](std::vector<float>& samples) { samples.clear(); }},
            {"frozen", 1, [](std::vector<float>& samples) { std::ranges::fill(samples, 0.25F); }},
            {"frozen", 1,
             [first = std::vector<float>{}](std::vector<float>& samples) mutable {
                 first = first.empty() ? samples : first;
                 samples = first;
             }},
            {"clipped", 2.1,
             [](std::vector<float>& samples) {
                 std::ranges::transform(samples, samples.begin(),
                                        [](float one) { return std::clamp(4 * one, -1.F, 1.F); });
             }},
            {"wrong_rate", 10.1, [scan = 0](std::vector<float>& samples) mutable {
                 samples.resize(++scan % 20 < 10 ? samples.size() : 0);
             }}};
}

// Verifies SR-Q7.
TEST(Monitor, SamplesThatCannotBeBelievedRaiseAnAlarmAndHoldTheSignalsUnlessTheRelayIsToBeTrusted) {
    for (const WithoutSamples policy : {WithoutSamples::stop, WithoutSamples::trust_relay}) {
        for (const auto& [fault, noticed_s, spoil] : spoilings()) {
            SCOPED_TRACE(fault);
            CircuitBench bench{{}, policy};
            bench.run_until(40_s);
            bench.spoil = spoil;
            bench.run_until(55_s);
            bench.spoil = {};
            bench.run_until(80_s);
            EXPECT_THAT(bench.alarm_story(), ElementsAre("+" + fault, "-" + fault));
            const Spells held = in_service(bench.held);
            ASSERT_EQ(held.size(), policy == WithoutSamples::stop ? 1U : 0U);
            EXPECT_TRUE(held.empty() || (held[0].low <= Seconds{40 + noticed_s} && held[0].high > 57_s));
        }
    }
}

// Verifies SR-Q7.
TEST(Monitor, LosingTheSamplesDoesNotLetGoOfALostTrain) {
    CircuitBench bench{{.trains = {never_shunting}}, WithoutSamples::trust_relay};
    bench.run_until(50_s);
    bench.spoil = spoilings().front().spoil;
    bench.run_until(100_s);
    bench.spoil = {};
    bench.run_until(110_s);
    EXPECT_THAT(in_service(bench.held), ElementsAre(Lasts(43.9, 102.5)));
}

// Verifies SR-Q8.
TEST(Learning, NeverTakesInATrainThatStandsOrThatTheUnitStartsUnder) {
    CircuitBench bench{{.trains = {{{40_s, 200_s}, Surface::rust, 380}}}};
    bench.run_until(39_s);
    const Reference learned = bench.monitor.reference().value();
    bench.run_until(199_s);
    EXPECT_EQ(bench.monitor.reference(), learned);

    CircuitBench restarted{
        {.trains = {{{0_s, 60_s}, Surface::rust, 380}}}, WithoutSamples::trust_relay, learned};
    restarted.run_until(70_s);
    EXPECT_THAT(restarted.held, ElementsAre(Lasts(0, 61.1)));
    EXPECT_EQ(restarted.monitor.reference(), learned);
}

void survey(Learner& learner, Seconds time, float harmonic, bool seems_empty = true) {
    for (Seconds done; done < time; done += Measurement::period) {
        learner.add({.level_mv = 500, .harmonic = harmonic, .brief = harmonic}, seems_empty);
    }
}

// Verifies SR-Q8.
TEST(Learning, LeavesOutTheTimeAroundATrainAndRisesOnlyAfterAnHour) {
    Learner learner;
    survey(learner, 29_s, 9);  // a train is found just before its survey would have counted
    survey(learner, 1_s, 9, false);
    EXPECT_EQ(learner.reference(), std::nullopt);
    survey(learner, 4.9_s, 9);
    survey(learner, 26_s, 2);
    EXPECT_EQ(learner.reference().value().mean, 2);
    survey(learner, 3500_s, 3);
    EXPECT_EQ(learner.reference()->mean, 2);
    survey(learner, 200_s, 3);
    EXPECT_EQ(learner.reference()->mean, 3);
    survey(learner, 50_s, 1);
    EXPECT_EQ(learner.reference()->mean, 1);
}

TEST(Residual, LeavesOutASlowEntryAndExitButNotALossBetweenThem) {
    const auto of = [](std::initializer_list<double> each_second) {
        Residual residual;
        for (const double level_mv : each_second) {
            for (int i = 0; i < 50; ++i) {
                residual.add(level_mv, false, {});
            }
        }
        return residual.mv();
    };
    EXPECT_EQ(of({150, 100, 40, 40, 40, 40, 40, 120, 200}), 40);
    EXPECT_EQ(of({150, 40, 40, 130, 40, 40, 200}), 130);
    EXPECT_EQ(of({150, 90, 90, 90, 200}), 90);
}

}  // namespace
}  // namespace railward::circuit
