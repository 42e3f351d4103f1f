#include <fmt/core.h>

#include <set>

#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "locomotive/recorder/trip_reader.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/support/eventually.hpp"
#include "tests/system/setting_up/site.hpp"
#include "tools/simulator/live/live_world.hpp"

namespace railward::test {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string trial_line = source_file("examples/trial/line.json");

/// The trial line as a map gives it, with signals and points but no unit.
fs::path import_bare_line(const ScratchFolder& scratch) {
    const fs::path signals =
        scratch.write("signals.csv",
                      "signal,track,at_m,direction\nN,approach,3600,forward\nN1,main,880,forward\n"
                      "N2,loop,880,forward\nB1,onward,1500,forward\n");
    const Finished imported =
        run_railward({"line", "import", source_file("examples/trial/sources/tracks.geojson"), signals,
                      source_file("examples/trial/sources/gradients.csv"), "-o", scratch / "line.json"});
    EXPECT_EQ(imported.status, 0) << imported.errors;
    return scratch / "line.json";
}

TEST(SettingUp, LeadsFromAMapToATrainThatSeesItsSignal) {
    const ScratchFolder scratch;
    Site site{import_bare_line(scratch)};
    const Line line = site.line();
    const SignalIndex entry = *line.find_signal("N");
    const std::string box = "trackside/" + line[*line[entry].unit].id;

    simulator::TrainPlan plan =
        simulator::plan_train("M62", read_train_file(site / locomotive_kit / "train.json"));
    plan.mark = simulator::mark_at(line, entry);
    plan.before_mark = 1500_m;
    plan.speed = plan.driver.speed = 30_kmh;
    simulator::LiveWorld world{line, plan, simulator::Random{1}};
    world.show(entry, {Aspect::caution});

    site.fill_in_trackside(box, world.trackside_module(*line[entry].unit));
    site.fill_in_locomotive(world.locomotive_module(),
                            fmt::format(R"("host": "127.0.0.1", "port": {})", world.nmea_port()));
    EXPECT_THAT(doctor(site.settings("gateway")).faults(), IsEmpty());
    site.start("gateway", "listening");
    const Diagnosis trackside = doctor(site.settings(box));
    EXPECT_THAT(trackside.faults(), IsEmpty());
    EXPECT_THAT(trackside.findings, Contains("ok io: signal N shows caution, with yellow"));
    site.start(box, "unit");

    std::string trip_log;
    site.start(locomotive_kit, "trip log", &trip_log);
    recorder::TripReader trip{trip_log};
    std::string story;
    EXPECT_TRUE(eventually([&] {
        return std::ranges::any_of(trip.new_events(), [&](const recorder::Event& event) {
            story += event.sentence + "\n";
            return event.kind == recorder::EventKind::aspect && event.state == "caution";
        });
    })) << story
        << site.log(locomotive_kit);
}

TEST(Init, GivesEachGroupOfSignalsAndPointsAUnitAndTablesThatImportAgain) {
    const ScratchFolder scratch;
    const fs::path bare = import_bare_line(scratch);
    const Site site{bare};
    const Line line = site.line();
    const auto unit_of = [&](std::string_view signal) {
        return line[*line.find_signal(signal)].unit.value();
    };
    EXPECT_EQ(unit_of("N"), unit_of("N2"));
    EXPECT_EQ(unit_of("N"), line[*line.find_point("2")].unit);
    EXPECT_NE(unit_of("N"), unit_of("B1")) << "it stands 1.5 km beyond the station";
    EXPECT_EQ(line.data().revision, 2);

    fs::copy_file(site / "line.json", scratch / "again.json");
    EXPECT_EQ(run_railward({"line", "import", bare, site / "tables/units.csv", site / "tables/signals.csv",
                            site / "tables/points.csv", "-o", scratch / "again.json"})
                  .status,
              0);
    LineData again = read_line_file(scratch / "again.json").data();
    again.owner = line.data().owner;
    again.revision = 2;
    EXPECT_EQ(line_to_text(Line{again}), line_to_text(line));
    EXPECT_EQ(run_railward({"line", "sign", site / "line.json", "--key", site / "authority/owner.key", "-o",
                            scratch / "2.release"})
                  .status,
              0);
}

// Verifies SR-V2.
TEST(Init, LeavesFormsThatNoUnitTakesWhileOneBlankRemains) {
    const Site site{source_file("examples/trial/crossing-line.json")};
    const io::ModbusSettings nowhere{.port = simulator::Listener{}.port()};
    const auto refusal = [&](std::string_view kit) { return doctor(site.settings(kit)).faults().at(0); };
    EXPECT_THAT(doctor(site.settings(locomotive_kit)).findings,
                Contains(HasSubstr("null for gnss.device, installation.antenna_from_cab_a_m")));
    site.fill_in_locomotive(nowhere, R"("device": "receiver")");
    for (const std::string_view member :
         {R"("device": "receiver")", R"("locomotive_length_m": 17.55)", R"("antenna_from_cab_a_m": 3)",
          R"("diameter_m": 1.05)", R"("pulses_per_turn": 200)"}) {
        const std::string blank = fmt::format("{} null", member.substr(0, member.find(' ')));
        edit(site.settings(locomotive_kit), member, blank);
        EXPECT_THAT(refusal(locomotive_kit), testing::StartsWith("fault settings")) << member;
        edit(site.settings(locomotive_kit), blank, member);
    }

    EXPECT_THAT(refusal("trackside/entry"), HasSubstr("settings.json: io"));
    edit(site.settings("trackside/entry"), "null", R"("127.0.0.1")");
    EXPECT_THAT(refusal("trackside/entry"), HasSubstr("io.csv: line 2 has no input (5 of 5 rows have none)"));

    const Line line = site.line();
    const std::string box = "trackside/" + line[line.data().watched_crossings.at(0).unit].id;
    site.fill_in_trackside(box, nowhere);
    EXPECT_THAT(refusal(box), HasSubstr("crossing-1.json: barriers is missing"));
    edit(site / box / "crossing-1.json", "null", R"("half")");
    for (int input = 100; text_of(site / box / "crossing-1.json").find("null") != std::string::npos;
         ++input) {
        edit(site / box / "crossing-1.json", "null", std::to_string(input));
    }
    EXPECT_THAT(doctor(site.settings(box)).findings,
                Contains(HasSubstr("ok wiring: all that the line gives it is wired")));
}

// Verifies SR-V3.
TEST(Init, KeepsEachPrivateKeyInOneFileThatOnlyItsOwnerMayRead) {
    const Site site{trial_line, {"--dispatcher", "desk"}};
    std::set<std::string> keys;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator{site / ""}) {
        if (entry.is_regular_file() && text_of(entry).find("PRIVATE KEY") != std::string::npos) {
            EXPECT_EQ(entry.status().permissions(), fs::perms::owner_read | fs::perms::owner_write) << entry;
            EXPECT_EQ(entry.path().extension(), ".key");
            EXPECT_TRUE(keys.insert(text_of(entry)).second) << entry;
        }
    }
    EXPECT_EQ(keys.size(), 2 + 1 + 4 * 2) << "the authority and the owner, the gateway, and four units";
    EXPECT_EQ(fs::status(site / "").permissions(), fs::perms::owner_all);
}

// Verifies SR-V3.
TEST(Init, NeverOverwritesAndLeavesNothingWhenItFails) {
    const ScratchFolder scratch;
    const fs::path empty = scratch / "";
    for (const std::vector<std::string>& wrong :
         std::vector<std::vector<std::string>>{{"--host", "two words"},
                                               {"--locomotive", std::string(65, 'x')},
                                               {"--locomotive", "entry"},
                                               {"--train", trial_line}}) {
        EXPECT_EQ(run_railward({"init", trial_line, "-o", scratch / "site", wrong[0], wrong[1]}).status, 2)
            << wrong[1];
        EXPECT_TRUE(fs::is_empty(empty)) << wrong[1];
    }
    EXPECT_EQ(run_railward({"init", trial_line, "-o", empty}).status, 0);
    const std::string key = text_of(scratch / "authority/authority.key");
    const Finished again = run_railward({"init", trial_line, "-o", empty});
    EXPECT_EQ(again.status, 2);
    EXPECT_THAT(again.errors, HasSubstr("exists already"));
    EXPECT_EQ(text_of(scratch / "authority/authority.key"), key);
}

TEST(Init, GivesEachAwkwardIdAFolderOfItsOwnAndACertificateInItsName) {
    const ScratchFolder scratch;
    const std::vector<std::string> ids{"../../up",       "a/b",     "A b", "authority", "gateway", ".",
                                       "Rīga \"Preču\"", "$(x); =1"};
    std::vector<std::string> words{"init",
                                   trial_line,
                                   "-o",
                                   scratch / "site",
                                   "--json",
                                   "--port",
                                   std::to_string(simulator::Listener{}.port()),
                                   "--dispatcher"};
    words.insert(words.end(), ids.begin(), ids.end());
    const Finished made = run_railward(words);
    std::set<std::string> folders;
    for (const json::Field& unit : json::Field::parse(made.output, made.errors)["units"].items()) {
        if (const fs::path settings = unit["settings"].text(); unit["kind"].text() == "dispatcher") {
            EXPECT_EQ(settings.parent_path().parent_path(), scratch / "site/dispatcher");
            folders.insert(settings.parent_path().filename());
            const Diagnosis found = doctor(settings);
            EXPECT_THAT(found.findings, Contains(HasSubstr("is for dispatcher " + unit["id"].text() + ",")));
            EXPECT_THAT(found.faults(), testing::ElementsAre(HasSubstr("fault link")));
        }
    }
    EXPECT_THAT(folders, testing::IsSupersetOf({"a-b", "A-b-2", "unit"}));
    EXPECT_EQ(folders.size(), ids.size());
}

TEST(Init, KeepsWhatTheServicesWriteUnderVarLib) {
    const Site site{trial_line, {"--installed", "--host", "gateway.example"}};
    EXPECT_THAT(text_of(site.settings("gateway")),
                HasSubstr(R"("archive": "/var/lib/railward/gateway/archive.sqlite")"));
    EXPECT_THAT(text_of(site.settings("gateway")), Not(HasSubstr("127.0.0.1")));
    EXPECT_THAT(text_of(site.settings("trackside/exit")), HasSubstr("/var/lib/railward/trackside/records"));
    EXPECT_THAT(text_of(site.settings(locomotive_kit)), HasSubstr("/var/lib/railward/locomotive/trips"));
}

}  // namespace
}  // namespace railward::test
