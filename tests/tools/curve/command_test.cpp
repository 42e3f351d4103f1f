#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <pugixml.hpp>

#include "common/json/field.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"

namespace railward::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Arguments = std::vector<std::string>;

class CurveCommand : public ::testing::Test {
protected:
    static Finished run(const std::string& train, Arguments arguments) {
        arguments.insert(arguments.begin(), {"curve", "--train", train});
        return run_railward(arguments);
    }

    static json::Field result(const std::string& train, Arguments arguments) {
        arguments.emplace_back("--json");
        const Finished finished = run(train, arguments);
        EXPECT_EQ(finished.status, 0) << finished.errors;
        return json::Field::parse(finished.output, "output");
    }

    void expect_refused(const Arguments& arguments, const std::string& message) const {
        const Finished finished = run(m62, arguments);
        EXPECT_EQ(finished.status, 2);
        EXPECT_EQ(finished.output, "");
        EXPECT_THAT(finished.errors, HasSubstr(message));
    }

    Arguments over(std::string_view csv) const {
        return {"--speed", "60", "--profile", scratch.write("profile.csv", csv), "--target-at", "5000"};
    }

    pugi::xml_document plotted(const std::string& train, Arguments arguments) const {
        arguments.insert(arguments.end(), {"--plot", scratch / "plot.svg"});
        EXPECT_EQ(run(train, arguments).status, 0);
        const std::string svg = read_file(scratch / "plot.svg", mebibyte);
        EXPECT_THAT(svg, Not(::testing::ContainsRegex("nan|inf")));
        pugi::xml_document document;
        EXPECT_TRUE(document.load_string(svg.c_str()));
        return document;
    }

    ScratchFolder scratch;
    std::string m62 = source_file("examples/trains/m62-3000t.json");
    std::string unit = source_file("examples/trains/gamma-multiple-unit.json");
};

TEST_F(CurveCommand, GivesThePtrDistances) {
    const auto level = result(m62, {"--speed", "60"});
    EXPECT_TRUE(level["can_stop"].flag());
    EXPECT_EQ(level["preparation_m"].number(), 233.33);
    EXPECT_NEAR(level["braking_m"].number(), 343.7, 0.5);
    EXPECT_NEAR(level["total_m"].number(), 460.3 + 116.7, 0.5);
    EXPECT_NEAR(result(m62, {"--speed", "60", "--gradient", "-10"})["total_m"].number(), 612.6 + 116.7, 1);
    EXPECT_NEAR(result(m62, {"--speed", "80", "--target-speed", "40"})["braking_m"].number(), 538.6, 1);
    EXPECT_THAT(run(m62, {"--speed", "60"}).output, ::testing::ContainsRegex("Preparation +233.3 m"));
}

// 72 km/h is 20 m/s, the safe deceleration is 0.81 m/s², and the brakes take 7 + 2.5 s.
TEST_F(CurveCommand, GivesTheEtcsLimits) {
    const auto found = result(unit, {"--speed", "72"});
    EXPECT_EQ(found["ebd_m"].number(), 246.91);
    EXPECT_EQ(found["ebi_m"].number(), 436.91);
    EXPECT_EQ(found["sbi_m"].number(), 486.91);
    EXPECT_EQ(found["warning_m"].number(), 526.91);
    EXPECT_EQ(found["permitted_m"].number(), 566.91);
    EXPECT_EQ(found["indication_m"].number(), 666.91);
    EXPECT_EQ(result(unit, {"--speed", "7.5", "--target-speed", "0"})["ebd_m"].number(), 0);
}

TEST_F(CurveCommand, AllowsForSpeedErrorAndAcceleration) {
    EXPECT_EQ(result(unit, {"--speed", "68", "--speed-error", "4"})["ebi_m"].number(), 436.91);
    EXPECT_NEAR(result(unit, {"--speed", "16", "--v-ura"})["ebi_m"].number(), 25 / 1.62 + 5 * 9.5, 0.01);
    EXPECT_NEAR(result(unit, {"--speed", "72", "--acceleration", "0.2"})["ebi_m"].number(),
                21.9 * 21.9 / 1.62 + 20.95 * 9.5, 0.01);
}

// Verifies SR-B5.
TEST_F(CurveCommand, ReportsATrainThatCannotStop) {
    const auto found = result(m62, {"--speed", "80", "--gradient", "-40"});
    EXPECT_FALSE(found["can_stop"].flag());
    EXPECT_FALSE(found.find("total_m"));
    EXPECT_THAT(run(unit, {"--speed", "80", "--gradient", "-90"}).output, HasSubstr("cannot stop"));
}

TEST_F(CurveCommand, ReadsAProfileHoweverItWasSaved) {
    for (const auto* csv : {"start_m,permil\n0,5\n3000,-10\n5000,8\n",
                            "\xEF\xBB\xBFPermil;Start (m)\r\n5,0;0\r\n-10,0;3000\r\n\r\n8;5000\r\n"}) {
        EXPECT_NEAR(result(m62, over(csv))["total_m"].number(), 612.6 + 116.7, 1);
    }
}

TEST_F(CurveCommand, TakesThePartOfALongProfileThatMatters) {
    const auto rows_every = [](int metres) {
        std::string csv = "start_m,permil\n";
        for (int i = -2000; i < 2000; ++i) {
            csv += fmt::format("{},{}\n", 5000 + i * metres,
                               i < -300 || i > 0 ? i % 2 - 30 : -10 + (i % 2 != 0 ? 3 : 0));
        }
        return csv;
    };
    EXPECT_NEAR(result(m62, over(rows_every(10)))["total_m"].number(), 612.6 + 116.7, 1);
    expect_refused(over(rows_every(2)), "limit of 240 gradient changes");
}

TEST_F(CurveCommand, RefusesABadProfile) {
    expect_refused(over("start_m,permil\n"), "profile.csv: has no");
    expect_refused(over("start_m,permil\n100,1\n50,2\n"), "line 3");
    expect_refused(over("start_m,permil\n0,steep\n"), "line 2");
    expect_refused(over("start_m,slope\n0,1\n"), "permil");
}

TEST_F(CurveCommand, RefusesBadOptions) {
    expect_refused({"--speed", "-1"}, "--speed is -1");
    expect_refused({"--speed", "nan"}, "--speed is nan");
    expect_refused({"--speed", "201"}, "--speed is 201");
    expect_refused({"--speed", "60", "--target-speed", "-5"}, "--target-speed is -5");
    expect_refused({"--speed", "60", "--gradient", "900"}, "--gradient is 900");
    expect_refused({"--speed", "60", "--target-at", "100"}, "go together");
    expect_refused({"--speed", "60", "--gradient", "1", "--profile", "p.csv"}, "give one");
    expect_refused({"--speed", "60", "--acceleration", "0.1"}, "no term for --acceleration");
    expect_refused({"--speed", "60", "--plot", scratch / "plot.png"}, "end the name with .svg");
}

TEST_F(CurveCommand, PlotsEachCurve) {
    const auto etcs = plotted(unit, {"--speed", "72"});
    EXPECT_EQ(etcs.select_nodes("//polyline").size(), 6);
    EXPECT_TRUE(etcs.select_node("//text[. = 'P, permitted: 566.9 m']"));
    EXPECT_EQ(plotted(m62, {"--speed", "0"}).select_nodes("//polyline").size(), 2);
    EXPECT_TRUE(plotted(m62, {"--speed", "80", "--gradient", "-40"})
                    .select_node("//text[contains(., 'cannot stop')]"));
    EXPECT_TRUE(plotted(unit, {"--speed", "80", "--gradient", "-90"})
                    .select_node("//text[contains(., 'cannot stop')]"));
}

TEST_F(CurveCommand, PlotsATrainsNameAsText) {
    std::string train = read_file(m62, mebibyte);
    train.replace(train.find("M62"), 3, "<b>R&D</b>");
    const auto svg = plotted(scratch.write("train.json", train), {"--speed", "60"});
    EXPECT_STREQ(svg.select_node("//text[@class = 'title']").node().child_value(), "<b>R&D</b> with 3000 t");
}

}  // namespace
}  // namespace railward::test
