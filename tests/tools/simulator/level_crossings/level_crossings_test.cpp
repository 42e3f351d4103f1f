#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <set>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/campaign/fleet.hpp"
#include "tools/campaign/test_line.hpp"
#include "tools/line_check/line_check.hpp"
#include "tools/simulator/scenario_file/scenario_file.hpp"
#include "tools/simulator/simulation/outcome.hpp"

// Simulated trains, relays and radio round the real monitor, trackside unit, router and locomotive unit.
namespace railward::simulator {
namespace {

using supervision::Cause;
using supervision::Passage;

constexpr CrossingIndex crossing{0};

/// Of each sweep. `RAILWARD_CROSSING_RUNS` asks for more.
std::uint64_t runs() {
    const char* asked = std::getenv("RAILWARD_CROSSING_RUNS");
    return asked == nullptr ? 50 : std::stoull(asked);
}

struct Played {
    explicit Played(Scenario scenario, Signatures signatures = Signatures::skipped) {
        Simulation simulation{std::move(scenario), signatures};
        Observer observer{simulation};
        do {
            simulation.step();
            observer.observe();
            note(simulation);
        } while (!observer.is_over());
        outcome = observer.outcome();
    }

    void note(const Simulation& simulation) {
        const supervision::Status& status = simulation.cycle().status;
        const RunningTrain& train = simulation.train();
        if (status.next_crossing && simulation.time() >= 0_s) {
            states.insert(status.next_crossing->state);
            passages.insert(status.next_crossing->passage);
        }
        if (!status.coils.hold_epv && !epv_opened_at) {
            epv_opened_at = train.front();
        }
        if (train.speed() == 0_mps && train.front() < 0_m) {
            stood_short = -train.front();
        }
        if (Stretch{0_m, 10_m}.contains(train.front())) {
            met_open_road |= !simulation.crossings().is_closed(crossing);
            fastest_on_road = std::max(fastest_on_road, train.speed());
        }
    }

    std::string braked_for() const {
        return std::string{outcome.braked_for ? name_of(*outcome.braked_for) : "nothing"};
    }

    Outcome outcome;
    std::set<CrossingState> states;
    std::set<Passage> passages;
    std::optional<Metres> epv_opened_at;
    std::optional<Metres> stood_short;  ///< of the road, when it last stood before it
    bool met_open_road = false;
    Speed fastest_on_road;
};

/// Any train at any speed, over LTE or GSM-R, towards a crossing beyond a station. Its approach section is as
/// short as the rules allow: 30 s at the line speed. The line is level or falls, so the driver keeps his
/// speed.
Scenario drawn(Random& random) {
    const TrainData train = campaign::draw_train(random);
    const Speed speed = random.between(20_kmh, std::min(train.max_speed, campaign::top_speed));
    const Permil gradient{std::min(0.0, random.between(-6.0, 3.0))};
    Scenario scenario{
        .line = campaign::draw_line(random, {16000_m, 12000_m, speed + 3_kmh, {gradient, gradient}}),
        .trains = {plan_train("train", train)},
        .seed = random.bits()};
    const Metres middle = random.between(50_m, 600_m);
    const Metres approach = (speed + 3_kmh) * 30_s;
    scenario.line.units.push_back({"road"});
    scenario.line.crossings = {{"road", {campaign::track::beyond, middle}}};
    scenario.line.watched_crossings = {{"LC", UnitIndex{1}, {{"road", approach, approach}}}};
    for (const SignalIndex signal : {campaign::signal::entry, campaign::signal::exit}) {
        scenario.happenings.push_back({Happening::at_the_start, Happening::Show{signal, {Aspect::clear}}});
    }
    if (random.chance(0.5)) {
        scenario.radio = {0.5_s, 0.3_s};
    }
    TrainPlan& plan = scenario.trains.front();
    plan.real = campaign::draw_real_train(random, train, speed, gradient);
    plan.mark = {{campaign::track::beyond}, middle - 5_m};
    // The unit is switched on at speed, so it must have heard the station in time.
    plan.before_mark = middle + 1200_m + speed * 200_s;
    plan.speed = speed;
    plan.driver = {Habit::ignores_warning, speed, random.between(1_s, 3_s)};
    return scenario;
}

Scenario failing(Scenario scenario, Seconds at, std::string_view fault) {
    if (fault == "silence") {
        scenario.happenings.push_back({at, Happening::Connect{UnitIndex{1}, false}});
    } else {
        scenario.happenings.push_back({at, Happening::Fail{crossing, std::string{fault}}});
    }
    return scenario;
}

/// How far the simulated train really runs once its EPV circuit opens, with no other brake or cut-off.
Metres real_stopping_distance(Scenario scenario) {
    TrainData& train = scenario.trains.front().unit.train;
    train.service_brake_command = train.traction_cut_off = false;
    const Played played{failing(std::move(scenario), 0_s, "broken_boom")};
    return -played.outcome.stopped_short.value() - played.epv_opened_at.value();
}

void expect_stop_short(const Played& played, Metres& least) {
    ASSERT_THAT(played.braked_for(), testing::StartsWith("crossing_"));
    ASSERT_TRUE(played.stood_short);
    least = std::min(least, *played.stood_short);
}

// Verifies SR-K2 and SR-K5.
TEST(Sweep, AHealthyCrossingNeverRestrictsATrain) {
    for (std::uint64_t seed = 1; seed <= runs(); ++seed) {
        SCOPED_TRACE(seed);
        Random random{seed};
        Scenario scenario = drawn(random);
        TrainPlan& plan = scenario.trains.front();
        if (random.chance(0.5)) {
            const Seconds from = plan.before_mark / plan.speed - random.between(20_s, 110_s);
            plan.sensors.faults = {{SensorFault::Kind::outage, from, 120_s}};
        }
        const Played played{std::move(scenario)};
        EXPECT_THAT(played.passages, testing::ElementsAre(Passage::free));
        EXPECT_THAT(played.states,
                    testing::ElementsAre(CrossingState::open, CrossingState::closing, CrossingState::closed));
        EXPECT_TRUE(played.outcome.speed_at_mark);
        EXPECT_EQ(played.braked_for(), "nothing");
        EXPECT_FALSE(played.met_open_road);
    }
}

// Verifies SR-K8.
TEST(Sweep, ATrainThatCanStillStopWhenTheCrossingFailsStopsShortOfTheRoad) {
    constexpr std::array faults{"broken_boom", "earthed_motor", "no_power", "out_of_use", "silence"};
    Metres least = Metres::infinite();
    for (std::uint64_t seed = 1; seed <= runs(); ++seed) {
        Random random{seed};
        Scenario scenario = drawn(random);
        const std::string_view fault = faults.at(seed % faults.size());
        SCOPED_TRACE(fmt::format("{}, {}", seed, fault));
        // Half fail at the last moment: the news needs a second and two hops, or silence the age limit.
        const TrainPlan& plan = scenario.trains.front();
        const Seconds news =
            fault == "silence" ? 7_s : 1_s + 2 * (scenario.radio.delay + scenario.radio.jitter);
        const Seconds last = (plan.before_mark - real_stopping_distance(scenario)) / plan.speed - news;
        const Seconds at = random.chance(0.5) ? last : random.between(0_s, last);
        expect_stop_short(Played{failing(std::move(scenario), at, fault)}, least);
    }
    fmt::print("The nearest train stood {:.1f} m short of the road.\n", least.si());
}

// Verifies SR-K3, SR-K8 and SR-K9.
TEST(Sweep, AFailureThatShowsOnlyWhenTheTrainComesStopsItInAnApproachThatPassesTheLineCheck) {
    constexpr std::array faults{"no_shunt", "deaf_approach", "no_lowering", "motor_contact"};
    Metres least = Metres::infinite();
    for (std::uint64_t seed = 1; seed <= runs(); ++seed) {
        Random random{seed};
        Scenario scenario = drawn(random);
        const std::string_view fault = faults.at(seed % faults.size());
        SCOPED_TRACE(fmt::format("{}, {}", seed, fault));
        Metres& approach = scenario.line.watched_crossings.front().tracks.front().approach_forward;
        const line_check::Report report =
            line_check::check(Line{scenario.line}, {scenario.trains.front().unit.train});
        for (const line_check::Warning& warning : report.warnings) {
            if (warning.check == "approach_for_stop") {
                approach = std::max(approach, warning.shortfall->needs);
            }
        }
        expect_stop_short(Played{failing(std::move(scenario), Happening::at_the_start, fault)}, least);
    }
    fmt::print("The nearest train stood {:.1f} m short of the road.\n", least.si());
}

// Verifies SR-K4.
TEST(Sweep, ADriverWhoFollowsThePermittedSpeedStopsAndPassesAtCautionSpeedUnbraked) {
    for (std::uint64_t seed = 1; seed <= runs(); ++seed) {
        SCOPED_TRACE(seed);
        Random random{seed};
        Scenario scenario = drawn(random);
        scenario.trains.front().driver.habit = Habit::follows_permitted;
        const Played played{failing(std::move(scenario), Happening::at_the_start, "broken_boom")};
        EXPECT_EQ(played.braked_for(), "nothing");
        EXPECT_TRUE(played.stood_short);
        EXPECT_TRUE(played.outcome.speed_at_mark);
        EXPECT_LT(to_kmh(played.fastest_on_road), 20 + 4);
    }
}

// Verifies SR-K8.
TEST(Example, TheTrainIsWarnedBrakedAndStopsShortOfTheBrokenBoom) {
    const Played played{read_scenario_file(test::source_file("examples/trial/crossing-fails.json")),
                        Signatures::checked};
    EXPECT_EQ(played.outcome.braked_for, Cause::crossing_failed);
    EXPECT_NEAR((*played.outcome.epv_cut_at - *played.outcome.warning_at).si(), 10, 0.5);
    EXPECT_GT(played.outcome.stopped_short.value(), 0_m);
}

Scenario on_the_trial_line(std::string_view start, std::string_view events, int seconds) {
    const std::string text = fmt::format(
        R"({{"line": "{}", "trains": [{{"train": "{}", "start": {{"crossing": "harbour_road", {}}}}}],
             "events": [{{"signal": "N1", "aspect": "clear"}}, {{"signal": "B1", "aspect": "clear"}}, {}],
             "duration_s": {}}})",
        test::source_file("examples/trial/crossing-line.json").string(),
        test::source_file("examples/trains/m62-light.json").string(), start, events, seconds);
    return read_scenario(json::Field::parse(text, "scenario.json"));
}

// Verifies SR-K5.
TEST(Scenarios, ALongAlarmThatRaisesTheBarriersAsAWaitingTrainMovesOffDoesNotBrakeIt) {
    constexpr std::string_view waits = R"({"at_s": 1, "handles": {"brake": 1}},
        {"at_s": 500, "handles": {}}, {"at_s": 570, "handles": {"throttle": 0.3}}, {"at_s": 600, "handles": {}})";
    const Played played{on_the_trial_line(R"("distance_m": 110, "speed_kmh": 10)", waits, 635)};
    EXPECT_THAT(played.states, testing::IsSupersetOf({CrossingState::closed, CrossingState::failed}));
    EXPECT_THAT(played.passages, testing::ElementsAre(Passage::caution, Passage::free));
    EXPECT_EQ(played.braked_for(), "nothing");
    EXPECT_TRUE(played.met_open_road);
}

TEST(Scenarios, TheTripLogTellsWhenACrossingRestrictsTheTrain) {
    constexpr std::string_view events = R"({"at_s": 1, "crossing": "harbour_road", "fault": "out_of_use"},
        {"at_s": 2, "handles": {"brake": 1}}, {"at_s": 30, "crossing": "harbour_road", "fault": "none"})";
    Simulation simulation{on_the_trial_line(R"("distance_m": 250, "speed_kmh": 10)", events, 60),
                          Signatures::skipped};
    recorder::Journal journal{simulation.line()};
    std::vector<std::string> told;
    while (simulation.time() < 60_s) {
        simulation.step();
        for (const recorder::Event& event : journal.observe(simulation.cycle())) {
            if (event.kind == recorder::EventKind::crossing && simulation.time() > 0_s) {
                told.push_back(event.sentence);
            }
        }
    }
    ASSERT_GE(told.size(), 3);
    EXPECT_THAT(
        told.front(),
        testing::MatchesRegex("Level crossing harbour_road is out of use, 24. m ahead: the train must stop"));
    EXPECT_THAT(told.at(1), testing::EndsWith("the train may pass at 20 km/h"));
    EXPECT_THAT(told.back(), testing::MatchesRegex(".* is closed, .*: in order again"));
}

TEST(Scenarios, AMendedCrossingLetsTheTrainGoOnAndAnUnknownFaultIsRefused) {
    constexpr std::string_view start = R"("distance_m": 1800, "speed_kmh": 60, "direction": "backward")";
    constexpr std::string_view mended = R"({"crossing": "harbour_road", "fault": "out_of_use"},
        {"at_s": 10, "crossing": "harbour_road", "fault": "none"})";
    const Played played{on_the_trial_line(start, mended, 112)};
    EXPECT_THAT(played.passages, testing::ElementsAre(Passage::stop, Passage::free));
    EXPECT_TRUE(played.outcome.speed_at_mark);
    EXPECT_FALSE(played.met_open_road);

    EXPECT_REFUSED(on_the_trial_line(start, R"({"crossing": "harbour_road", "fault": "rust"})", 1),
                   "broken_boom");
    EXPECT_REFUSED(on_the_trial_line(start, R"({"crossing": "lane", "fault": "none"})", 1),
                   "no such watched crossing");
}

}  // namespace
}  // namespace railward::simulator
