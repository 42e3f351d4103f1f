#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/simulator/nmea/sentences.hpp"

namespace railward {
namespace {

using testing::HasSubstr;

test::Finished replay(const std::string& line, const std::string& log, const std::string& stop_at) {
    return test::run_railward({"replay", "--line", line, "--gnss", log, "--stop-at", stop_at, "--json",
                               "--train", test::source_file("examples/trains/m62-3000t.json")});
}

json::Field result_of(const test::Finished& finished) {
    EXPECT_EQ(finished.status, 0) << finished.errors;
    return json::Field::parse(finished.output, "output");
}

/// Journeys at a steady speed over the trial line's approach, whose signal N and limits must not count.
class ReplayOnTheTrialLine : public testing::Test {
protected:
    std::string journey(Metres from, Speed speed, int seconds) const {
        std::string log;
        for (int second = 0; second < seconds; ++second) {
            const GeoPoint at = line.where({approach, from + speed * (1_s * second)});
            log += simulator::nmea_sentences({{}, 1_s * second, at, sensors::FixKind::rtk, magnitude(speed)},
                                             Date{20000});
        }
        return folder.write("journey.nmea", log);
    }

    std::string coordinates(Place place) const {
        return fmt::format("{:.7f},{:.7f}", line.where(place).lat, line.where(place).lon);
    }

    std::string line_file = test::source_file("examples/trial/line.json");
    Line line = read_line_file(line_file);
    TrackIndex approach = line.find_track("approach").value();
    test::ScratchFolder folder;
};

TEST_F(ReplayOnTheTrialLine, WarnsAndBrakesInTimeFromEitherSide) {
    for (const auto& [from, speed] : {std::pair{600_m, 60_kmh}, {3300_m, -60_kmh}}) {
        const json::Field result =
            result_of(replay(line_file, journey(from, speed, 110), coordinates({approach, 2000_m})));
        // The traction rules give 460 m, and the valve's 7 s another 117.
        EXPECT_GT(result["brake_distance_m"].number(), 577);
        EXPECT_LT(result["brake_distance_m"].number(), 577 * 1.7);
        EXPECT_NEAR(result["warning_distance_m"].number() - result["brake_distance_m"].number(), 167, 25);
        EXPECT_NEAR(result["brake_speed_kmh"].number(), 60, 1);
    }
}

TEST_F(ReplayOnTheTrialLine, NothingElseIsATarget) {
    const test::Finished finished =
        replay(line_file, journey(1500_m, 95_kmh, 90), coordinates({approach, 100_m}));
    EXPECT_THAT(finished.output,
                HasSubstr(R"("warning_distance_m":null,"brake_distance_m":null,"brake_speed_kmh":null)"));
    EXPECT_THAT(finished.errors, HasSubstr("never lay ahead"));
}

TEST_F(ReplayOnTheTrialLine, APointThatIsNoneOrFarFromTheLineIsRefused) {
    const std::string log = journey(1500_m, 60_kmh, 10);
    for (const auto& [point, message] : {std::pair{"57.02", "give LAT,LON"},
                                         {"24.05,57.02", "from the nearest track"},
                                         {"-33.9,151.2", "from the nearest track"}}) {
        const test::Finished finished = replay(line_file, log, point);
        EXPECT_EQ(finished.status, 2);
        EXPECT_THAT(finished.errors, HasSubstr(message));
    }
}

TEST(ReplayOfARealLog, WarnsAndBrakesInTime) {
    SKIP_WITHOUT_REAL_DATA();
    // The train passes here at some 35 km/h. The map has no gradients, so a descent of 10 permil is assumed.
    const json::Field result = result_of(replay(test::real_data("gnss/network_airport.geojson"),
                                                test::real_data("gnss/logs/28876.csv"), "50.8823,4.4893"));
    const double kmh = result["brake_speed_kmh"].number(30, 40);
    const double rules_at_40_kmh = 271.8 + 7 * 40 / 3.6;
    EXPECT_GT(result["brake_distance_m"].number(), rules_at_40_kmh);
    EXPECT_LT(result["brake_distance_m"].number(), 2 * rules_at_40_kmh);
    EXPECT_GT(result["warning_distance_m"].number() - result["brake_distance_m"].number(), 5 * kmh / 3.6);
}

}  // namespace
}  // namespace railward
