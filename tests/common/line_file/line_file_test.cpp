#include "common/line_file/line_file.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward {
namespace {

// Every member of version 1. Files like this are in service, so this text must never be changed.
constexpr std::string_view version_1 = R"({
  "format": "railward-line",
  "version": 1,
  "name": "Rīga \"A\"",
  "revision": 7,
  "assumed_limit_kmh": 30.0,
  "assumed_descent_permil": 12.5,
  "units": [
    {"id":"entry","role":"trackside","key":"00017f80ff0000000000000000000000000000000000000000000000000000ab"},
    {"id":"desk","role":"dispatcher"}
  ],
  "signals": [
    {"id":"s1","name":"N","track":"a","at_m":100.125,"directions":"backward","unit":"entry"}
  ],
  "points": [
    {"id":"1","toe":["a","forward"],"left":["b","forward"],"right":["c","backward"],"diverging":"left","diverging_speed_kmh":40.0,"unit":"entry"}
  ],
  "crossings": [
    {"id":"road","track":"b","at_m":5.0}
  ],
  "buffer_stops": [
    {"id":"end","track":"c","at_m":0.0}
  ],
  "connections": [
    {"from":["a","forward"],"to":["b","forward"]},
    {"from":["a","forward"],"to":["c","backward"]},
    {"from":["b","forward"],"to":["c","forward"],"one_way":true}
  ],
  "tracks": [
    {"id":"a","source_id":"17","limits":[{"from_m":0.0,"to_m":500.0,"speed_kmh":96.561,"directions":"forward"}],"gradients":[{"from_m":10.0,"to_m":20.0,"permil":-3.5}],"vertices":[[57.0,24.0,3.5],[57.01000000001,24.0]]},
    {"id":"b","source_id":"18","limits":[],"gradients":[],"vertices":[[57.01,24.0],[57.02,23.999]]},
    {"id":"c","source_id":"18","limits":[],"gradients":[],"vertices":[[57.02,24.0],[57.01,24.0]]}
  ]
}
)";

Line read_with(std::string_view from, std::string_view to) {
    std::string text{version_1};
    return line_from_text(text.replace(text.find(from), from.size(), to), "line.json");
}

Line with_watched(std::string_view tracks, std::string_view unit = "entry") {
    return read_with("\"buffer_stops\"",
                     fmt::format(R"("watched_crossings": [{{"id":"LC","unit":"{}","closing_s":38,
        "caution_kmh":10,"width_m":14,"tracks":[{}]}}], "buffer_stops")",
                                 unit, tracks));
}

// Verifies SR-K7.
TEST(LineFile, WithAWatchedCrossingIsVersion2AndReadsBack) {
    const std::string track = R"({"crossing":"road","approach_forward_m":900,"approach_backward_m":0})";
    const std::string text = line_to_text(with_watched(track));
    EXPECT_THAT(text, testing::HasSubstr("\"version\": 2"));
    const Line line = line_from_text(text, "line.json");
    EXPECT_EQ(line_to_text(line), text);
    EXPECT_EQ(line[CrossingIndex{0}].closing_time, 38_s);
    EXPECT_EQ(line[CrossingIndex{0}].caution_speed, 10_kmh);
    EXPECT_EQ(line[CrossingIndex{0}].width, 14_m);
    EXPECT_EQ(line[DirectedTrack{TrackIndex{1}}].crossings.at(0).approach, 900_m);
    EXPECT_EQ(line[DirectedTrack{TrackIndex{1}}.reversed()].crossings.at(0).approach, 0_m);

    EXPECT_REFUSED(with_watched(""), "needs a track");
    EXPECT_REFUSED(with_watched(track + "," + track), "is watched twice");
    EXPECT_REFUSED(with_watched(track, "desk"), "must be reported by a trackside unit");
    EXPECT_REFUSED(with_watched(R"({"crossing":"lane","approach_forward_m":9,"approach_backward_m":0})"),
                   "exactly one level crossing \"lane\"");
}

Line with_member(const std::string& member) {
    return read_with("\"buffer_stops\"", member + ", \"buffer_stops\"");
}

TEST(LineFile, WithAnOwnerOrARadioHoleIsVersion3AndReadsBack) {
    const auto with_hole = [](std::string_view name, int from_m, int to_m) {
        return with_member(fmt::format(
            R"("radio_holes": [{{"name":"{}","track":"b","from_m":{},"to_m":{}}}])", name, from_m, to_m));
    };
    const Line owned = with_member(fmt::format(R"("owner": "{:a<64}")", "07"));
    const Line holed = with_hole("Cutting", 20, 300);
    for (const Line* line : {&owned, &holed}) {
        const std::string text = line_to_text(*line);
        EXPECT_THAT(text, testing::HasSubstr("\"version\": 3"));
        EXPECT_EQ(line_to_text(line_from_text(text, "line.json")), text);
    }
    EXPECT_EQ(line_from_text(line_to_text(owned), "").data().owner.value().front(), 7);
    const RadioHole hole = line_from_text(line_to_text(holed), "").data().radio_holes.at(0);
    EXPECT_EQ(hole.name, "Cutting");
    EXPECT_EQ(hole.track, TrackIndex{1});
    EXPECT_EQ(hole.over, (Stretch{20_m, 300_m}));

    EXPECT_REFUSED(with_hole("", 20, 300), "needs a name");
    EXPECT_REFUSED(with_hole("Cutting", 300, 20), "swap its ends");
    EXPECT_REFUSED(with_hole("Cutting", 20, 3000), "lies at 3000.0 m on track b");
    EXPECT_REFUSED(with_member(R"("owner": "07")"), "owner must be a public key");
    EXPECT_REFUSED(with_member(fmt::format(R"("owner": "{:0<62}ab")", "00017f80ff")),
                   "is the key of unit entry");
}

TEST(LineFile, ReadsVersion1) {
    const Line line = line_from_text(version_1, "line.json");
    const LineData& data = line.data();
    EXPECT_EQ(data.revision, 7U);
    EXPECT_EQ(data.assumed_limit, 30_kmh);
    EXPECT_EQ(data.units[0].key->at(3), 0x80);
    EXPECT_EQ(data.units[0].key->back(), 0xab);
    EXPECT_FALSE(data.units[1].key);
    EXPECT_EQ(data.signals[0].directions, Directions::backward);
    EXPECT_EQ(data.points[0].right, (DirectedTrack{TrackIndex{2}, Direction::backward}));
    EXPECT_EQ(data.tracks[0].vertices[0].at, (GeoPoint{57, 24}));
    EXPECT_EQ(data.tracks[0].limits[0].speed, from_kmh(96.561));
    EXPECT_EQ(data.tracks[0].gradients[0].forward, -3.5_permil);
}

// Verifies SR-D2.
TEST(LineFile, WritesBackWhatItRead) {
    const test::ScratchFolder scratch;
    write_line_file(scratch / "line.json", line_from_text(version_1, "text"));
    EXPECT_EQ(line_to_text(read_line_file(scratch / "line.json")), version_1);
}

// Verifies SR-D1.
TEST(LineFile, RefusesWhatItDoesNotFullyUnderstand) {
    EXPECT_REFUSED(read_with("\"version\": 1", "\"version\": 2"), "upgrade Railward");
    EXPECT_REFUSED(read_with("railward-line", "other"), "make one with `railward line import`");
    EXPECT_REFUSED(read_with("\"signals\"", "\"signal\""), "did you mean signals?");
    EXPECT_REFUSED(read_with("diverging_speed_kmh", "diverging_speed"), "points[0].diverging_speed is not");
    EXPECT_REFUSED(read_with("\"track\":\"a\"", "\"track\":\"x\""), "signals[0].track is \"x\"");
    EXPECT_REFUSED(read_with("00017f", "0-017f"), "units[0].key must be a public key");
    EXPECT_REFUSED(read_with("100.125", "2000"), "line.json: signal s1: lies at 2000.0 m");
    EXPECT_REFUSED(read_with("96.561", "0"), "tracks[0].limits[0].speed_kmh is 0");
    EXPECT_REFUSED(line_from_text(version_1.substr(0, 900), "line.json"), "is not valid JSON");
}

}  // namespace
}  // namespace railward
