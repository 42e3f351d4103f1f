#include "gateway/trips/examiner.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>

#include "gateway/trips/words.hpp"
#include "tests/support/trip_story/trip_story.hpp"

namespace railward::trips {
namespace {

using test::TripStory;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

using Latest = std::map<std::pair<std::int64_t, FindingKind>, std::string>;

void keep(Latest& latest, const Observations& news) {
    for (const Finding& finding : news.findings) {
        latest[{finding.at_ms, finding.kind}] =
            fmt::format("{} {}-{}: {}", name_of(finding.kind), finding.at_ms / 1000, finding.until_ms / 1000,
                        finding.sentence);
    }
}

/// Each as "kind from-to: sentence". It also reads the trip a sample at a time, which must find the same.
std::vector<std::string> findings(const TripStory& story) {
    Latest at_once;
    keep(at_once, Examiner{}.read(story.log));

    Latest in_pieces;
    Bytes saved = Examiner{}.save();
    for (std::size_t at = 0; at < story.log.samples.size(); ++at) {
        trip::Contents piece{.samples = {story.log.samples[at]}};
        for (trip::Event event : story.log.events) {
            if (std::exchange(event.sample, 0) == at) {
                piece.events.push_back(event);
            }
        }
        Examiner examiner = Examiner::restore(saved);
        keep(in_pieces, examiner.read(piece));
        saved = examiner.save();
    }
    EXPECT_EQ(in_pieces, at_once);

    std::vector<std::string> texts;
    for (const auto& [key, text] : at_once) {
        texts.push_back(text);
    }
    return texts;
}

TEST(Examiner, FindsNothingInAnOrdinaryTripAndSumsItUp) {
    TripStory story;
    story.run(100.5);
    story.now.speed_kmh = -18;
    story.run(20).end();
    EXPECT_THAT(findings(story), IsEmpty());

    Examiner examiner;
    examiner.read(story.log);
    EXPECT_NEAR(examiner.summary().distance_m, 100.5 * 20 + 19.5 * 5, 0.01);
    EXPECT_EQ(examiner.summary().top_kmh, 72);
    EXPECT_EQ(examiner.summary().duration_ms, 120'500);
    EXPECT_TRUE(examiner.summary().ended);
}

TEST(Examiner, TakesNoChangeOfCabForDistance) {
    TripStory story;
    story.run(50);
    story.now.speed_kmh = 0;
    story.run(1);
    story.now.odometer_m = -1000;
    story.run(1);
    Examiner examiner;
    examiner.read(story.log);
    EXPECT_NEAR(examiner.summary().distance_m, 1000, 0.01);
}

TEST(Examiner, FindsAnIgnoredWarningAndItsEmergencyBrake) {
    EXPECT_THAT(
        findings(TripStory{}.ignore_a_red_signal()),
        ElementsAre("ignored_warning 20-30: The driver did not brake in 10 s of warning: signal N at Stop.",
                    "emergency_brake 30-30: Emergency brake: signal N at Stop, 642 m ahead, at 72 km/h, "
                    "with a margin of 3 m at worst; the aspect was 0.4 s old."));
}

TEST(Examiner, BlamesNoDriverWhoBrakedOrHadNoTime) {
    EXPECT_THAT(findings(TripStory{}.run(5).warn_of_signal().run(8).end_alert().run(30)), IsEmpty());
    EXPECT_THAT(findings(TripStory{}.run(5).warn_of_signal().run(2).brake_for_signal().run(5)),
                ElementsAre(StartsWith("emergency_brake")));

    TripStory braked;
    braked.warn_of_signal().run(3).now.brake_demand = 0.6;
    EXPECT_THAT(findings(braked.run(7).brake_for_signal().run(5)),
                ElementsAre(StartsWith("emergency_brake")));

    TripStory unwired;
    unwired.now.brake_demand.reset();
    unwired.warn_of_signal().run(3).now.speed_kmh = 65;
    EXPECT_THAT(findings(unwired.run(7).brake_for_signal().run(5)),
                ElementsAre(StartsWith("emergency_brake")));
}

TEST(Examiner, TakesNoBrakingForAnAnswerToTheVigilanceCheck) {
    TripStory story;
    story.now.brake_demand = 0.6;
    story.alert("warning", "Warning: vigilance check not answered, at 72 km/h", {"vigilance"}).run(10);
    story.alert("emergency_brake", "Emergency brake: vigilance check not answered, at 72 km/h", {"vigilance"})
        .run(1);
    EXPECT_THAT(findings(story), Contains("ignored_warning 0-10: The driver did not acknowledge in 10 s of "
                                          "warning: vigilance check not answered."));
}

TEST(Examiner, PassesOverTheOpenCircuitOfAUnitThatIsSwitchedOn) {
    const std::string sentence = "Emergency brake: the EPV circuit was found open";
    TripStory story;
    story.now.speed_kmh = 0;
    story.alert("emergency_brake", sentence, {"epv_dropped"}).run(10).end_alert().now.speed_kmh = 36;
    story.run(10).alert("emergency_brake", sentence, {"epv_dropped"}).run(1);
    EXPECT_THAT(findings(story), ElementsAre("emergency_brake 20-20: " + sentence + ", at 36 km/h."));
}

TEST(Examiner, FindsOverspeedThatIsGrossOrLong) {
    const auto speeding = [](double kmh, double seconds) {
        TripStory story;
        story.run(10).now.speed_kmh = kmh;
        story.alert("overspeed", "Overspeed: line speed of 80 km/h", {"line_speed"}).run(seconds);
        story.now.speed_kmh = 72;
        return findings(story.end_alert().run(10));
    };
    EXPECT_THAT(speeding(82, 5), IsEmpty());
    EXPECT_THAT(
        speeding(90, 4),
        ElementsAre("overspeed 10-14: Up to 10 km/h above the permitted speed for 4.0 s, over 100 m."));
    EXPECT_THAT(speeding(82, 30), ElementsAre(StartsWith("overspeed 10-40: Up to 2 km/h")));
}

TEST(Examiner, FindsASignalPassedAtStop) {
    TripStory story;
    story.run(10).mode("trip").alert(
        "emergency_brake", "Emergency brake: passed signal Č at Stop, at 72 km/h", {"passed_stop", "Č"});
    EXPECT_THAT(findings(story.run(5)), ElementsAre("passed_stop 10-10: Passed signal Č at Stop, at 72 km/h.",
                                                    StartsWith("emergency_brake 10")));
}

TEST(Examiner, FindsASignalPassedWithTheBrakeOnAlready) {
    TripStory story;
    story.brake_for_signal().run(32).now.signal = "s2";
    story.run(1).now.speed_kmh = 18;
    EXPECT_THAT(findings(story.mode("trip").run(5)),
                Contains("passed_stop 33-33: Passed signal N at Stop, at 18 km/h."));
}

TEST(Examiner, FindsAnOverrideIsolationAndWeakBrakes) {
    TripStory story;
    story.now.signal_distance_m = 40;
    story.run(1).mode("passing_stop").run(9).mode("isolated").run(150).mode("full").run(5);
    story.event("weak_brakes", "weak", "Weak brakes: 80 % of the declared force").run(1);
    EXPECT_THAT(
        findings(story),
        ElementsAre(
            "override 1-1: The driver overrode the protection to pass a Stop, before signal s1.",
            "isolation 10-160: The unit was isolated, and protected nothing, for 2 min 30 s, over 3.0 km.",
            "weak_brakes 165-165: Weak brakes: 80 % of the declared force."));
}

TEST(Examiner, FindsLongLossesOfGnssAndLinkEvenIfTheyNeverEnd) {
    TripStory story;
    story.run(10).now.gnss = "absent";
    story.run(4).now.gnss = "trusted";
    story.run(6).now.link_up = false;
    story.run(3).now.link_up = true;
    EXPECT_THAT(findings(story.run(7)), IsEmpty());

    story.now.gnss = "absent";
    story.run(20).now.gnss = "distrusted";
    story.run(10).now.gnss = "trusted";
    story.now.link_up = false;
    EXPECT_THAT(findings(story.run(12.5)),
                ElementsAre("gnss_lost 30-60: No trusted GNSS fix for 30 s, over 600 m.",
                            "link_lost 60-72: No link to the gateway for 12 s, over 240 m."));
}

TEST(Examiner, WaitsForAUnitInTheShedToFindBoth) {
    TripStory story;
    story.now.speed_kmh = 0;
    story.now.gnss = "absent";
    story.now.link_up = false;
    EXPECT_THAT(findings(story.run(300)), IsEmpty());
    story.now.speed_kmh = 10;
    EXPECT_THAT(findings(story.run(20)),
                ElementsAre(StartsWith("link_lost 300"), StartsWith("gnss_lost 300")));
}

TEST(Explanation, SaysWhatTheLogHasAndNoMore) {
    const trip::Sample then{.speed_kmh = 61.2};
    const auto told = [&](std::string sentence, trip::Reason reason) {
        return explain(
            {.kind = "emergency_brake", .sentence = std::move(sentence), .reason = std::move(reason)}, then);
    };
    EXPECT_EQ(told("Emergency brake: signal A, west at Stop, 90 m ahead, at 61 km/h",
                   {"signal_at_stop", "A, west", 90}),
              "Emergency brake: signal A, west at Stop, 90 m ahead, at 61 km/h.");
    EXPECT_EQ(
        told("Emergency brake (shadow mode, not applied): point 3 not proven set, 200 m ahead, at 60 km/h",
             {"point_not_set", "3", 200, 0, 60, -412.3, std::nullopt, 7.04}),
        "Emergency brake (shadow mode, not applied): point 3 not proven set, 200 m ahead, at 60 km/h, with "
        "no "
        "margin: at worst 412 m too late; its report was 7.0 s old.");
}

}  // namespace
}  // namespace railward::trips
