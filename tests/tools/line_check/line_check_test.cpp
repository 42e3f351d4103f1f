#include "tools/line_check/line_check.hpp"

#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "common/line/geodesy.hpp"
#include "common/line_file/line_file.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"

namespace railward::line_check {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr TrackIndex west{0};
constexpr TrackIndex east{1};

/// Level, due east along the equator, at 72 km/h.
Track track(const std::string& id, Metres from, Metres to, Metres aside = 0_m) {
    const auto at = [&](Metres chainage) { return Vertex{moved(moved({0, 0}, 90, chainage), 0, aside)}; };
    const Stretch whole{0_m, to - from};
    return {id, id, {at(from), at(to)}, {{whole, 20_mps}}, {{whole, 0_permil}}};
}

/// Two tracks of 3 km, with a watched crossing 200 m beyond their joint.
LineData with_approaches(Metres forward, Metres backward) {
    return {.tracks = {track("west", 0_m, 3000_m), track("east", 3000_m, 6000_m)},
            .connections = {{{west}, {east}}},
            .crossings = {{"road", {east, 200_m}}},
            .units = {{"box"}},
            .watched_crossings = {{"LC", UnitIndex{0}, {{"road", forward, backward}}}}};
}

/// From 20 m/s it runs 11.3 s until its brakes are on, slows at 0.85 m/s², and must end 3 m short.
const Settings round_train{TrainData{"round", 200_m, 120_kmh, 7_s, GammaBrakes{1_mps2, 0.8_mps2, 3_s, 3_s}}};
constexpr double room = 20 * 11.3 + 20 * 20 / 1.7 + 3;

std::vector<Warning> found(const LineData& data, std::string_view by, const Settings& settings = {}) {
    std::vector<Warning> warnings = check(Line{data}, settings).warnings;
    std::erase_if(warnings, [=](const Warning& warning) { return warning.check != by; });
    return warnings;
}

// Verifies SR-K9.
TEST(Approaches, MustGiveTheClosingAndSafetyTimesAtTheHighestLimitOnAnyWayIn) {
    EXPECT_THAT(check(Line{with_approaches(600_m, 0_m)}, {}).warnings, IsEmpty());
    const Warning backward = found(with_approaches(600_m, 590_m), "approach_for_speed").at(0);
    EXPECT_THAT(backward.text,
                HasSubstr("backward on track east: at 72 km/h its 590 m approach section gives 29.5 s"));
    EXPECT_THAT(backward.text, HasSubstr("Lengthen it to 600 m, or limit it to 70 km/h"));
    EXPECT_THAT(found(with_approaches(400_m, 400_m), "approach_for_speed", {.safety_time = 0_s}), IsEmpty());

    LineData data = with_approaches(600_m, 600_m);
    data.tracks.push_back(track("fast", 2000_m, 3000_m));
    data.connections.push_back({{TrackIndex{2}}, {east}, true});
    data.tracks.back().limits = {{{0_m, 600_m}, 30_mps}, {{600_m, 1000_m}, 20_mps}};
    EXPECT_THAT(found(data, "approach_for_speed"), IsEmpty()) << "the faster stretch ends before the section";
    data.tracks.back().limits = {{{0_m, 700_m}, 30_mps}, {{700_m, 1000_m}, 20_mps}};
    EXPECT_NEAR(found(data, "approach_for_speed").at(0).shortfall->needs.si(), 900, 0.01);
}

// Verifies SR-K9.
TEST(Approaches, MustLetTheTrainStopAfterTheBarriersHaveFailedToComeDown) {
    // 30 m until it is certainly detected; 3 s, 20 s and the age limit of 6 s; half the road.
    const double needs = 30 + 20 * (3 + 20 + 6) + room + 5;
    EXPECT_THAT(found(with_approaches(Metres{needs + 1}, 0_m), "approach_for_stop", round_train), IsEmpty());
    const Warning late = found(with_approaches(900_m, 0_m), "approach_for_stop", round_train).at(0);
    EXPECT_NEAR(late.shortfall->needs.si(), needs, 0.1);
    EXPECT_THAT(
        late.text,
        HasSubstr("if the barriers fail. It needs 1080 m for barriers that do not come down, and 680 m"));

    LineData steep = with_approaches(900_m, 0_m);
    steep.tracks.front().gradients.front().forward = -100_permil;
    EXPECT_THAT(found(steep, "approach_for_stop", round_train).at(0).text, HasSubstr("cannot stop at all"));
    EXPECT_THAT(check(Line{steep}, {}).skipped, ElementsAre("short_block", "approach_for_stop"));
}

TEST(Crossings, AreAllowedUpTo140) {
    LineData data = with_approaches(0_m, 0_m);
    data.tracks.back().limits.front().speed = 140_kmh;
    EXPECT_THAT(found(data, "crossing_speed"), IsEmpty());
    data.tracks.back().limits.front().speed = 141_kmh;
    EXPECT_EQ(found(data, "crossing_speed").at(0).subject, "road");
}

TEST(Signals, NeedADirectionAndRoomToStopBeforeTheNext) {
    LineData data = with_approaches(0_m, 0_m);
    data.signals = {{"A", "A", {west, 2800_m}, Directions::forward},
                    {"X", "X", {west, 2900_m}, Directions::backward},
                    {"B", "B", {east, 260_m}, Directions::forward},
                    {"C", "C", {east, 730_m}, Directions::both}};
    EXPECT_THAT(found(data, "signal_direction"), ElementsAre(testing::Field(&Warning::subject, "C")));
    const std::vector<Warning> blocks = found(data, "short_block", round_train);
    ASSERT_EQ(blocks.size(), 1);
    EXPECT_THAT(blocks[0].text, HasSubstr("Signal A: the block to signal B is 460 m long"));
    EXPECT_NEAR(blocks[0].shortfall->needs.si(), room, 0.1);

    data.tracks.back().gradients.front().forward = -5_permil;
    EXPECT_EQ(found(data, "short_block", round_train).size(), 2) << "downhill, 470 m are too few as well";
}

TEST(Gaps, AreEndsThatFaceEachOtherOrJointsThatLeaveTrackOut) {
    LineData data{.tracks = {track("west", 0_m, 3000_m), track("east", 3012_m, 6000_m),
                             track("beside", 3020_m, 6000_m, 4.5_m)}};
    const std::vector<Warning> gaps = found(data, "track_gap");
    ASSERT_EQ(gaps.size(), 1);
    EXPECT_THAT(gaps[0].text, HasSubstr("across 12.0 m"));

    data.buffer_stops = {{"stop", {west, 2995_m}}};
    EXPECT_THAT(found(data, "track_gap"), IsEmpty());
    data.connections = {{{west}, {east}}};
    EXPECT_THAT(found(data, "track_gap").at(0).text,
                HasSubstr("end of track west is joined to the start of track east, but lies 12.0 m from it"));
}

TEST(RadioHoles, AreWarnedOfOnTheApproachToASignalThatAUnitReports) {
    LineData data{.tracks = {track("west", 0_m, 3000_m), track("east", 3000_m, 6000_m)},
                  .connections = {{{west}, {east}}},
                  .signals = {{"A", "A", {east, 200_m}, Directions::forward, UnitIndex{0}},
                              {"away", "", {east, 200_m}, Directions::backward, UnitIndex{0}},
                              {"unreported", "", {east, 210_m}, Directions::forward}},
                  .units = {{"box"}},
                  .radio_holes = {{"cutting", west, {2000_m, 2600_m}}}};
    const std::vector<Warning> warnings = found(data, "radio_hole");
    ASSERT_EQ(warnings.size(), 1);
    EXPECT_THAT(
        warnings[0].text,
        HasSubstr("Signal A: its approach lies in the radio hole \"cutting\", which ends 600 m before"));
    EXPECT_NEAR(distance_between({0, 0}, warnings[0].at).si(), 3200, 0.1);

    // With a train, the approach is its room to stop and 10 s of warning.
    data.radio_holes[0].over.high = 3200_m - Metres{room + 200 - 1};
    EXPECT_EQ(found(data, "radio_hole", round_train).size(), 1);
    data.radio_holes[0].over.high = 3200_m - Metres{room + 200 + 1};
    EXPECT_THAT(found(data, "radio_hole", round_train), IsEmpty());

    data.radio_holes = {{"tunnel", west, {2900_m, 3000_m}}, {"tunnel", east, {0_m, 300_m}}};
    EXPECT_THAT(found(data, "radio_hole"),
                ElementsAre(testing::Field(&Warning::text, HasSubstr("reaches up to it")),
                            testing::Field(&Warning::subject, "away")));
}

TEST(RadioHoles, AreWarnedOfInTheWholeApproachSectionOfAWatchedCrossing) {
    LineData data = with_approaches(1500_m, 0_m);
    data.radio_holes = {{"forest", west, {1000_m, 1710_m}}};
    EXPECT_EQ(found(data, "radio_hole").at(0).subject, "LC");
    data.radio_holes[0].over.high = 1690_m;
    EXPECT_THAT(found(data, "radio_hole"), IsEmpty());
}

std::vector<std::string> checks_of(std::vector<std::string> arguments, int status) {
    arguments.insert(arguments.begin(), {"line", "check", "--json"});
    const test::Finished finished = test::run_railward(arguments);
    EXPECT_EQ(finished.status, status) << finished.errors;
    std::vector<std::string> checks;
    const json::Field result = json::Field::parse(finished.output, "output");
    for (const json::Field& warning : result["warnings"].items()) {
        checks.push_back(warning["check"].text() + " " + warning["subject"].text());
    }
    return checks;
}

TEST(Command, TellsByItsStatusWhetherItFoundAnything) {
    const std::string line = test::source_file("examples/trial/crossing-line.json");
    EXPECT_THAT(checks_of({line}, 0), IsEmpty());
    EXPECT_THAT(checks_of({line, "--train", test::source_file("examples/trains/m62-3000t.json")}, 1),
                testing::Contains("approach_for_stop harbour_road"));
    EXPECT_EQ(test::run_railward({"line", "check", line, "--train", line}).status, 2);
}

TEST(Command, NamesEachFaultOfALineFile) {
    const test::ScratchFolder scratch;
    const LineData data{.name = "faulty",
                        .tracks = {track("west", 0_m, 3000_m), track("east", 3012_m, 6000_m)},
                        .signals = {{"A", "A", {west, 2000_m}, Directions::forward},
                                    {"B", "B", {west, 2300_m}, Directions::both, UnitIndex{0}}},
                        .units = {{"box"}},
                        .radio_holes = {{"cutting", west, {2400_m, 2500_m}}}};
    EXPECT_THAT(checks_of({scratch.write("line.json", line_to_text(Line{data})), "--train",
                           test::source_file("examples/trains/m62-3000t.json")},
                          1),
                ElementsAre("track_gap west", "signal_direction B", "short_block A", "radio_hole B"));
}

TEST(Command, FindsALimitOfZeroInAMapAndInALineFileThatNoUnitWouldRead) {
    const test::ScratchFolder scratch;
    LineData data{.name = "closed", .tracks = {track("west", 0_m, 3000_m)}};
    data.tracks.front().limits.front().speed = 0_kmh;
    const std::string file = scratch.write("line.json", line_to_text(Line{data}));
    EXPECT_THAT(checks_of({file}, 1), ElementsAre("zero_limit west"));
    EXPECT_EQ(test::run_railward({"line", "show", file}).status, 2);

    const std::string map = scratch.write("map.geojson", R"({"type": "FeatureCollection", "features": [
        {"type": "Feature", "id": "shut", "properties": {"maxspeed": "0"},
         "geometry": {"type": "LineString", "coordinates": [[24, 57], [24, 57.01]]}},
        {"type": "Feature", "id": "slow", "properties": {"maxspeed": "05"},
         "geometry": {"type": "LineString", "coordinates": [[24, 57.01], [24, 57.02]]}}]})");
    EXPECT_THAT(checks_of({map}, 1), ElementsAre("zero_limit shut"));
}

}  // namespace
}  // namespace railward::line_check
