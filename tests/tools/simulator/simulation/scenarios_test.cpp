#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "locomotive/recorder/trip_reader.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/shell.hpp"
#include "tools/simulator/scenario_file/scenario_file.hpp"
#include "tools/simulator/simulation/outcome.hpp"

// Whole scenarios on the trial line, through every unit's real logic and with real signatures.
namespace railward::simulator {
namespace {

using supervision::Cause;
using supervision::Mode;
using testing::HasSubstr;

constexpr std::string_view at_60 = R"("start": {"signal": "N", "distance_m": 1503, "speed_kmh": 60})";
constexpr std::string_view road_clear =
    R"({"signal": "N", "aspect": "clear"}, {"signal": "N1", "aspect": "clear"},
                                           {"signal": "B1", "aspect": "clear"})";

std::string train(std::string_view members) {
    return fmt::format(R"({{"train": "{}", {}}})",
                       test::source_file("examples/trains/m62-3000t.json").string(), members);
}

Scenario scenario(const std::string& trains, std::string_view events = "", std::string_view more = "") {
    const std::string text =
        fmt::format(R"({{"line": "{}", "trains": [{}], "events": [{}]{}}})",
                    test::source_file("examples/trial/line.json").string(), trains, events, more);
    return read_scenario(json::Field::parse(text, "scenario.json"));
}

struct Played {
    explicit Played(Scenario scenario) : simulation(std::move(scenario), Signatures::checked) {
        Observer observer{simulation};
        do {
            simulation.step();
            observer.observe();
            const Mode mode = simulation.cycle().status.mode;
            if (modes.empty() || modes.back() != mode) {
                modes.push_back(mode);
            }
        } while (!observer.is_over());
        outcome = observer.outcome();
    }

    Simulation simulation;
    Outcome outcome;
    std::vector<Mode> modes;
};

json::Field simulate(std::string_view example, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"simulate", test::source_file(example).string(), "--json"});
    const test::Finished finished = test::run_railward(more);
    EXPECT_EQ(finished.status, 0) << finished.errors;
    return json::Field::parse(finished.output, "output");
}

// Verifies SR-S1.
TEST(Trial, TheIgnoringDriverIsWarnedBrakedTenSecondsLaterAndStopsShort) {
    const test::ScratchFolder folder;
    const json::Field result =
        simulate("examples/trial/ignores-warning.json", {"-o", folder / "trip.sqlite"});
    EXPECT_NEAR(result["epv_cut_at_s"].number() - result["warning_at_s"].number(), 10, 0.5);
    EXPECT_GT(result["stopped_short_m"].number(), 0);
    EXPECT_LE(result["stopped_short_m"].number(), 150);

    const std::vector<recorder::Event> logged = recorder::TripReader{folder / "trip.sqlite"}.new_events();
    const auto brake =
        std::ranges::find(logged, recorder::EventKind::emergency_brake, &recorder::Event::kind);
    ASSERT_NE(brake, logged.end());
    EXPECT_THAT(brake->sentence, HasSubstr("signal N at Stop"));
}

// Verifies SR-S4.
TEST(Trial, TheHeedingDriverIsWarnedAndNeverBraked) {
    const json::Field result = simulate("examples/trial/heeds-warning.json");
    EXPECT_GT(result["warning_at_s"].number(), 0);
    EXPECT_FALSE(result.find("epv_cut_at_s"));
    EXPECT_GT(result["stopped_short_m"].number(), 0);
}

// Verifies SR-S6.
TEST(Trial, ASignalThatDropsUnexpectedlyIsAnsweredAtOnce) {
    // At 52 s the train is 636 m away: within its margins, but it can still stop.
    const Played played{scenario(train(at_60), R"({"signal": "N", "aspect": "clear"},
                                                  {"at_s": 52, "signal": "N", "aspect": "stop"})")};
    EXPECT_NEAR(played.outcome.epv_cut_at.value().si(), 52.2, 0.11);
    EXPECT_GT(played.outcome.stopped_short.value(), 0_m);
}

// Verifies SR-S6 and SR-S7.
TEST(Trial, ASignalThatClearsEndsTheWarningAndItsReturnToStopBehindTheFrontDoesNotBrake) {
    const Played played{scenario(train(at_60), R"({"signal": "N1", "aspect": "clear"},
                                                  {"at_s": 42, "signal": "N", "aspect": "caution"})")};
    EXPECT_LT(played.outcome.warning_at.value(), 42_s);
    EXPECT_FALSE(played.outcome.braked_for);
    EXPECT_NEAR(to_kmh(played.outcome.speed_at_mark.value()), 60, 1);
    EXPECT_FALSE(played.outcome.stopped_short);
}

// Verifies SR-S6.
TEST(Trial, ALostLinkOrUnitStopsTheTrainAtTheNextSignal) {
    const Played no_link{
        scenario(train(fmt::format(R"({}, "link_outages": [{{"from_s": 5}}])", at_60)), road_clear)};
    const Played no_unit{scenario(
        train(at_60), fmt::format(R"({}, {{"at_s": 5, "unit": "entry", "connected": false}})", road_clear))};
    for (const Played* played : {&no_link, &no_unit}) {
        EXPECT_EQ(played->outcome.braked_for, Cause::signal_expired);
        EXPECT_GT(played->outcome.stopped_short.value(), 0_m);
    }
}

TEST(Trial, AShortOutageOrASlowLossyRadioBrakesNobody) {
    const Played played{
        scenario(train(fmt::format(R"({}, "link_outages": [{{"from_s": 2, "for_s": 20}}])", at_60)),
                 road_clear, R"(, "radio": {"delay_s": 0.5, "loss_pct": 5})")};
    EXPECT_FALSE(played.outcome.braked_for);
    EXPECT_TRUE(played.outcome.speed_at_mark);
}

// Verifies SR-S17.
TEST(Trial, BrakesFarWorseThanDeclaredOverrunTripTheTrainAndAreNoticed) {
    const Played played{scenario(train(fmt::format(R"({}, "real": {{"brake_share": 0.6}})", at_60)))};
    EXPECT_LT(played.outcome.stopped_short.value(), 0_m);
    EXPECT_EQ(played.modes.back(), Mode::trip);
    EXPECT_NEAR(played.simulation.cycle().status.weak_brakes.value(), 0.6, 0.05);
}

// Verifies SR-S18.
TEST(Trial, ADriverDrawsUpPassesTheStopOnAnOrderAndRegainsFullSupervision) {
    const Played played{scenario(
        train(
            R"("start": {"signal": "N", "distance_m": 400, "speed_kmh": 25}, "driver": {"habit": "follows_permitted"})"),
        R"({"signal": "N1", "aspect": "clear"}, {"at_s": 260, "request": "pass_stop"})",
        R"(, "duration_s": 650)")};
    EXPECT_THAT(played.modes,
                testing::ElementsAre(Mode::start_up, Mode::full, Mode::passing_stop, Mode::full));
    EXPECT_FALSE(played.outcome.braked_for);
}

// Verifies SR-S11.
TEST(OtherTrains, OneThatHasGoneSilentStillStopsTheTrainUntilTheDispatcherRemovesIt) {
    const std::string trains = train(at_60) + ", " + train(R"("id": "ahead", "link_outages": [{"from_s": 1}],
        "start": {"track": "main", "at_m": 800, "distance_m": 100, "speed_kmh": 20},
        "driver": {"habit": "ignores_warning", "speed_kmh": 0})");
    const Played silent{scenario(trains, road_clear)};
    EXPECT_EQ(silent.outcome.braked_for, Cause::train_ahead);
    EXPECT_LT(silent.simulation.train().front(), 300_m + 700_m - 550_m);

    const Played removed{scenario(
        trains, fmt::format(R"({}, {{"at_s": 40, "order": "train_removed", "train": "ahead"}})", road_clear),
        R"(, "duration_s": 100)")};
    EXPECT_FALSE(removed.outcome.braked_for);
}

// Verifies SR-S11.
TEST(OtherTrains, OneInTheLoopIsPassedAtFullSpeed) {
    const std::string trains = train(at_60) + ", " + train(R"(
        "start": {"track": "loop", "at_m": 850, "distance_m": 150, "speed_kmh": 20},
        "driver": {"habit": "ignores_warning", "speed_kmh": 0})");
    const Played played{scenario(trains, road_clear, R"(, "duration_s": 165)")};
    EXPECT_FALSE(played.outcome.warning_at);
    EXPECT_GT(played.simulation.train().front(), 1200_m);
}

// Verifies SR-S12.
TEST(Orders, ALiftedLimitIsNotBrakedForAndARemoteStopIsAnsweredAtOnce) {
    const Played played{scenario(train(at_60), fmt::format(R"({},
        {{"order": "speed_limit", "track": "approach", "from": "3400", "to": "3500", "speed_kmh": 15}},
        {{"at_s": 10, "lift": 1}}, {{"at_s": 70, "order": "remote_stop", "train": "train-1"}})",
                                                           road_clear))};
    EXPECT_EQ(played.outcome.braked_for, Cause::remote_stop);
    EXPECT_NEAR(played.outcome.epv_cut_at.value().si(), 70.2, 0.11);
}

// Verifies SR-S23.
TEST(Driver, OneWhoSleepsOrLeavesTheTrainToRollIsBraked) {
    const Played asleep{
        scenario(train(fmt::format(R"({}, "driver": {{"habit": "asleep"}})", at_60)), road_clear)};
    EXPECT_EQ(asleep.outcome.braked_for, Cause::vigilance);
    const Played in_neutral{scenario(train(at_60), R"({"at_s": 3, "handles": {"reverser": "neutral"}})")};
    EXPECT_EQ(in_neutral.outcome.braked_for, Cause::roll_away);
}

TEST(ScenarioFile, AFaultIsRefusedWithItsField) {
    EXPECT_REFUSED(scenario(""), "trains must hold from 1 to 16 trains");
    EXPECT_REFUSED(scenario(train(R"("start": {"signal": "X"})")),
                   "start.signal is \"X\", but the line has no such signal");
    EXPECT_REFUSED(scenario(train(R"("start": {"track": "X", "at_m": 1})")), "start.track is not a track");
    EXPECT_REFUSED(scenario(train(fmt::format(R"({}, "id": "entry")", at_60))), "of another unit");
    EXPECT_REFUSED(scenario(train(at_60), R"({"at_s": 1})"), "needs one of signal");
    EXPECT_REFUSED(scenario(train(at_60), R"({"signal": "N", "aspect": "red"})"), "aspect");
    EXPECT_REFUSED(scenario(train(at_60), R"({"order": "speed_limit", "track": "main"})"),
                   "not a possible order");
    EXPECT_REFUSED(scenario(train(at_60), "", R"(, "version": 2)"), "version");
    EXPECT_REFUSED(Played{scenario(train(R"("start": {"signal": "N", "distance_m": 3500, "speed_kmh": 0})"))},
                   "needs 4050 m of track");
}

// Verifies SR-H2.
TEST(Trial, ARelayThatWeldsOnTheWayIsFoundOutWhenTheBrakeIsNeeded) {
    const auto played_with = [](bool service_brake) {
        Scenario welded =
            scenario(train(at_60), R"({"at_s": 5, "epv_relay": "welded"})", R"(, "duration_s": 110)");
        welded.trains[0].unit.train.traction_cut_off = service_brake;
        welded.trains[0].unit.train.service_brake_command = service_brake;
        welded.happenings.push_back({10_s, telegram::Order{.number = 1}});
        return Played{std::move(welded)};
    };
    const Played helpless = played_with(false);
    EXPECT_EQ(helpless.simulation.cycle().status.epv_relay, supervision::EpvRelay::welded);
    EXPECT_NEAR(to_kmh(helpless.outcome.speed_at_mark.value()), 60, 1);
    const Played wired = played_with(true);
    EXPECT_EQ(wired.simulation.cycle().status.epv_relay, supervision::EpvRelay::welded);
    EXPECT_GT(wired.outcome.stopped_short.value(), 0_m);
}

// Verifies SR-H3.
TEST(Trial, TheSelfTestAfterAStopIsNoBrake) {
    const Played played{scenario(train(fmt::format(R"({}, "driver": {{"habit": "heeds_warning"}})", at_60)),
                                 "", R"(, "duration_s": 180)")};
    EXPECT_EQ(played.simulation.cycle().status.epv_relay, supervision::EpvRelay::proven);
    EXPECT_FALSE(played.outcome.epv_cut_at);
}

}  // namespace
}  // namespace railward::simulator
