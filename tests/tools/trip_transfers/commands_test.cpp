#include <gmock/gmock.h>

#include "common/base/files.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/json/field.hpp"
#include "common/trip/file.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/trip_story/trip_story.hpp"
#include "tools/stage/stage.hpp"

// `railward trip export` and `railward trip import`, as their user runs them.
namespace railward {
namespace {

using test::run_railward;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class TripCommands : public testing::Test {
protected:
    std::string signed_trip(const std::string& name, std::uint64_t epoch = 1) const {
        const std::string& unit = stage.line()[test::loop_station::train_1].id;
        const auto key = crypto::SigningKey::read(stage.signing_key(unit));
        trip::Contents log = test::TripStory{unit}.ignore_a_red_signal().end().log;
        log.header->key = key.public_key();
        log.header->epoch = epoch;
        trip::write_trip_file(folder / name, trip::to_blocks(log, &key));
        return folder / name;
    }

    /// As the first release wrote them.
    std::string version_1_trip() const {
        const test::OutsideSql sql{folder.write("old.sqlite", "")};
        const std::string script = read_file(test::source_file("sql/trip/001_trip.sql"), mebibyte);
        for (std::size_t at = script.find("CREATE"); at != std::string::npos;
             at = script.find("CREATE", at + 1)) {
            sql(script.substr(at, script.find("STRICT;", at) + 6 - at));
        }
        sql("PRAGMA application_id = 1381454930");
        sql("PRAGMA user_version = 1");
        sql("INSERT INTO trip VALUES (1, 'old', '0.1.0', 0, 'Line', 1, '00000000000000aa', 1772366400000, "
            "900)");
        sql("INSERT INTO samples (at_ms, mode, shadow, alert, hold_epv, cut_traction, service_brake, "
            "speed_kmh, position,"
            " gnss, wheel, link_up) VALUES (0, 'full', 0, 'emergency_brake', 0, 1, 0, 60, 'unknown', "
            "'trusted', 'good', 1)");
        sql("INSERT INTO events VALUES (1, 1, 0, 'emergency_brake', 'applied', 'Emergency brake: signal N at "
            "Stop,"
            " 642 m ahead, at 60 km/h', 'signal_at_stop', 'N', 642, 0)");
        return folder / "old.sqlite";
    }

    test::Finished import(std::vector<std::string> words) const {
        words.insert(words.begin(), {"trip", "import", "--settings", stage.settings_file("gateway")});
        return run_railward(words);
    }

    std::vector<std::string> archived(const std::string& query) const {
        return test::OutsideSql{stage.archive_file()}(query);
    }

    const test::ScratchFolder folder{};
    demo::Stage stage{test::loop_station::data(), {test::program("railward").parent_path(), folder / ""}};
};

TEST_F(TripCommands, ImportStoresEachTripOnceWithOrWithoutARunningGateway) {
    const std::string first = signed_trip("first.sqlite");
    const std::string second = signed_trip("second.sqlite", 2);
    stage.open_depot();
    EXPECT_EQ(import({first}).output, first + ": Stored as trip 1.\n");
    EXPECT_EQ(stage.failure(), std::nullopt);
    stage.stop_programs();

    const test::Finished again = import({first, second, version_1_trip(), "--json"});
    EXPECT_EQ(again.status, 0) << again.errors;
    const auto imports = json::Field::parse(again.output, "output")["imports"].items();
    EXPECT_EQ(imports.at(0)["arrival"].text(), "already_stored");
    EXPECT_EQ(imports.at(1)["trip"].number(), 2);
    EXPECT_THAT(archived("SELECT integrity, key_known FROM trips"),
                ElementsAre("whole|1", "whole|1", "unsigned|0"));
    EXPECT_THAT(archived("SELECT sentence FROM trip_findings WHERE trip = 3"),
                ElementsAre("Emergency brake: signal N at Stop, 642 m ahead, at 60 km/h."));
    EXPECT_THAT(archived("SELECT count(*) FROM audit WHERE action = 'trip.import'"), ElementsAre("4"));
}

TEST_F(TripCommands, ImportTakesADamagedTripAndGoesOnAfterABadFile) {
    const std::string damaged = signed_trip("damaged.sqlite");
    test::OutsideSql{damaged}("DELETE FROM blocks WHERE id = 1");
    stage.open_depot();
    const test::Finished taken = import({damaged});
    EXPECT_EQ(taken.status, 1);
    EXPECT_THAT(taken.output, HasSubstr("It is not as it was signed: record 2 is missing"));

    const test::Finished mixed =
        import({folder.write("notes.txt", "Not a trip"), signed_trip("good.sqlite", 2)});
    EXPECT_EQ(mixed.status, 2);
    EXPECT_THAT(mixed.errors, HasSubstr("notes.txt"));
    EXPECT_THAT(archived("SELECT integrity FROM trips"), ElementsAre("broken", "whole"));
}

TEST_F(TripCommands, ExportWritesEachFormat) {
    const std::string trip = signed_trip("trip.sqlite");
    const test::Finished csv = run_railward({"trip", "export", trip, "--format", "csv"});
    EXPECT_EQ(csv.status, 0);
    EXPECT_THAT(csv.output,
                AllOf(StartsWith("time,t_s,"), HasSubstr("the aspect was 0.4 s old.\",emergency_brake,")));
    EXPECT_EQ(std::ranges::count(csv.output, '\n'), 1 + 90);
    EXPECT_THAT(run_railward({"trip", "export", trip, "--format", "GeoJSON"}).output,
                HasSubstr("FeatureCollection"));
    EXPECT_THAT(run_railward({"trip", "export", version_1_trip(), "--format", "html"}).output,
                AllOf(HasSubstr("<style>"), HasSubstr("Incident 1"), HasSubstr("The record is unsigned")));

    EXPECT_EQ(run_railward({"trip", "export", trip, "-o", folder / "trip.gpx"}).status, 0);
    EXPECT_THAT(read_file(folder / "trip.gpx", mebibyte),
                HasSubstr("<trkpt lat=\"57.0000000\" lon=\"24.0000000\">"));
}

TEST_F(TripCommands, ExportRefusesBadInputAndTellsOfAnAlteredFile) {
    const std::string trip = signed_trip("trip.sqlite");
    EXPECT_THAT(run_railward({"trip", "export", trip, "--format", "kml"}).errors,
                HasSubstr("csv, gpx, geojson or html"));
    EXPECT_THAT(run_railward({"trip", "export", trip, "-o", trip}).errors,
                HasSubstr("is the trip log itself"));
    EXPECT_EQ(run_railward({"trip", "export", folder / "absent.sqlite", "-o", folder / "out.csv"}).status, 2);
    EXPECT_FALSE(exists(folder / "out.csv"));

    test::OutsideSql{trip}("UPDATE samples SET speed_kmh = 5");
    const test::Finished altered = run_railward({"trip", "export", trip});
    EXPECT_EQ(altered.status, 1);
    EXPECT_THAT(altered.output, HasSubstr(",D-4711,0,72,"));
    EXPECT_THAT(altered.errors, HasSubstr("is not as its unit signed it"));
}

}  // namespace
}  // namespace railward
