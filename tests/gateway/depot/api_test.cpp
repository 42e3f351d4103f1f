#include <gmock/gmock.h>

#include "gateway/archive/alarms.hpp"
#include "gateway/depot/alarms.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> depot_openapi();
}

namespace railward::depot {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class DepotApi : public testing::Test {
protected:
    void describe(std::string_view part) { api.routes.describe(std::array{EmbeddedFile{"part", part}}); }

    test::ScratchFolder folder;
    gateway::Archive archive{folder / "archive.sqlite", {}};
    test::DepotApi api{archive};
    test::OutsideSql sql{archive.file()};
};

TEST_F(DepotApi, ChoosesTheMostLiteralRouteAndUnescapesItsParameters) {
    api.routes.get("/api/things/{name}", Role::viewer,
                   [](Call& call) { return json::Value{call.path("name")}; });
    api.routes.get("/api/things/all", Role::viewer, [](Call& /*call*/) { return json::Value{1}; });
    EXPECT_EQ(api.get("/api/things/all").body, "1");
    EXPECT_EQ(api.get("/api/things/1%2F3+%C4%81").body, "\"1/3+ā\"");
    EXPECT_EQ(api.get("/api/things/50%").status, Status::bad_request);
    EXPECT_EQ(api.get("/api/things/a/b").status, Status::not_found);
    EXPECT_EQ(api.post("/api/things/a").status, Status::method_not_allowed);
}

TEST_F(DepotApi, ReadsAQueryOrSaysWhatIsWrongWithIt) {
    describe(R"({"paths": {"/api/q": {"get": {"parameters": [
        {"name": "n", "in": "query"}, {"name": "at", "in": "query"}, {"name": "on", "in": "query"}]}}}})");
    api.routes.get("/api/q", Role::viewer, [](Call& call) {
        return json::Value::list().add(call.integer("n", 1, 9)).add(call.time_ms("at")).add(call.flag("on"));
    });
    EXPECT_EQ(api.get("/api/q?n=&at=2001-09-09T04:46:40%2B03:00").body, "[null,1000000000000,null]");
    EXPECT_EQ(api.get("/api/q?n=9&at=1970-01-02&on=true").body, "[9,86400000,true]");
    for (const auto& [query, complaint] : std::map<std::string, std::string>{{"n=10", "from 1 to 9"},
                                                                             {"n=1.5", "from 1 to 9"},
                                                                             {"n=1&n=2", "twice"},
                                                                             {"at=12:30", "give a date"},
                                                                             {"on=yes", "false or true"},
                                                                             {"m=1", "use n, at or on"}}) {
        const test::Reply reply = api.get("/api/q?" + query);
        EXPECT_EQ(reply.status, Status::bad_request) << query;
        EXPECT_THAT(reply.body, HasSubstr(complaint));
    }
}

TEST_F(DepotApi, FindsWhereRoutesAndDescriptionDiffer) {
    describe(R"({"paths": {"/api/a/{id}": {"get": {"summary": "", "responses": {"$ref": "#/components/x"}}},
                           "/api/b": {"put": {}}}})");
    api.routes.get("/api/a/{id}", Role::viewer, {});
    api.routes.get("/api/c", Role::viewer, {});
    EXPECT_THAT(api.routes.disagreements(),
                ElementsAre(HasSubstr("other path parameters"), HasSubstr("GET /api/c"),
                            HasSubstr("PUT /api/b"), HasSubstr("#/components/x")));
    EXPECT_THROW(describe(R"({"paths": {"/api/b": {"put": {"summary": ""}}}})"), std::logic_error);
}

// Verifies SR-A2.
TEST_F(DepotApi, LetsEachRoleDoWhatItMay) {
    const std::map<Role, std::string> admitted{{Role::anyone, "111111"},     {Role::machine, "-1--11"},
                                               {Role::viewer, "--1111"},     {Role::reviewer, "---111"},
                                               {Role::maintainer, "----11"}, {Role::admin, "-----1"}};
    for (const auto& [least, expected] : admitted) {
        const std::string path = fmt::format("/api/{}", name_of(least));
        api.routes.get(path, least, [](Call& /*call*/) { return json::Value{}; });
        std::string seen;
        for (const auto& [role, ignored] : admitted) {
            seen += api.as(role).get(path).status == Status::ok ? '1' : '-';
        }
        EXPECT_EQ(seen, expected) << path;
    }
}

// Verifies SR-A5.
TEST_F(DepotApi, StoresAChangeWithItsAuditOrNeither) {
    api.routes.post("/api/gaps", Role::reviewer, [](Call& call) {
        call.commit([&](store::Database& database) {
            database.run("INSERT INTO gaps (from_ms, to_ms, telegrams) VALUES (1, 2, 3)");
            return Change{"gap.add", call.json()["name"].text()};
        });
        return json::Value{};
    });
    EXPECT_EQ(api.post("/api/gaps", "{}").status, Status::bad_request);
    EXPECT_THAT(sql("SELECT id FROM gaps UNION ALL SELECT id FROM audit"), IsEmpty());
    EXPECT_EQ(api.post("/api/gaps", R"({"name": "O'Neil; --"})").status, Status::ok);
    EXPECT_THAT(sql("SELECT user, address, action, subject, telegrams FROM audit, gaps"),
                ElementsAre("admin|192.0.2.1|gap.add|O'Neil; --|3"));
}

TEST_F(DepotApi, KeepsItsOwnFaultsAndPathsToItself) {
    api.routes.get("/api/sql", Role::viewer, [](Call& call) {
        return json::Value{call.archive().query("SELECT * FROM absent").next()};
    });
    const test::Reply reply = api.get("/api/sql");
    EXPECT_EQ(reply.status, Status::failed);
    EXPECT_THAT(reply.body, testing::Not(HasSubstr("sqlite")));
}

TEST(DepotDownload, KeepsANameOutOfTheHeaders) {
    EXPECT_EQ(download("a\"\r\nā.csv", "text/csv", "").headers.at(0).second,
              "attachment; filename=\"a_____.csv\"; filename*=UTF-8''a%22%0D%0A%C4%81.csv");
}

TEST(DepotDownload, ShortensALongNameBetweenLettersAndKeepsItsExtension) {
    const std::string kept(195, 'x');
    EXPECT_EQ(download(kept + "ā" + std::string(34'000, 'y') + ".csv", "text/csv", "").headers.at(0).second,
              "attachment; filename=\"" + kept + ".csv\"; filename*=UTF-8''" + kept + ".csv");
}

class DepotAlarms : public DepotApi {
protected:
    DepotAlarms() {
        add_alarm_routes(api.routes);
        api.routes.describe(embedded::depot_openapi());
        using records::Equipment;
        archive.commit([](store::Database& database) {
            const auto store = [&](const records::Alarm& alarm) {
                gateway::store_alarm(database, "box", alarm, 5);
            };
            store({Equipment::relay, "1KS", "stuck", true, {}, "It is <down>.", R"({"rung": 4})", {1, 2}});
            store({Equipment::crossing, "LC", "lamp", true, {}, "A lamp is out.", "not JSON"});
            store({Equipment::frame, "7", "loose"});
            store({Equipment::frame, "7", "loose", false});
        });
    }

    std::string ids(const std::string& query) const {
        const json::Field page = api.get("/api/alarms?" + query).json();
        std::string listed;
        for (const json::Field& alarm : page["alarms"].items()) {
            listed += std::to_string(alarm["id"].integer(1, 9));
        }
        return listed + (page["more"].flag() ? "+" : "");
    }
};

TEST_F(DepotAlarms, AreListedNewestFirstInPages) {
    EXPECT_EQ(ids(""), "321");
    EXPECT_EQ(ids("state=open"), "21");
    EXPECT_EQ(ids("state=past"), "3");
    EXPECT_EQ(ids("equipment=relay&unit=box&subject=1KS"), "1");
    EXPECT_EQ(ids("limit=2"), "32+");
    EXPECT_EQ(ids("limit=1&before=2"), "1");
    EXPECT_EQ(api.get("/api/alarms?limit=0").body, R"({"alarms":[],"more":true,"open":2})");
    EXPECT_EQ(api.get("/api/alarms/1").json()["detail"]["rung"].number(), 4);
    EXPECT_FALSE(api.get("/api/alarms/2").json().find("detail"));
    EXPECT_EQ(api.get("/api/alarms/1/evidence").body, "\1\2");
    EXPECT_EQ(api.get("/api/alarms/2/evidence").status, Status::not_found);
}

// Verifies SR-A5.
TEST_F(DepotAlarms, AreAcknowledgedOnceAndStayOpen) {
    const std::string path = "/api/alarms/1/acknowledge";
    EXPECT_EQ(api.as(Role::viewer).post(path).status, Status::forbidden);
    EXPECT_EQ(api.as(Role::reviewer).post(path, R"({"note": "On my way"})").json()["acknowledged_by"].text(),
              "reviewer");
    EXPECT_EQ(api.as(Role::maintainer).post(path, "").status, Status::conflict);
    EXPECT_EQ(api.post("/api/alarms/9/acknowledge").status, Status::not_found);
    EXPECT_EQ(ids("state=open"), "21");
    EXPECT_EQ(ids("state=unacknowledged"), "32");
    EXPECT_THAT(sql("SELECT user, action, subject, detail FROM audit"),
                ElementsAre("reviewer|alarm.acknowledge|alarm 1|It is <down>. Note: On my way"));
}

}  // namespace
}  // namespace railward::depot
