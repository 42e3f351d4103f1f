#include <gmock/gmock.h>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/demo/choice.hpp"
#include "tools/demo/performance.hpp"
#include "tools/import/import.hpp"

namespace railward::demo {
namespace {

using recorder::Event;
using recorder::EventKind;
using supervision::Cause;
using testing::ElementsAre;
using testing::HasSubstr;

Trial choose(const LineData& line, const std::optional<std::string>& signal) {
    return choose_trial(Line{line}, signal, "test.json");
}

Trial usual_trial() {
    return choose(example_line().data(), "N");
}

TEST(Choice, StartsAsFarOutAndAsFastAsTheTrialAsks) {
    const Trial trial = usual_trial();
    EXPECT_DOUBLE_EQ(trial.train.before_mark.si(), 1503);
    EXPECT_DOUBLE_EQ(to_kmh(trial.train.speed), 60);

    std::vector<std::string> reported;
    for (const Signal& signal : trial.line.signals) {
        if (signal.unit == Trial::trackside) {
            reported.push_back(signal.id);
        }
    }
    EXPECT_THAT(reported, ElementsAre("N", "N1", "B1"));
    EXPECT_EQ(trial.points.size(), 2);
}

TEST(Choice, ClearsTheSignalsBeforeItsOwnAndKeepsUnderTheLimit) {
    const Trial trial = choose(example_line().data(), "N2");  // at the end of the 40 km/h loop, beyond N
    EXPECT_DOUBLE_EQ(to_kmh(trial.train.speed), 35);
    const Rehearsal seen = rehearse(trial);
    EXPECT_EQ(seen.braked_for, Cause::signal_at_stop);
    EXPECT_GT(seen.stopped_short.si(), 0);
    EXPECT_LT(seen.stopped_short.si(), 300);
}

TEST(Choice, StartsNearerAndSlowerOnAShortLine) {
    LineData line = example_line().data();
    line.signals[0].place.offset = 1200_m;
    const Trial trial = choose(line, "N");
    EXPECT_LT(to_kmh(trial.train.speed), 60);
    EXPECT_LE((550_m + trial.train.before_mark + trial.train.speed * 15_s).si(), 1200);
}

TEST(Choice, TakesALightEngineWhereTheFreightTrainDoesNotFit) {
    LineData line = example_line().data();
    line.signals[0].place.offset = 500_m;
    EXPECT_EQ(choose(line, "N").train.unit.train.name, "M62 light engine");
}

TEST(Choice, SaysWhyNoSignalSuits) {
    LineData line = example_line().data();
    line.signals[0].place.offset = 200_m;
    EXPECT_REFUSED(choose(line, "N"), "test.json: signal N does not suit the trial: a light engine needs");
    line.signals[0].place.offset = 3600_m;
    line.buffer_stops.push_back({"early", {line.signals[0].place.track, 3500_m}});
    EXPECT_REFUSED(choose(line, "N"), "something else comes first (buffer stop");
    line.signals.clear();
    EXPECT_REFUSED(choose(line, std::nullopt), "test.json: has no main signal");
}

class RealLine : public testing::TestWithParam<std::string> {};

TEST_P(RealLine, HasASignalThatTheTrainIsStoppedShortOf) {
    SKIP_WITHOUT_REAL_DATA();
    const Trial trial =
        choose(importer::open_line(test::real_data("osm/" + GetParam())).data(), std::nullopt);
    const Rehearsal seen = rehearse(trial);
    std::cout << trial.train.unit.train.name << ", signal " << trial.signal_data().name << " from "
              << trial.train.before_mark.si() << " m at " << to_kmh(trial.train.speed)
              << " km/h: " << seen.stopped_short.si() << " m short.\n";
    EXPECT_EQ(seen.braked_for, Cause::signal_at_stop);
    EXPECT_GT(seen.stopped_short.si(), 0);
}

INSTANTIATE_TEST_SUITE_P(Choice, RealLine,
                         testing::Values("pulheim.osm", "bad-hersfeld.osm", "cologne.osm.pbf",
                                         "helsinki.osm"));

class Timeline : public testing::Test {
protected:
    std::vector<std::string> follow(const std::vector<Event>& events, const simulator::Truth& truth) {
        std::vector<std::string> texts;
        for (const Remark& remark : commentary.follow(events, truth)) {
            texts.push_back(remark.text);
        }
        return texts;
    }

    static Event alert(Seconds at, EventKind kind, Cause cause = Cause::signal_at_stop) {
        return {at, kind, "applied", std::string{name_of(kind)}, recorder::Reason{cause}};
    }

    const Trial trial = usual_trial();
    Commentary commentary{trial};
};

TEST_F(Timeline, LeavesOutChatter) {
    const std::vector<Event> events{{-14_s, EventKind::gnss, "none", "no fix"},
                                    alert(-13_s, EventKind::overspeed, Cause::mode_speed),
                                    {0.1_s, EventKind::driver_action, "acknowledge", "pressed"},
                                    alert(24_s, EventKind::overspeed),
                                    {25_s, EventKind::alert_ended, "overspeed", "ended"},
                                    alert(26_s, EventKind::overspeed),
                                    alert(35_s, EventKind::warning),
                                    alert(45_s, EventKind::emergency_brake)};
    EXPECT_THAT(follow(events, {.time = 53_s, .front = -600_m, .speed = 60_kmh, .epv_opened_at = 45_s}),
                ElementsAre("The train is 1503 m from signal N, at 60 km/h", "overspeed", "warning",
                            "emergency_brake", HasSubstr("vents the brake pipe")));
    EXPECT_FALSE(commentary.is_over());
}

TEST_F(Timeline, GivesTheTrueDistanceWhateverTheUnitBelieves) {
    follow({alert(45_s, EventKind::emergency_brake), {98_s, EventKind::standstill, "", "Stopped 5 m before"}},
           {.time = 99_s, .front = 12_m});
    EXPECT_TRUE(commentary.is_over());
    EXPECT_EQ(describe(commentary.result(), trial), "The train OVERRAN signal N by 12 m.");
}

TEST_F(Timeline, DoesNotWaitForATrainThatIsNeverBraked) {
    follow({}, {.time = 200_s, .front = 600_m, .speed = 60_kmh});
    EXPECT_THAT(describe(commentary.result(), trial), HasSubstr("OVERRAN"));
}

TEST_F(Timeline, OwnsUpToAStopThatWasNotForTheSignal) {
    follow({alert(5_s, EventKind::emergency_brake, Cause::epv_dropped), {58_s, EventKind::standstill}},
           {.time = 59_s, .front = -900_m});
    EXPECT_THAT(describe(commentary.result(), trial), HasSubstr("too busy"));
}

TEST(Desk, RefusesWhatItsPageWouldNeverSend) {
    EXPECT_EQ(read_touch(R"({"version": 1, "power": 0.5})").power, 0.5);
    EXPECT_REFUSED(read_touch(R"({"power": 2})"), "power");
    EXPECT_REFUSED(read_touch(R"({"aspect": "purple"})"), "aspect");
    EXPECT_REFUSED(read_touch(R"({"isolate": true})"), "isolate");
}

}  // namespace
}  // namespace railward::demo
