#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>
#include <numbers>

#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/process/child.hpp"
#include "tools/relays/calibration.hpp"
#include "tools/simulator/coil/coil_field.hpp"
#include "tools/simulator/live_rack/live_rack.hpp"

namespace railward::relays {
namespace {

using json::Field;
using simulator::FedCoils;
using test::run_railward;
using testing::HasSubstr;

constexpr double mu_0 = 0.4 * std::numbers::pi;

TEST(CoilField, OfOneLoopIsThatOfBiotAndSavart) {
    constexpr int pieces = 2000;
    constexpr double radius = 0.025;
    for (const auto& [along, across] : {std::pair{0.0, 0.0}, {0.01, 0.02}, {-0.03, 0.04}, {0.002, 0.027}}) {
        double axial = 0;
        double radial = 0;
        for (int i = 0; i < pieces; ++i) {
            const double cosine = std::cos(2 * std::numbers::pi * i / pieces);
            const double squared =
                along * along + across * across + radius * radius - 2 * radius * across * cosine;
            const double weight = mu_0 * radius / (2 * pieces * std::pow(squared, 1.5));
            axial += weight * (radius - across * cosine);
            radial += weight * along * cosine;
        }
        const auto field = simulator::loop_field(Metres{radius}, Metres{along}, Metres{across});
        EXPECT_NEAR(field.x, axial, 1e-4);
        EXPECT_NEAR(field.z, radial, 1e-4);
    }
}

TEST(CoilField, AtACoilsCentreIsThatOfAThickSolenoid) {
    const double exact = mu_0 * 9000 * 0.015 / (2 * 0.0125) *
                         std::log((0.0305 + std::hypot(0.0305, 0.023)) / (0.018 + std::hypot(0.018, 0.023)));
    EXPECT_NEAR(simulator::coil_field({}, FedCoils::first, {-0.025_m, 0_m, 0_m}).x, exact, exact / 1000);
}

TEST(CoilField, BetweenTheCoilsShowsInZOnlyWhenOneIsFedAlone) {
    const auto at_top = [](FedCoils fed) { return simulator::coil_field({}, fed, {0_m, 0_m, 0.04_m}); };
    EXPECT_GT(at_top(FedCoils::first).z, 100);
    EXPECT_NEAR(at_top(FedCoils::second).z, -at_top(FedCoils::first).z, 1e-6);
    EXPECT_NEAR(at_top(FedCoils::both).z, 0, 1e-6);
    EXPECT_LT(at_top(FedCoils::both).x, -100);
}

TEST(CoilField, AlongTheHousingAveragesWhatWasPublished) {
    double sum = 0;
    for (int mm = -48; mm <= 48; ++mm) {
        sum += simulator::coil_field({}, FedCoils::both, {Metres{mm / 1000.0}, 0_m, 0.04_m}).magnitude();
    }
    EXPECT_NEAR(sum / 97, 275, 25);
}

constexpr Flux off{-57.99, 799.2, -96.59};
constexpr Flux first_coil{-783.28, 798.765, -193.605};
constexpr Flux both_coils{-783.38, 798.86, -78.83};

/// 100 noisy readings at each level, and one half way between each two.
std::vector<Sample> recorded(const std::vector<Flux>& levels, double noise, std::size_t first_axis) {
    simulator::Random random{1};
    std::vector<Sample> samples;
    Flux before = levels.front();
    for (const Flux& level : levels) {
        for (int i = 0; i < 100; ++i) {
            Reading reading{{}, first_axis};
            for (std::size_t axis = first_axis; axis <= z_axis; ++axis) {
                reading.flux[axis] =
                    (i == 0 ? (before[axis] + level[axis]) / 2 : level[axis]) + noise * random.normal();
            }
            samples.push_back({reading});
        }
        before = level;
    }
    return samples;
}

RelayState classed(const Learnt& learnt, const Reading& reading) {
    const auto band =
        std::ranges::find_if(learnt.node.bands, [&](const Band& one) { return one.holds(reading); });
    return band == learnt.node.bands.end() ? RelayState::unknown : band->state;
}

TEST(Calibration, LearnsABandForEachLevelAndNoneForTheWayBetween) {
    const Learnt learnt =
        learn_bands(recorded({off, both_coils, off, first_coil, off}, 1, z_axis), RelayState::down);
    EXPECT_EQ(learnt.verdict, Verdict::apart);
    EXPECT_EQ(learnt.node.bands.size(), 3U);
    EXPECT_NEAR(learnt.noise, 1, 0.2);
    EXPECT_EQ(classed(learnt, {off, z_axis}), RelayState::down);
    EXPECT_EQ(classed(learnt, {both_coils, z_axis}), RelayState::up);
    EXPECT_EQ(classed(learnt, {first_coil, z_axis}), RelayState::up);
    EXPECT_EQ(classed(learnt, {{0, 0, -145}, z_axis}), RelayState::unknown);
}

TEST(Calibration, FindsThatNoisyZOverlapsWhereThreeAxesDoNot) {
    EXPECT_EQ(learn_bands(recorded({off, both_coils, off}, 2.5, z_axis), RelayState::down).verdict,
              Verdict::overlap);
    EXPECT_EQ(learn_bands(recorded({off, both_coils, off}, 2.5, 0), RelayState::down).verdict,
              Verdict::apart);
}

TEST(Calibration, DoesNotTakeANeighboursFieldForTheRelays) {
    const Flux beside{off[0] - 9, off[1], off[2]};
    const Learnt learnt = learn_bands(recorded({off, beside, off}, 0.5, 0), RelayState::up);
    EXPECT_EQ(learnt.verdict, Verdict::one_state);
    EXPECT_EQ(classed(learnt, {beside}), RelayState::up);
}

TEST(Calibration, GivesUpOnANodeThatWanders) {
    std::vector<Flux> levels(20);
    for (std::size_t i = 0; i < levels.size(); ++i) {
        levels[i][z_axis] = 50 * static_cast<double>(i);
    }
    EXPECT_EQ(learn_bands(recorded(levels, 1, z_axis), RelayState::down).verdict, Verdict::unsteady);
}

struct RelaysCommand : testing::Test {
    test::ScratchFolder folder;
};

TEST_F(RelaysCommand, LearnsTheExamplesBandsFromItsSimulatedRack) {
    ASSERT_EQ(run_railward({"relays", "record", "--simulated", "-o", folder / "rack.txt"}).status, 0);
    const auto done =
        run_railward({"relays", "calibrate", folder / "rack.txt", "--station",
                      test::source_file("examples/station-a/station.json"), "-o", folder / "bands.json"});
    EXPECT_EQ(done.status, 0) << done.errors;
    EXPECT_EQ(read_file(folder / "bands.json", mebibyte),
              read_file(test::source_file("examples/station-a/bands.json"), mebibyte));
}

TEST_F(RelaysCommand, CalibratesFromASpreadsheetAndKeepsOtherNodes) {
    const auto table = folder.write("nf.csv",
                                    "\xEF\xBB\xBFNode;X;Y;Z;State\r\n3;-57,99;799,2;-96,59;Down\r\n"
                                    "3;-783,28;798,765;-193,605;up\r\n3;-783,38;798,86;-78,83;up\r\n");
    const auto kept =
        folder.write("bands.json", R"({"nodes": {"9": {"bands": [{"state": "up", "z": [0, 1]}]}}})");
    EXPECT_EQ(run_railward({"relays", "calibrate", table, "--keep", kept, "-o", kept}).status, 0);
    const Calibration bands = read_calibration_file(kept);
    EXPECT_TRUE(bands.contains("9"));
    EXPECT_EQ(classed({.node = bands.at("3")}, {both_coils}), RelayState::up);
    EXPECT_EQ(classed({.node = bands.at("3")}, {off}), RelayState::down);
}

TEST_F(RelaysCommand, SaysWhichBandsOverlapAndWritesNothing) {
    const auto table = folder.write("close.csv", "node,z,state\n1,10,down\n1.0,12,up\n2,10,down\n2,90,up\n");
    const auto done = run_railward({"relays", "calibrate", table, "-o", folder / "bands.json", "--json"});
    EXPECT_EQ(done.status, 1);
    const std::vector<Field> overlaps = Field::parse(done.output, "output")["overlaps"].items();
    ASSERT_EQ(overlaps.size(), 1U);
    EXPECT_EQ(overlaps.front().text(), "1");
    EXPECT_FALSE(exists(folder / "bands.json"));
    EXPECT_THAT(run_railward({"relays", "calibrate", table}).output, HasSubstr("OVERLAP by 2.0"));
}

TEST_F(RelaysCommand, RefusesBadInputByItsPlace) {
    const auto table = folder.write("bad.csv", "node,z,state\n1,10,down\n1,12,sideways\n");
    EXPECT_THAT(run_railward({"relays", "calibrate", table}).errors, HasSubstr("line 3"));
    EXPECT_THAT(run_railward({"relays", "calibrate", table, "-o", table}).errors,
                HasSubstr("would be overwritten"));
    EXPECT_EQ(run_railward({"relays", "calibrate", folder.write("empty.txt", "")}).status, 2);
    EXPECT_THAT(run_railward({"relays", "field", "--z-mm", "20"}).errors, HasSubstr("--z-mm"));
}

TEST_F(RelaysCommand, RecordsDatagramsUntilItIsInterrupted) {
    const auto watch = folder.write("watch.json", R"({"udp": {"host": "127.0.0.1", "port": 0}})");
    const auto log = folder.write("log", "");
    process::Child recorder{
        test::program("railward"), {"relays", "record", "--watch", watch, "-o", folder / "out.txt"}, log};
    ASSERT_TRUE(test::eventually([&] { return read_file(log, mebibyte).ends_with("Ctrl-C.\n"); }));
    const std::string said = read_file(log, mebibyte);
    const simulator::station_a::NodeSocket node{
        static_cast<std::uint16_t>(std::stoi(said.substr(said.find("port") + 4)))};
    for (int i = 0; i < 50; ++i) {
        node.send("nonsense");
        node.send("3:-96.59");
        recorder.wait(0.01_s);
    }
    recorder.signal(SIGINT);
    EXPECT_EQ(recorder.wait(30_s), 0);
    EXPECT_THAT(read_file(folder / "out.txt", mebibyte), testing::MatchesRegex("(3:-96.59\n)+"));
}

TEST_F(RelaysCommand, PlotsAFieldThatAgreesWithThePublishedFigures) {
    const auto done = run_railward({"relays", "field", "--x-mm", "55", "-o", folder / "field.svg", "--json"});
    const Field figures = Field::parse(done.output, "output");
    const Field both = figures["sensor_ut"]["both"];
    EXPECT_NEAR(figures["coil_centre_ut"].number(), 2400, 240);
    EXPECT_LT(figures["neighbour_ut"].number(), 10);
    const std::string svg = read_file(folder / "field.svg", mebibyte);
    EXPECT_THAT(
        svg, HasSubstr(fmt::format("sensor: {:.0f} µT", std::hypot(both["x"].number(), both["z"].number()))));
    EXPECT_THAT(svg, testing::Not(HasSubstr("nan")));
}

}  // namespace
}  // namespace railward::relays
