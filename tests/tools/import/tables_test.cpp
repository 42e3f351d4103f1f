#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "common/line/geodesy.hpp"
#include "common/line_file/line_file.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/shell.hpp"
#include "tools/import/import.hpp"
#include "tools/import/nearest.hpp"

namespace railward::importer {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::filesystem::path trial(const std::string& file = "line.json") {
    return test::source_file("examples/trial/" + file);
}

Imported trial_with(const std::vector<std::string>& tables) {
    const test::ScratchFolder scratch;
    std::vector<std::filesystem::path> files{trial()};
    for (const std::string& table : tables) {
        files.push_back(scratch.write(fmt::format("table{}.csv", files.size()), table));
    }
    return import_line(files);
}

/// "from:km/h" for each change, as a train on the approach meets them.
std::string limits_met(const Line& line, Direction direction) {
    std::string text;
    Speed last;
    for (const Run::LimitAhead& limit : line[DirectedTrack{*line.find_track("approach"), direction}].limits) {
        if (std::exchange(last, limit.speed) != limit.speed) {
            text += fmt::format("{:.0f}:{:.0f} ", limit.over.low.si(), to_kmh(limit.speed));
        }
    }
    return text;
}

// Verifies SR-D2.
TEST(TrialLine, IsWhatItsSourcesMake) {
    const std::filesystem::directory_iterator folder{trial("sources")};
    const std::vector<std::filesystem::path> sources{begin(folder), end(folder)};
    const Line line = read_line_file(trial());
    EXPECT_EQ(line_to_text(import_line(sources, {line.data().name}).line), read_file(trial(), mebibyte));
}

TEST(TrialLine, HasALongApproachAndALoop) {
    const Line line = open_line(trial());
    const Signal& entry = line[line.find_signal("N").value()];
    EXPECT_GE(entry.place.offset, 3000_m);
    EXPECT_EQ(line[entry.unit.value()].id, "entry");
    const Point& point = line[line.find_point("1").value()];
    EXPECT_EQ(line[point.right.track].id, "loop");
    EXPECT_EQ(point.diverging, Side::right);
    const GeoPoint on_loop = line.where({point.right.track, 500_m});
    EXPECT_NEAR(nearest_place({&line[point.left.track], 1}, on_loop).distance.si(), 4.8, 0.1);
}

TEST(Tables, AddCorrectAndRemoveSignals) {
    const auto [line, warnings] =
        trial_with({"Signal;Name;Track;At (m);Direction;Unit;Remove\n"
                    "P;;onward;300,5;Backward;far\nN;Entry\nN1;;loop;10\nB1;;;;;;yes\n"});
    const Signal& added = line[line.find_signal("P").value()];
    EXPECT_EQ(added.place.offset, 300.5_m);
    EXPECT_EQ(added.directions, Directions::backward);
    EXPECT_EQ(line[added.unit.value()].id, "far");
    const Signal& renamed = line[line.find_signal("N").value()];
    EXPECT_EQ(renamed.name, "Entry");
    EXPECT_EQ(renamed.place.offset, 3600_m);
    EXPECT_EQ(renamed.directions, Directions::forward);
    EXPECT_FALSE(line.find_signal("B1"));
    EXPECT_THAT(warnings, Contains(HasSubstr("not believed (3): entry, exit, far")));
}

// Verifies SR-D4.
TEST(Tables, DoNotCarryADirectionOntoAnotherTrack) {
    const auto [line, warnings] = trial_with({"signal,track,at_m\nN1,loop,10\n"});
    EXPECT_EQ(line[line.find_signal("N1").value()].directions, Directions::both);
    EXPECT_THAT(warnings, Contains(HasSubstr("face both ways (1): N1")));
}

// Verifies SR-D6.
TEST(Tables, PlaceBySurveyOnlyWhereTheTrackIsPlain) {
    const Line before = open_line(trial());
    const auto row = [&](std::string_view on, double aside, std::string_view named) {
        const GeoPoint spot = moved(before.where({*before.find_track(on), 500_m}), 80, Metres{aside});
        return fmt::format("crossing,lat,lon,track\nroad,{},{},{}\n", spot.lat, spot.lon, named);
    };
    EXPECT_NEAR(trial_with({row("approach", 4, "")}).line.data().crossings.back().place.offset.si(), 500, 1);
    EXPECT_EQ(trial_with({row("main", 2, "loop")}).line.data().crossings.back().place.track,
              before.find_track("loop"));
    EXPECT_REFUSED(trial_with({row("main", 2, "")}), "about as near to track main as to loop");
    EXPECT_REFUSED(trial_with({row("approach", 50, "")}), "lies 50 m from track approach");
}

// Verifies SR-D2.
TEST(TrialLine, WithItsCrossingWatchedIsWhatItsSourcesMake) {
    EXPECT_EQ(line_to_text(import_line({trial(), trial("watched-crossing.csv")}, {.revision = 2}).line),
              read_file(trial("crossing-line.json"), mebibyte));
}

constexpr std::string_view two_tracks =
    "crossing,track,at_m,road,unit,approach_forward_m,approach_backward_m,closing_s\n"
    "east,main,400,Mill Lane,box,1000,950,28\n"
    "west,loop,400,Mill Lane,,350,0,\n";

TEST(Tables, WatchOneRoadOverSeveralTracksAndCorrectItLater) {
    const Line line = trial_with({std::string{two_tracks}}).line;
    const WatchedCrossing& road = line[line.find_crossing("Mill Lane").value()];
    EXPECT_EQ(line[road.unit].id, "box");
    EXPECT_EQ(road.closing_time, 28_s);
    EXPECT_EQ(road.tracks.at(1).approach_forward, 350_m);
    EXPECT_EQ(line.place_of(road.tracks.at(1)).track, line.find_track("loop"));
    EXPECT_FALSE(line.find_crossing("harbour_road"));

    const test::ScratchFolder scratch;
    const auto corrected = [&](const std::string& table) {
        return import_line({scratch.write("line.json", line_to_text(line)), scratch.write("t.csv", table)})
            .line.data()
            .watched_crossings;
    };
    const WatchedCrossing longer = corrected("crossing,approach_forward_m,caution_kmh\neast,1200,10\n").at(0);
    EXPECT_EQ(longer.tracks.at(0).approach_forward, 1200_m);
    EXPECT_EQ(longer.tracks.at(0).approach_backward, 950_m);
    EXPECT_EQ(longer.caution_speed, 10_kmh);
    EXPECT_EQ(longer.closing_time, 28_s);
    EXPECT_EQ(corrected("crossing,remove\neast,yes\n").at(0).tracks.size(), 1);
    EXPECT_TRUE(corrected("crossing,remove\neast,yes\nwest,yes\n").empty());
}

// Verifies SR-D6.
TEST(Tables, RefuseAWatchedCrossingThatIsIncompleteOrContradictsItself) {
    EXPECT_REFUSED(trial_with({"crossing,unit,approach_forward_m\nharbour_road,box,900\n"}),
                   "needs approach_backward_m");
    EXPECT_REFUSED(trial_with({"crossing,approach_forward_m,approach_backward_m\nharbour_road,900,900\n"}),
                   "needs a unit");
    EXPECT_REFUSED(trial_with({std::string{two_tracks} + "far,onward,5,Mill Lane,,1,1,20\n"}),
                   "differs from an earlier row of road Mill Lane");
}

TEST(Tables, ReplaceLimitsAndKeepTheLowestOfTheirOwn) {
    const Line line = trial_with({"track,from_m,to_m,speed_kmh,direction\napproach,1000,1200,25,forward\n",
                                  "track,from_m,to_m,speed_kmh\napproach,1100,2000,140\n"})
                          .line;
    EXPECT_EQ(limits_met(line, Direction::forward), "0:120 1000:25 1200:140 2000:120 ");
    EXPECT_EQ(limits_met(line, Direction::backward), "0:120 1900:140 2800:120 ");
}

TEST(Tables, AreNotedWhenEmpty) {
    EXPECT_THAT(trial_with({"track,permil\n"}).warnings, Contains(HasSubstr("Tables that have no rows")));
}

TEST(Tables, ReplaceGradients) {
    const Line line = trial_with({"track,from_m,to_m,permil\nmain,600,1000,2\nmain,200,600,-7.5\n"}).line;
    const auto& gradients = line[DirectedTrack{*line.find_track("main")}].gradients;
    ASSERT_EQ(gradients.size(), 3U);
    EXPECT_EQ(gradients[0].gradient, 0_permil);
    EXPECT_EQ(gradients[1].from, 200_m);
    EXPECT_EQ(gradients[1].gradient, -7.5_permil);
    EXPECT_EQ(gradients[2].gradient, 2_permil);
}

TEST(Tables, MarkRadioHolesByName) {
    const auto holes = [](const Line& line) {
        std::string text;
        for (const RadioHole& hole : line.data().radio_holes) {
            text += fmt::format("{} {} {:.0f}-{:.0f}; ", hole.name, line[hole.track].id, hole.over.low.si(),
                                hole.over.high.si());
        }
        return text;
    };
    const Line line =
        trial_with(
            {"radio_hole,track,from_m,to_m\nTunnel,approach,3000,3900\nTunnel,main\nCutting,onward,5,90"})
            .line;
    EXPECT_EQ(holes(line), "Cutting onward 5-90; Tunnel approach 3000-3900; Tunnel main 0-1000; ");

    const test::ScratchFolder scratch;
    const auto with = [&](std::string_view table) {
        return import_line(
                   {scratch.write("line.json", line_to_text(line)), scratch.write("holes.csv", table)})
            .line;
    };
    EXPECT_EQ(holes(with("radio_hole,track\nTunnel,loop")), "Cutting onward 5-90; Tunnel loop 0-1000; ");
    EXPECT_EQ(holes(with("radio_hole,remove\nTunnel,yes")), "Cutting onward 5-90; ");
    EXPECT_REFUSED(with("radio_hole,remove\nTunel,yes"), "which the line does not have");
    EXPECT_REFUSED(with("radio_hole,track,from_m,to_m\nTunnel,main,0,1200"), "must be from 0 to 1000");
}

TEST(LineImport, KeepsTheOwnerOfTheFileThatItReplaces) {
    const test::ScratchFolder scratch;
    LineData owned = read_line_file(trial()).data();
    owned.owner = key_from_hex(std::string(64, 'A'));
    owned.revision = 5;
    const auto file = scratch.write("line.json", line_to_text(Line{owned}));
    EXPECT_EQ(test::run_railward({"line", "import", trial(), "-o", file}).status, 0);
    EXPECT_EQ(read_line_file(file).data().owner, owned.owner);
    EXPECT_EQ(read_line_file(file).data().revision, 5U);
    EXPECT_THAT(test::run_railward({"line", "import", trial(), "-o", file, "--revision", "4"}).errors,
                HasSubstr("units refuse an older one"));
}

TEST(Tables, GiveUnitsTheirKeysAndPointsTheirSpeeds) {
    const Line line = trial_with({"point,diverging,diverging_speed_kmh,unit\n1,both,25,exit\n",
                                  "unit,role,key\nM62,train\nentry,trackside," + std::string(64, 'F')})
                          .line;
    EXPECT_EQ(line[*line.find_unit("entry")].key.value().front(), 0xFF);
    EXPECT_EQ(line[line.find_unit("M62").value()].role, Role::train);
    const Point& point = line[*line.find_point("1")];
    EXPECT_FALSE(point.diverging);
    EXPECT_EQ(point.diverging_speed, 25_kmh);
    EXPECT_EQ(point.unit, line.find_unit("exit"));
}

// Verifies SR-D6.
TEST(Tables, AreRefusedForAnyRowThatCannotBeApplied) {
    for (const auto& [table, message] : std::vector<std::pair<std::string, std::string>>{
             {"track,speed_kmh\nmian,40", "table1.csv: line 2, column track is \"mian\""},
             {"track,form_m,to_m,speed_kmh\nmain,1,2,40", "the column \"form_m\" is not known"},
             {"track,from_m,to_m,speed_kmh\nmain,,20,40", "column from_m is empty"},
             {"track,from_m,to_m,speed_kmh\nmain,30,20,40", "must be more than from_m"},
             {"track,from_m,to_m,permil\nmain,0,1200,4", "must be from 0 to 1000"},
             {"track,from_m,to_m,permil\nmain,0,500,4\nmain,400,600,1",
              "line 3 overlaps the gradient from 0 to 500"},
             {"signal,unit\nN3,exit", "to add it, give track and at_m"},
             {"signal,unit\nN,exit\nN,entry", "names N a second time"},
             {"signal,direction\nN,up", "must be forward, backward or both"},
             {"signal,remove\nN9,yes", "which the line does not have"},
             {"point,unit\n3,exit", "which the line does not have"},
             {"unit,role,key\nexit,trackside,abc", "64 hexadecimal digits"},
             {"unit,role\nexit,train", "must be reported by a trackside unit"},
             {"track,at_m\nmain,5", "is no table of a known kind"}}) {
        const std::vector tables{table};
        EXPECT_REFUSED(trial_with(tables), message);
    }
    EXPECT_REFUSED(import_line({trial("sources/units.csv")}), "also give a map");
    EXPECT_REFUSED(import_line({trial(), trial("sources/tracks.geojson")}), "cannot be joined");
    EXPECT_REFUSED(open_line(trial("sources/units.csv")), "neither a line file nor a map");
}

TEST(LineImport, ReportsItsTotalsAndCountsRevisions) {
    const test::ScratchFolder scratch;
    const auto run = [&](std::vector<std::string> words) {
        words.insert(words.begin(), {"line", "import", "--json", "-o", scratch / "line.json"});
        return json::Field::parse(test::run_railward(words).output, "output");
    };
    const json::Field first = run({trial("sources/tracks.geojson"), "--assumed-descent", "6"});
    EXPECT_NEAR(first["track_km"].number(), 8.9, 0.002);
    EXPECT_EQ(first["points"].number(), 2);
    EXPECT_THAT(first["warnings"].items().at(1).text(), HasSubstr("6 permil downhill is assumed"));
    EXPECT_EQ(run({scratch / "line.json"})["revision"].number(), 1);
    const json::Field changed = run({scratch / "line.json", trial("sources/signals.csv")});
    EXPECT_EQ(changed["revision"].number(), 2);
    EXPECT_EQ(changed["main_signals"].number(), 4);
}

TEST(LineImport, NeverWritesOverItsSourcesOrAfterAnError) {
    const test::ScratchFolder scratch;
    const auto table = scratch.write("units.csv", "unit,role\n");
    EXPECT_EQ(test::run_railward({"line", "import", trial(), table, "-o", table}).status, 2);
    EXPECT_EQ(test::run_railward({"line", "import", scratch / "absent", "-o", table}).status, 2);
    EXPECT_EQ(read_file(table, 100), "unit,role\n");
}

TEST(LineShow, ListsTheIdsThatTablesNeed) {
    EXPECT_THAT(test::run_railward({"line", "show", trial()}).output,
                testing::ContainsRegex("N2 +N2 +loop +880.0 +forward +exit"));
    const auto shown =
        json::Field::parse(test::run_railward({"line", "show", trial(), "--json"}).output, "output");
    EXPECT_EQ(shown["points"].items().at(0)["diverging_speed_kmh"].number(), 40);
}

}  // namespace
}  // namespace railward::importer
