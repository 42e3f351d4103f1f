#include <fmt/core.h>
#include <gmock/gmock.h>

#include <pugixml.hpp>

#include "common/crypto/ed25519.hpp"
#include "common/trip/file.hpp"
#include "gateway/trips/api/routes.hpp"
#include "gateway/trips/filing.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/trip_story/trip_story.hpp"

// Trips from their arrival in the archive to the depot's API.
namespace railward::trips {
namespace {

using depot::Status;
using test::TripStory;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;
using Blocks = std::vector<Bytes>;

constexpr std::int64_t day_ms = 86'400'000;

/// One track due north from the story's start, with two signals called N.
Line line_with(const crypto::SigningKey& key) {
    return Line{{.name = "Test line",
                 .tracks = {{"main", "main", {{{57, 24}}, {{57.1, 24}}}}},
                 .signals = {{"far", "N", {TrackIndex{0}, 9000_m}}, {"near", "N", {TrackIndex{0}, 1242_m}}},
                 .units = {{"M62-1", Role::train, key.public_key()}}}};
}

Blocks signed_by(const crypto::SigningKey& key, TripStory story) {
    story.log.header->key = key.public_key();
    return trip::to_blocks(story.log, &key);
}

class Depot : public testing::Test {
protected:
    Depot() { add_trip_routes(api.routes); }

    /// Sends the blocks from `first` up to `end`, as a unit does.
    void upload(const Blocks& blocks, std::size_t first = 0, std::size_t end = SIZE_MAX,
                const std::string& unit = "M62-1") {
        upload::Batch batch{stream, first + 1};
        for (std::size_t at = first; at < std::min(end, blocks.size()); ++at) {
            batch.records.push_back({records::Kind::trip_block, 0, blocks[at]});
        }
        archive.commit([&](store::Database& database) {
            gateway::file_batch(database, {unit, Role::train, 1}, batch,
                                {{records::Kind::trip_block, trip_filer(train_keys(archive.lines()))}});
        });
    }

    std::filesystem::path file_of(const Blocks& blocks) {
        std::filesystem::path file = folder / (std::to_string(++files) + ".sqlite");
        trip::write_trip_file(file, blocks);
        return file;
    }
    json::Field import(const std::filesystem::path& file) {
        return api.post("/api/trips", read_file(file, mebibyte)).json();
    }
    json::Field import(const TripStory& story) { return import(file_of(signed_by(key, story))); }

    std::vector<std::int64_t> listed(const std::string& query) const {
        std::vector<std::int64_t> ids;
        for (const json::Field& entry : api.get("/api/trips?" + query).json()["trips"].items()) {
            ids.push_back(entry["id"].integer(1, 1000));
        }
        return ids;
    }
    std::vector<std::string> sql(const std::string& query) const {
        return test::OutsideSql{archive.file()}(query);
    }

    const test::ScratchFolder folder{};
    const crypto::SigningKey key = crypto::SigningKey::generate();
    gateway::Archive archive{folder / "archive.sqlite", {line_with(key)}};
    test::DepotApi api{archive};
    /// The header, and then 32 s in each.
    const Blocks red = signed_by(key, TripStory{}.ignore_a_red_signal().run(60).end());
    upload::Stream stream{1};
    int files = 0;
};

TEST_F(Depot, DescribesEveryRoute) {
    EXPECT_THAT(api.routes.disagreements(), IsEmpty());
}

TEST_F(Depot, KeepsATripUpToDateBlockByBlock) {
    const std::string state =
        "SELECT integrity, key_known, ended, duration_ms / 1000, round(distance_m) FROM trips";
    upload(red, 0, 1);
    EXPECT_THAT(sql(state), ElementsAre("cut_off|1|0|0|0.0"));
    EXPECT_EQ(api.get("/api/trips/1/report").status, Status::ok);
    EXPECT_EQ(api.get("/api/trips/1/export?format=gpx").status, Status::ok);
    upload(red, 1, 2);
    EXPECT_THAT(sql(state), ElementsAre("cut_off|1|0|30|610.0"));
    EXPECT_THAT(sql("SELECT kind FROM trip_findings"), ElementsAre("emergency_brake", "ignored_warning"));
    EXPECT_THAT(api.get("/api/trips/1").json()["proof"].text(), HasSubstr("Its end is missing"));
    upload(red);
    EXPECT_THAT(sql(state), ElementsAre("whole|1|1|105|800.0"));
}

TEST_F(Depot, SaysWhyTheTrainWasBraked) {
    upload(red);
    const json::Field brake = api.get("/api/trips/1").json()["events"].items().at(1);
    EXPECT_EQ(brake["sentence"].text(),
              "Emergency brake: signal N at Stop, 642 m ahead, at 72 km/h, with a margin "
              "of 3 m at worst; the aspect was 0.4 s old.");
    EXPECT_EQ(brake["circumstances"].text(),
              "The warning had begun 10 s before. After 10 s and 200 m: stopped 442 m before signal N.");
    EXPECT_EQ(api.get("/api/trips/2").status, Status::not_found);
}

TEST_F(Depot, SaysThatASignalWasPutBackAndPassed) {
    TripStory story;
    story.run(10).now.aspect = "stop";
    story.run(1).brake_for_signal().run(10).mode("trip").run(10);
    import(story.event("standstill", "standstill", "Stopped 1410 m before signal B1").run(1));
    EXPECT_EQ(api.get("/api/trips/1").json()["events"].items().at(0)["circumstances"].text(),
              "The next signal had counted as Clear until 1.5 s before, 900 m ahead. No warning went before. "
              "After 20 s and 400 m: stopped beyond the signal at Stop.");
}

TEST_F(Depot, StoresATripOnceHoweverItComes) {
    upload(red, 0, 2);
    EXPECT_EQ(import(file_of({red.begin(), red.begin() + 3}))["arrival"].text(), "completed");
    upload(red);
    stream = upload::Stream{2};
    upload(red);
    EXPECT_EQ(import(file_of(red))["arrival"].text(), "already_stored");
    EXPECT_THAT(sql("SELECT id, integrity, (SELECT count(*) FROM trip_blocks) FROM trips"),
                ElementsAre("1|whole|" + std::to_string(red.size())));
    EXPECT_THAT(sql("SELECT count(*) FROM signal_warnings UNION ALL SELECT max(passages) FROM coverage"),
                ElementsAre("1", "1"));
    EXPECT_THAT(sql("SELECT * FROM unfiled_records"), IsEmpty());
}

TEST_F(Depot, KeepsAFalsifiedCopyBesideTheTrueOneWhicheverComesFirst) {
    Blocks falsified = red;
    falsified[2][40] ^= 1U;
    EXPECT_THAT(import(file_of(falsified))["fault"].text(), HasSubstr("in block 2"));
    upload(red);
    falsified = red;
    falsified.erase(falsified.begin() + 1);
    EXPECT_EQ(import(file_of(falsified))["arrival"].text(), "differing_copy");

    EXPECT_THAT(sql("SELECT id, integrity FROM trips"), ElementsAre("1|broken", "2|whole", "3|broken"));
    EXPECT_THAT(sql("SELECT trip, at_ms FROM trip_findings WHERE kind = 'broken_chain'"),
                ElementsAre("1|30500", "3|0"));
    EXPECT_EQ(api.get("/api/trips/2").json()["other_copies"].items().size(), 2);
}

TEST_F(Depot, LetsNoFileThatIsFalsifiedFurtherOnBreakATripThatIsStillArriving) {
    upload(red, 0, 2);
    Blocks falsified = red;
    falsified[2][40] ^= 1U;
    EXPECT_EQ(import(file_of(falsified))["arrival"].text(), "differing_copy");
    EXPECT_EQ(import(file_of(falsified))["arrival"].text(), "already_stored");
    upload(red);
    EXPECT_THAT(sql("SELECT id, integrity, is_copy FROM trips"), ElementsAre("1|whole|0", "2|broken|1"));
}

TEST_F(Depot, RefusesAnAbsurdUnitName) {
    const auto file = file_of(trip::to_blocks(TripStory{std::string(34'000, 'x')}.run(1).log));
    EXPECT_THAT(api.post("/api/trips", read_file(file, mebibyte)).body, HasSubstr("limit of 256 bytes"));
    EXPECT_THAT(sql("SELECT 1 FROM trips"), IsEmpty());
}

TEST_F(Depot, TellsOfAFileWhoseTablesWereEditedAndShowsWhatWasSigned) {
    const std::filesystem::path file = file_of(red);
    test::OutsideSql{file}("UPDATE samples SET speed_kmh = 40 WHERE speed_kmh > 40");
    EXPECT_TRUE(import(file).find("fault"));
    EXPECT_THAT(listed("finding=broken_chain"), ElementsAre(1));
    EXPECT_EQ(api.get("/api/trips/1").json()["top_kmh"].number(), 72);
}

TEST_F(Depot, TrustsOnlyTheKeyInItsLineData) {
    const auto other = crypto::SigningKey::generate();
    TripStory simulated;
    simulated.log.header->simulated = true;
    simulated.log.header->epoch = 8;
    import(file_of(signed_by(other, TripStory{}.run(5).end())));
    import(file_of(signed_by(other, TripStory{"stranger"}.run(5).end())));
    import(file_of(signed_by(other, simulated.run(5).end())));
    import(file_of(trip::to_blocks(TripStory{"old"}.run(5).end().log)));
    EXPECT_THAT(sql("SELECT integrity, key_known FROM trips"),
                ElementsAre("broken|1", "whole|0", "whole|0", "unsigned|0"));
    EXPECT_THAT(listed("finding=broken_chain"), ElementsAre(1));
}

TEST_F(Depot, FilesNoTripThatAnotherUnitUploads) {
    upload(red, 0, 2, "M62-2");
    EXPECT_THAT(sql("SELECT * FROM trips"), IsEmpty());
    EXPECT_THAT(sql("SELECT why FROM unfiled_records"),
                ElementsAre(HasSubstr("a trip of M62-1"), HasSubstr("first block")));
}

TEST_F(Depot, RefusesWhatIsNoTripLogWithoutNamingItsOwnPaths) {
    for (const std::string& body : {std::string{}, std::string{"time,speed\n1,2\n"},
                                    read_file(file_of(red), mebibyte).substr(0, 5000)}) {
        const test::Reply reply = api.post("/api/trips", body);
        EXPECT_EQ(reply.status, Status::bad_request);
        EXPECT_THAT(reply.body, AllOf(HasSubstr("choose a trip log"), Not(HasSubstr("railward-trip-"))));
    }
    EXPECT_THAT(sql("SELECT 1 FROM trips UNION ALL SELECT 1 FROM audit"), IsEmpty());
}

TEST_F(Depot, GivesBackAFileThatVerifies) {
    upload(red);
    const trip::Verification found =
        trip::verify_file(folder.write("back.sqlite", api.get("/api/trips/1/file").body), key.public_key());
    EXPECT_EQ(found.integrity, trip::Integrity::whole);
    EXPECT_EQ(found.blocks, red);
}

TEST_F(Depot, FiltersAndPagesTheList) {
    upload(red);
    TripStory relieved{"TEP70'; --", "A"};
    relieved.log.header->started_ms += day_ms;
    import(relieved.run(5).event("driver", "B").run(5));
    TripStory over_midnight{"M62-1", "B"};
    over_midnight.log.header->started_ms += 5 * day_ms / 2 - 5000;
    import(over_midnight.run(10));
    api.post("/api/trips/2/review", R"({"reviewed": true})");

    EXPECT_THAT(listed(""), ElementsAre(3, 2, 1));
    EXPECT_THAT(listed("unit=TEP70%27%3B%20--"), ElementsAre(2));
    EXPECT_THAT(listed("driver=B"), ElementsAre(3, 2));
    EXPECT_THAT(listed("driver=B&unit=M62-1"), ElementsAre(3));
    EXPECT_THAT(listed("from=2026-03-02&to=2026-03-03"), ElementsAre(2));
    EXPECT_THAT(listed("from=2026-03-04"), ElementsAre(3));
    EXPECT_THAT(listed("finding=ignored_warning"), ElementsAre(1));
    EXPECT_THAT(listed("finding=isolation"), IsEmpty());
    EXPECT_THAT(listed("has_findings=false&reviewed=false"), ElementsAre(3));
    EXPECT_THAT(listed("offset=1&limit=1"), ElementsAre(2));
    EXPECT_EQ(api.get("/api/trips?limit=1").json()["total"].number(), 3);
    EXPECT_THAT(api.get("/api/trips?finding=speeding").body, HasSubstr("overspeed"));
}

TEST_F(Depot, LetsReviewersAloneChangeATripAndAuditsIt) {
    upload(red, 0, 1);
    api.as(depot::Role::viewer);
    for (const char* path : {"/api/trips", "/api/trips/1/notes", "/api/trips/1/review"}) {
        EXPECT_EQ(api.post(path).status, Status::forbidden);
    }
    api.as(depot::Role::reviewer);
    EXPECT_EQ(api.post("/api/trips/1/notes", R"({"text": "  "})").status, Status::bad_request);
    EXPECT_EQ(api.post("/api/trips/1/notes", R"({"text": "Late", "at_ms": 9000000})").status,
              Status::bad_request);
    EXPECT_EQ(api.post("/api/trips/1/notes", R"({"text": "Seen"})").status, Status::created);
    api.post("/api/trips/1/review", R"({"reviewed": true})");
    EXPECT_THAT(listed("reviewed=true"), ElementsAre(1));
    EXPECT_THAT(sql("SELECT user, action, subject FROM audit"),
                ElementsAre("reviewer|trip.note|trip 1", "reviewer|trip.review|trip 1"));

    upload(red);
    EXPECT_THAT(listed("reviewed=true"), IsEmpty());
    EXPECT_EQ(api.post("/api/trips/1/review", R"({"reviewed": true, "findings_seen": 0})").status,
              Status::conflict);
    EXPECT_EQ(api.post("/api/trips/1/review", R"({"reviewed": true, "findings_seen": 2})").status,
              Status::ok);
}

TEST_F(Depot, LetsNoDriversIdReachAViewerFromWhomTheyAreHidden) {
    import(TripStory{}.ignore_a_red_signal().event("driver", "D-0815").run(5));
    import(TripStory{"M62-2", "D-9000"}.run(5));
    api.post("/api/trips/1/notes", R"({"text": "Spoke to d-4711 and D-9000 (relieved by D-0815) on it"})");
    api.context.hide_drivers_from_viewers = true;
    const auto ids = testing::ContainsRegex("-(4711|0815|9000)");
    for (const char* path : {"/api/trips", "/api/trip-filters", "/api/trips/1", "/api/trips/1/report",
                             "/api/trips/1/export?format=csv", "/api/trips/1/export?format=gpx",
                             "/api/trips/1/export?format=geojson", "/api/trips/1/export?format=html"}) {
        SCOPED_TRACE(path);
        EXPECT_THAT(api.as(depot::Role::reviewer).get(path).body, ids);
        const test::Reply reply = api.as(depot::Role::viewer).get(path);
        EXPECT_EQ(reply.status, Status::ok);
        EXPECT_THAT(reply.body, Not(ids));
    }
    EXPECT_THAT(api.get("/api/trips/1").body,
                HasSubstr("Spoke to [driver] and [driver] (relieved by [driver]) on it"));
    EXPECT_EQ(api.get("/api/trips?driver=D-4711").status, Status::forbidden);
    EXPECT_EQ(api.get("/api/trips/1/file").status, Status::forbidden);
}

TEST_F(Depot, HidesAnIdThatTouchesAWordButNotPartOfALongerNumber) {
    import(TripStory{"M62-1", "4711"}.run(5).event("driver", "Ann").run(5));
    api.post("/api/trips/1/notes", R"({"text": "Nr4711, 4711s, 47110, 14711, Ann2, planned"})");
    api.context.hide_drivers_from_viewers = true;
    EXPECT_THAT(api.as(depot::Role::viewer).get("/api/trips/1").body,
                HasSubstr("Nr[driver], [driver]s, 47110, 14711, [driver]2, planned"));
}

TEST_F(Depot, HidesAReviewerWhoIsADriver) {
    upload(red);
    import(TripStory{"M62-2", "reviewer"}.run(5));
    api.as(depot::Role::reviewer).post("/api/trips/1/review", R"({"reviewed": true})");
    api.context.hide_drivers_from_viewers = true;
    EXPECT_THAT(api.get("/api/trips").body, HasSubstr(R"("by":"reviewer")"));
    api.as(depot::Role::viewer);
    EXPECT_THAT(api.get("/api/trips").body, HasSubstr(R"("by":"[driver]")"));
    EXPECT_THAT(api.get("/api/trips/1").body, HasSubstr(R"("by":"[driver]")"));
    EXPECT_THAT(api.get("/api/trips/1/report").body, HasSubstr("reviewed by [driver]"));
}

TEST_F(Depot, KeepsNamesAndNotesAsTextInASpreadsheet) {
    import(TripStory{"=cmd|' /C calc'!A0", "@SUM(1)"}.run(0.5).event("driver", " -2+3").run(0.5));
    api.post("/api/trips/1/notes", R"({"text": "a \"b\", c;=1+1\n=2", "at_ms": 500})");
    const std::string csv = api.get("/api/trips/1/export").body;
    EXPECT_THAT(csv, StartsWith("\xEF\xBB\xBFtime,t_s,locomotive,driver,distance_m,speed_kmh,"));
    EXPECT_THAT(csv, HasSubstr("\r\n2026-03-01T12:00:00.000Z,0,'=cmd|' /C calc'!A0,'@SUM(1),0,72,"));
    EXPECT_THAT(csv, HasSubstr("\r\n2026-03-01T12:00:00.500Z,0.5,'=cmd|' /C calc'!A0, '-2+3,10,72,"));
    EXPECT_THAT(csv, testing::EndsWith(",\"admin: a \"\"b\"\", c;'=1+1 =2\"\r\n"));
}

TEST_F(Depot, ExportsTheCourseWithoutALineWhereItWasUnknown) {
    TripStory story{"<M&62>\x01"};
    story.ignore_a_red_signal("<script>").now.lat.reset();
    story.run(5).now.lat = 57.5;
    import(story.run(1));

    pugi::xml_document gpx;
    ASSERT_TRUE(gpx.load_string(api.get("/api/trips/1/export?format=gpx").body.c_str()));
    EXPECT_THAT(gpx.child("gpx").child("trk").child_value("name"), StartsWith("<M&62>\uFFFD"));
    EXPECT_EQ(gpx.select_nodes("//trkseg").size(), 2);
    EXPECT_EQ(gpx.select_nodes("//trkpt").size(), 92);
    const pugi::xml_node brake = gpx.select_node("//wpt[type='emergency_brake']").node();
    EXPECT_NEAR(brake.attribute("lat").as_double(), 57 + 600 / TripStory::degree_m, 1e-6);
    EXPECT_STREQ(brake.child_value("time"), "2026-03-01T12:00:30.000Z");

    const auto features = api.get("/api/trips/1/export?format=geojson").json()["features"].items();
    ASSERT_EQ(features.size(), 4);
    const auto first = features[1]["geometry"]["coordinates"].items().at(0).items();
    EXPECT_EQ(first.at(0).number(), 24);
    EXPECT_EQ(first.at(1).number(), 57.5);

    EXPECT_THAT(api.get("/api/trips/1/report").body,
                AllOf(HasSubstr("Incident 1: Emergency brake, 12:00:30.0 UTC"),
                      HasSubstr("signal &lt;script&gt; at Stop"), Not(HasSubstr("<script>"))));
}

TEST_F(Depot, RanksSignalsByTheirWarningsAndTellsNamesakesApart) {
    upload(red);
    import(TripStory{"M62-2"}.run(20).warn_of_signal().run(2).end_alert().run(1).warn_of_signal().run(2));
    TripStory further{"M62-3"};
    further.now.lat = 57.07;
    further.log.header->started_ms += day_ms;
    further.now.signal = "far";
    import(further.warn_of_signal().run(2));

    const auto ranking = [&](const std::string& query) {
        std::vector<std::string> rows;
        for (const json::Field& one : api.get("/api/fleet" + query).json()["signals"].items()) {
            rows.push_back(
                fmt::format("{} {} {}", one["id"].text(), one["warnings"].number(), one["brakes"].number()));
        }
        return rows;
    };
    EXPECT_THAT(ranking(""), ElementsAre("near 2 1", "far 1 0"));
    EXPECT_THAT(ranking("?from=2026-03-02"), ElementsAre("far 1 0"));
}

TEST_F(Depot, FindsThePlacesWithoutRadioOrGnss) {
    for (const char* unit : {"A", "B", "C"}) {
        TripStory story{unit};
        story.run(51).now.link_up = *unit == 'C';
        story.run(2).now.link_up = true;
        story.run(48).now.gnss = *unit == 'C' ? "absent" : "trusted";
        story.run(2).now.gnss = "trusted";
        import(story.run(30));
    }
    std::vector<std::string> places;
    for (const json::Field& one : api.get("/api/fleet").json()["places"].items()) {
        const double km = (one["at"].items().at(0).number() - 57) * TripStory::degree_m / 1000;
        places.push_back(fmt::format("km {:.0f}: {} and {} of {}", km, one["no_link"].number(),
                                     one["no_gnss"].number(), one["passages"].number()));
    }
    EXPECT_THAT(places, ElementsAre("km 1: 2 and 0 of 3", "km 2: 0 and 1 of 3"));
    EXPECT_THAT(api.get("/api/fleet?to=2026-03-01").json()["places"].items(), IsEmpty());
}

}  // namespace
}  // namespace railward::trips
