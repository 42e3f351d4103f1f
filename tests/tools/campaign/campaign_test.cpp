#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "common/json/field.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/campaign/approach.hpp"

namespace railward::campaign {
namespace {

using testing::HasSubstr;

class Campaign : public testing::Test {
protected:
    json::Field play(int expected_status, std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), {"campaign", "--json", "--report", folder / "report.html"});
        const test::Finished finished = test::run_railward(arguments);
        EXPECT_EQ(finished.status, expected_status) << finished.output << finished.errors;
        return json::Field::parse(finished.output, "output");
    }

    test::ScratchFolder folder;
};

// Verifies SR-S1, SR-S4 and SR-S5.
TEST_F(Campaign, AThousandApproachesEndWithoutAnOverrunOrAFalseBrake) {
    const json::Field result = play(0, {"--runs", "1000", "--seed", "1"});
    EXPECT_EQ(result["runs"].number(), 1000);
    EXPECT_EQ(result["overruns"].number(), 0);
    EXPECT_EQ(result["false_brakes"].number(), 0);
    EXPECT_GT(result["good_drivers"].number(), 150);
    EXPECT_EQ(result["interval_misses"].number(), 0);
    EXPECT_LE(result["undershoot_median_m"].number(), 150);
    EXPECT_LE(result["draw_up_furthest_m"].number(), 50);
    EXPECT_LE(result["interval_median_m"].number(), 20);
    EXPECT_LE(result["growth_without_gnss_pct"].number(), 2);
    EXPECT_THAT(read_file(folder / "report.html", mebibyte), HasSubstr("No run failed."));
}

TEST_F(Campaign, ItFailsWithoutTheMarginsOrTheEpvDelayAndAFailedRunCanBeRepeatedAlone) {
    for (const char* left_out : {"margins", "epv-delay"}) {
        const json::Field result = play(1, {"--runs", "300", "--without", left_out});
        EXPECT_GT(result["overruns"].number(), 0) << left_out;

        const json::Field failure = result["failures"].items().at(0);
        const std::string seed = std::to_string(failure["seed"].integer(0, std::int64_t{1} << 53));
        const json::Field alone = play(1, {"--run", seed, "--without", left_out});
        EXPECT_EQ(alone["failure"].text(), failure["failure"].text());
        EXPECT_EQ(alone.number_or("stopped_short_m", 0, -1e6, 1e6),
                  failure.number_or("stopped_short_m", 0, -1e6, 1e6));
        EXPECT_EQ(play(0, {"--run", seed})["failure"].text(), "none");
        EXPECT_THAT(read_file(folder / "report.html", mebibyte), HasSubstr("--run " + seed));
    }
}

TEST_F(Campaign, BadOptionsAreRefusedBeforeAnyRun) {
    const auto refusal = [](std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), "campaign");
        const test::Finished finished = test::run_railward(arguments);
        EXPECT_EQ(finished.status, 2);
        return finished.errors;
    };
    EXPECT_THAT(refusal({"--runs", "0"}), HasSubstr("--runs"));
    EXPECT_THAT(refusal({"--without", "brakes"}), HasSubstr("margins or epv-delay"));
    EXPECT_THAT(refusal({"--report", folder / "absent/report.html"}), HasSubstr("does not exist"));
    EXPECT_THAT(refusal({"-o", folder / "trip.sqlite"}), HasSubstr("--run SEED"));
}

/// The least and the most of what it has seen.
struct Range {
    double least = 1e9;
    double most = -1e9;

    void see(double value) {
        least = std::min(least, value);
        most = std::max(most, value);
    }
};

MATCHER_P2(Spans, least, most, "") {
    const double slack = (most - least) / 100.0;
    return std::abs(arg.least - least) <= slack && std::abs(arg.most - most) <= slack;
}

TEST(Draw, ReachesBothEndsOfEveryStatedRange) {
    Range speed;
    Range tonnes;
    Range gradient;
    Range brakes;
    Range epv_delay;
    Range wheel;
    Range reaction;
    std::set<Hazard> hazards;
    std::set<simulator::SensorFault::Kind> faults;
    for (std::uint64_t seed = 0; seed < 2000; ++seed) {
        const Approach approach = draw_approach(seed);
        const simulator::TrainPlan& plan = approach.train();
        speed.see(to_kmh(plan.speed));
        gradient.see(approach.scenario.line.tracks.front().gradients.back().forward.value);
        brakes.see(plan.real.brake_share);
        epv_delay.see(plan.real.epv_delay.si());
        wheel.see(plan.sensors.wheel_error);
        reaction.see(plan.driver.reaction.si());
        hazards.insert(approach.hazard);
        for (const simulator::SensorFault& fault : plan.sensors.faults) {
            faults.insert(fault.kind);
        }
        if (const auto* ptr = std::get_if<PtrBrakes>(&plan.unit.train.brakes)) {
            tonnes.see(ptr->wagons.value);
        }
    }
    EXPECT_THAT(speed, Spans(20, 120));
    EXPECT_THAT(tonnes, Spans(0, 6000));
    EXPECT_THAT(gradient, Spans(-12, 12));
    EXPECT_THAT(brakes, Spans(0.85, 1.15));
    EXPECT_THAT(epv_delay, Spans(6, 8));
    EXPECT_THAT(wheel, Spans(-0.03, 0.03));
    EXPECT_THAT(reaction, Spans(1, 3));
    EXPECT_EQ(hazards.size(), names_of(Hazard{}).size());
    EXPECT_GE(faults.size(), 7);
}

}  // namespace
}  // namespace railward::campaign
