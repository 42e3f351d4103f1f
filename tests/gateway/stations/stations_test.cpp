#include <gmock/gmock.h>

#include <random>

#include "common/base/error.hpp"
#include "common/records/station.hpp"
#include "gateway/archive/alarms.hpp"
#include "gateway/stations/filing.hpp"
#include "gateway/stations/routes.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/places.hpp"

namespace railward::stations {
namespace {

using depot::Role;
using depot::Status;
using ladder::Element;
using records::Kind;
using records::RelayEvent;
using records::Witness;
using testing::HasSubstr;
using enum records::RelayState;

constexpr std::int64_t noon = 1'740'830'400'000;  // 2025-03-01T12:00:00Z
constexpr std::int64_t day = 86'400'000;

records::Station halt() {
    const ladder::Network feed{.element = Element::contact, .variable = 0, .closed = true};
    return {"Halt",
            {{"B", records::VariableRole::button},
             {"Z", records::VariableRole::relay, "locks", "Top", 200, 700},
             {"T.Q"}},
            {{1, ladder::Coil::set, {Element::block, 2, false, {feed}, "TOF", 700}, "halt.st: line 3"}},
            {{records::PanelShape::track,
              "1T",
              {{-5, 0}, {90, 0}},
              {{records::PanelColour::white, {"B"}, {"Z"}}}}}};
}

TEST(StationRecords, ComeBackAsTheyWentAndDamageIsNoticed) {
    const records::RelayEvents batch{
        "Halt",
        {{"Z", noon, Witness::seen, up, 0}, {"B", noon - 10, Witness::expected, down}, {"Z", noon + day}}};
    const Bytes station = encode(halt());
    const Bytes events = encode(batch);
    EXPECT_EQ(records::decode_station(station), halt());
    EXPECT_EQ(records::decode_relay_events(events), batch);
    for (std::size_t size = 0; size < station.size(); ++size) {
        EXPECT_FALSE(records::decode_station(ByteView{station}.first(size)));
        EXPECT_FALSE(records::decode_relay_events(ByteView{events}.first(size % events.size())));
    }
    records::Station astray = halt();
    astray.rungs[0].network.parts[0].variable = 3;
    EXPECT_FALSE(records::decode_station(encode(astray)));
    records::Station deep = halt();
    for (int i = 0; i < 70; ++i) {
        deep.rungs[0].network = {.element = Element::series, .parts = {deep.rungs[0].network}};
    }
    EXPECT_FALSE(records::decode_station(encode(deep)));
}

class Stations : public testing::Test {
protected:
    Stations() { add_station_routes(api.routes); }

    void upload(std::vector<records::Record> records) {
        const upload::Batch batch{.first = sent_ + 1, .records = std::move(records)};
        archive.commit([&](store::Database& database) {
            sent_ = gateway::file_batch(database, {"box", railward::Role::trackside}, batch,
                                        {{Kind::station, file_station},
                                         {Kind::relay_events, file_relay_events},
                                         {Kind::alarm, gateway::file_alarm}});
        });
    }
    void upload_events(std::vector<RelayEvent> events) {
        upload({{Kind::relay_events, noon, encode(records::RelayEvents{"Halt", std::move(events)})}});
    }
    test::Reply import(std::string table, std::string_view query = "") const {
        return api.post(fmt::format("/api/stations/Halt/import{}", query), std::move(table));
    }
    /// "Z seen: unknown, up at 0; ", in milliseconds after noon.
    std::string history(std::int64_t from = 0, std::int64_t to = day) const {
        const test::Reply reply =
            api.get(fmt::format("/api/stations/halt/events?from={}&to={}", noon + from, noon + to));
        std::string text;
        for (const json::Field& trace : reply.json()["traces"].items()) {
            text += fmt::format("{} {}: {}", trace["relay"].text(), trace["witness"].text(),
                                trace["before"].text());
            const std::vector<json::Field> times = trace["at_ms"].items();
            for (std::size_t i = 0; i < times.size(); ++i) {
                text += fmt::format(", {} at {}", trace["states"].items().at(i).text(),
                                    times[i].integer(0, INT64_MAX) - noon);
            }
            text += "; ";
        }
        return text;
    }
    std::int64_t count(std::string_view table) {
        std::int64_t rows = 0;
        archive.commit([&](store::Database& database) {
            store::Statement row = database.query(fmt::format("SELECT count(*) FROM {}", table));
            row.next();
            rows = row.integer(0);
        });
        return rows;
    }

    test::ScratchFolder folder;
    gateway::Archive archive{folder / "archive.sqlite", {}};
    test::DepotApi api{archive};

private:
    std::uint64_t sent_ = 0;
};

TEST_F(Stations, AreDescribedAsTheyAreServed) {
    EXPECT_THAT(api.routes.disagreements(), testing::IsEmpty());
}

TEST_F(Stations, APeriodBeginsWithTheStatesThatHeldAndLeavesOutItsEnd) {
    upload_events({{"Z", noon, Witness::expected, up},
                   {"Z", noon + 120, Witness::seen, up},
                   {"B", noon + 500, Witness::seen, down},
                   {"z", noon + 900, Witness::seen, down}});
    EXPECT_EQ(history(),
              "B seen: unknown, down at 500; Z seen: unknown, up at 120, down at 900; Z expected: unknown, "
              "up at 0; ");
    EXPECT_EQ(history(120, 500), "Z seen: unknown, up at 120; Z expected: up; ");
    EXPECT_EQ(history(1000), "B seen: down; Z seen: down; Z expected: up; ");
    EXPECT_EQ(api.get("/api/stations/Halt/events?relay=b").json()["traces"].items().size(), 1);
}

// Verifies SR-G2.
TEST_F(Stations, AUnitsChangesWithinOneTimeStampAreAllKept) {
    upload_events({{"Z", noon, Witness::seen, up}, {"Z", noon, Witness::seen, down}});
    upload_events({{"Z", noon, Witness::seen, up}});
    EXPECT_EQ(history(), "Z seen: unknown, up at 0, down at 0, up at 0; ");
    EXPECT_EQ(history(1), "Z seen: up; ");
}

// Verifies SR-G2.
TEST_F(Stations, OverlappingExportsOfALoggerAreStoredOnce) {
    std::mt19937 random{5};
    std::vector<std::string> rows;
    std::string expected = "R seen: unknown";
    for (std::int64_t i = 0, second = 0; i < 200; ++i) {
        second += i % 3 == 0 ? 1 : 0;  // three changes in each second
        rows.push_back(fmt::format("{},R,{}\n", noon / 1000 + second, i % 2));
        expected += fmt::format(", {} at {}", i % 2 == 1 ? "up" : "down", second * 1000);
    }
    std::int64_t stored = 0;
    for (std::size_t end = 0; end < rows.size();) {
        const std::size_t first = end - std::min<std::size_t>(end, 3 + random() % 10);
        end = std::min(rows.size(), end + random() % 20 + 1);
        std::string table = "time,relay,state\n";
        for (std::size_t i = first; i < end; ++i) {
            table += rows[i];
        }
        stored += import(table).json()["stored"].integer(0, 200);
        EXPECT_EQ(import(table).json()["stored"].integer(0, 200), 0);
    }
    EXPECT_EQ(stored, 200);
    EXPECT_EQ(history(), expected + "; ");
}

// Verifies SR-G2.
TEST_F(Stations, EventsThatHaveMovedToTheOlderTableStillCount) {
    std::vector<RelayEvent> many{{"Z", noon, Witness::seen, up}, {"Z", noon + 20, Witness::seen, up}};
    for (std::int64_t i = 0; i < 50'000; ++i) {
        many.push_back({"B", noon + day + i, Witness::seen, i % 2 == 0 ? up : down});
    }
    archive.commit(
        [&](store::Database& database) { store_events(database, {"Halt", many}, Delivery::once); });
    EXPECT_EQ(
        import("time,relay,state\n1740830400000,Z,up\n1740830400000,Z,unknown\n1740830400010,Z,down\n").body,
        R"({"station":"Halt","stored":2,"repeats":1})");
    EXPECT_EQ(count("newer_relay_events"), 2);
    EXPECT_EQ(history(), "Z seen: unknown, up at 0, unknown at 0, down at 10, up at 20; ");
    EXPECT_EQ(history(5, 6), "Z seen: unknown; ");
    EXPECT_EQ(history(21), "Z seen: up; ");
}

TEST_F(Stations, ReadsALogAsLoggersAndSpreadsheetsWriteIt) {
    const std::string clean = "1TR seen: unknown, up at 250, down at 250, up at 2000; ";
    ASSERT_EQ(import("time,relay,state\n2025-03-01T12:00:00.250Z,1TR,up\n2025-03-01T12:00:00.250Z,1TR,"
                     "down\n2025-03-01T12:00:02Z,1TR,up\n")
                  .status,
              Status::ok);
    EXPECT_EQ(history(), clean);
    for (const auto& [table, query] : std::map<std::string, std::string>{
             {"\xEF\xBB\xBFLogger "
              "7\r\nDate;Time;Channel;Status;Remark\r\n01.03.2025;14:00:00,25;1tr;UP;x\r\n01.03.2025;14:00:"
              "00,25;1TR;DN\r\n01.03.2025;14:00:02;1TR;Picked\r\n",
              "?utc_offset=%2B02:00"},
             {"Timestamp\tName\tValue\n1740830402000\t1TR\t1\n1740830400250\t1TR\t0\n1740830400.25\t1TR\t1\n",
              ""},
             {"time,station,relay,state\n2025-03-01 12:00:00.25Z,HALT,1TR,on\n2025-03-01 "
              "13:00:00.25+01:00,Halt,1TR,off\n2025-03-01 07:00:02,,1TR,TRUE\n",
              "?utc_offset=-05:00"}}) {
        EXPECT_EQ(import(table, query).body, R"({"station":"Halt","stored":0,"repeats":3})") << table;
    }
    EXPECT_EQ(history(), clean);
}

TEST_F(Stations, AnImportTellsOfItsDoubts) {
    EXPECT_THAT(
        import("time,relay,state\n1740830400,Limba\xFEi,up").body,
        HasSubstr(R"("stored":1,"repeats":0,"warnings":["the file: is not UTF-8, and its code page)"));
    EXPECT_THAT(import("time,relay,state\n01.03.2025 14:05,R,up\n01.03.2025 14:05,R,down").body,
                HasSubstr(R"("stored":2,"repeats":0,"warnings":["the file: the time has no seconds)"));
}

TEST_F(Stations, ABadRowRefusesTheWholeLog) {
    for (const auto& [row, message] : std::map<std::string, std::string>{
             {"12:00:01,R,up", R"(line 3, column time is \"12:00:01\", but must be a date and time)"},
             {"03/01/2025 12:00,R,up", "but must be a date and time"},
             {"1.74083E+12,R,up", "but must be a date and time"},
             {"1970-01-01 00:00:09,R,up", "is before 1980 or in the future"},
             {"2999-01-01 00:00:00,R,up", "is before 1980 or in the future"},
             {"1740830401,R,half", R"(line 3, column state is \"half\")"},
             {"1740830401,,up", "line 3, column relay is empty"},
             {"1740830401," + std::string(101, 'R') + ",up", "must be one line of 1 to 100 bytes"},
             {"1740830401,R,up,Junction", "but the events are for Halt"}}) {
        const test::Reply reply = import("time,relay,state,station\n1740830400,R,down\n" + row);
        EXPECT_EQ(reply.status, Status::bad_request) << row;
        EXPECT_THAT(reply.body, HasSubstr(message));
    }
    EXPECT_THAT(import("PK\x03\x04").body, HasSubstr("save the sheet as CSV"));
    EXPECT_THAT(import("time,relay,state\n").body, HasSubstr("has no events"));
    EXPECT_THAT(import("time,relay\n1740830400,R").body, HasSubstr("has no column state"));
    EXPECT_THAT(import("time,relay,state\n1740830400,R,up", "?utc_offset=CET").body,
                HasSubstr("must be like +02:00"));
    std::string frozen = "time,relay,state\n";
    for (int i = 0; i < 1001; ++i) {
        frozen += fmt::format("1740830400,R,{}\n", i % 2);
    }
    EXPECT_THAT(import(frozen).body, HasSubstr("check the clock"));
    EXPECT_EQ(count("stations") + count("relay_events"), 0);
}

// Verifies SR-G3.
TEST_F(Stations, OnlyALoggerOrAMaintainerDeliversAndALoggerReadsNothing) {
    const std::string delivery =
        R"({"events": [{"time": "2025-03-01T12:00:00Z", "relay": "R", "state": "up", "pick_up_ms": 80},
        {"time": 1740830400010, "relay": "R", "state": 0}, {"time": 1740830401, "relay": "R", "state": true}]})";
    const std::string address = "/api/stations/Halt/events";
    EXPECT_EQ(api.as(Role::anyone).post(address, delivery).status, Status::unauthorized);
    EXPECT_EQ(api.as(Role::reviewer).post(address, delivery).status, Status::forbidden);
    EXPECT_EQ(import("time,relay,state\n1740830400,R,up").status, Status::forbidden);
    EXPECT_EQ(count("relay_events"), 0);
    EXPECT_EQ(api.as(Role::machine).post(address, delivery).body,
              R"({"station":"Halt","stored":3,"repeats":0})");
    EXPECT_EQ(api.get(address).status, Status::forbidden);
    EXPECT_THAT(api.post(address, R"({"events": [{"time": 1740830402, "relay": "R", "stat": 1}]})").body,
                HasSubstr("events[0].stat"));
    EXPECT_EQ(api.as(Role::maintainer).post(address, delivery).body,
              R"({"station":"Halt","stored":0,"repeats":3})");
    EXPECT_EQ(history(), "R seen: unknown, up at 0, down at 10, up at 1000; ");
    EXPECT_EQ(count("audit WHERE action = 'relays.deliver'"), 2);
}

TEST_F(Stations, APastTimeIsDescribedWithTheCircuitsOfThatTime) {
    records::Station rewired = halt();
    rewired.rungs[0].network.preset = 900;
    upload({{Kind::station, noon, encode(halt())},
            {Kind::station, noon + 5, encode(halt())},
            {Kind::station, noon + day, encode(rewired)}});
    EXPECT_EQ(count("station_descriptions"), 2);
    const auto preset_at = [&](std::int64_t at_ms) {
        return api.get(fmt::format("/api/stations/Halt?at={}", at_ms))
            .json()["rungs"]
            .items()
            .at(0)["network"]["preset"]
            .number();
    };
    EXPECT_EQ(preset_at(noon - day), 700);
    EXPECT_EQ(preset_at(noon + day - 1), 700);
    EXPECT_EQ(preset_at(noon + day), 900);

    import("time,relay,state\n1740830400,z,up\n1740830400,Spare,up\n");
    const test::Reply newest = api.get("/api/stations/Halt");
    EXPECT_THAT(newest.body,
                HasSubstr(R"("parts":[{"element":"contact","variable":"B","closed":true,"parts":[]}])"));
    EXPECT_THAT(
        newest.body,
        HasSubstr(R"("spots":[[-5,0],[90,0]],"lights":[{"colour":"white","up":["B"],"down":["Z"]}])"));
    ASSERT_EQ(newest.json()["variables"].items().size(), 4);
    EXPECT_EQ(newest.json()["variables"].items().back()["name"].text(), "Spare");
}

TEST_F(Stations, ARecordThatCannotBeReadIsKeptUnfiled) {
    upload({{Kind::station, noon, {2, 0}}, {Kind::relay_events, noon, {1}}});
    EXPECT_EQ(count("unfiled_records"), 2);
    EXPECT_EQ(count("stations"), 0);
}

TEST_F(Stations, ListsItsOwnAlarmsOfAPeriod) {
    const auto alarm = [](std::string subject, std::string detail, bool raised, std::int64_t after) {
        return records::to_record({records::Equipment::relay,
                                   std::move(subject),
                                   "stuck_up",
                                   raised,
                                   {},
                                   "Stuck.",
                                   std::move(detail)},
                                  noon + after);
    };
    upload({{Kind::station, noon, encode(halt())},
            alarm("Z", R"({"station":"halt","rung":"Z"})", true, 100),
            alarm("Z", "", false, 200),
            alarm("Y", R"({"station":"Halt"})", true, 300),
            alarm("X", R"({"station":"Junction"})", true, 0),
            alarm("W", "", true, 0)});
    const auto subjects = [&](std::int64_t from, std::int64_t to) {
        std::string text;
        for (const json::Field& one :
             api.get(fmt::format("/api/stations/Halt/alarms?from={}&to={}", noon + from, noon + to))
                 .json()["alarms"]
                 .items()) {
            text += one["subject"].text();
        }
        return text;
    };
    EXPECT_EQ(subjects(0, 100), "");
    EXPECT_EQ(subjects(150, 400), "YZ");
    EXPECT_EQ(subjects(900, 1000), "Y");
    EXPECT_EQ(api.get("/api/stations").body,
              R"({"stations":[{"name":"Halt","last_event_ms":null,"unit":"box","open_alarms":1}]})");
}

TEST_F(Stations, SummarisesPickUpTimesByTheDay) {
    upload_events({{"Z", noon, Witness::seen, up, 100},
                   {"Z", noon + 10, Witness::seen, down},
                   {"Z", noon + 20, Witness::seen, up, 400},
                   {"Z", noon + 30, Witness::seen, up, 110},
                   {"Z", noon + 20 * day, Witness::seen, up, 150},
                   {"Z", noon + 20 * day + 1, Witness::seen, up, 161}});
    EXPECT_EQ(
        api.get("/api/stations/Halt/relays/Z/pick-ups?from=2025-03-01&to=2025-04-01").body,
        R"({"steps":[{"from_ms":1740787200000,"count":3,"least_ms":100,"median_ms":110.0,"most_ms":400},)"
        R"({"from_ms":1742515200000,"count":2,"least_ms":150,"median_ms":155.5,"most_ms":161}]})");
}

TEST_F(Stations, RefusesQuestionsThatItCannotAnswer) {
    std::vector<RelayEvent> events;
    for (std::int64_t i = 0; i <= 200'000; ++i) {
        events.push_back({"Z", noon + i, Witness::seen, i % 2 == 0 ? up : down});
    }
    archive.commit(
        [&](store::Database& database) { store_events(database, {"Halt", events}, Delivery::once); });
    EXPECT_THAT(api.get("/api/stations/Halt/events?from=2025-03-01").body,
                HasSubstr("more than 200000 events; choose a shorter one"));
    EXPECT_EQ(api.get("/api/stations/Nowhere/events").status, Status::not_found);
    EXPECT_EQ(api.get("/api/stations/Halt/relays/Q/pick-ups").status, Status::not_found);
    EXPECT_EQ(api.get("/api/stations/Halt/events?from=5&to=5").status, Status::bad_request);
    EXPECT_EQ(api.get("/api/stations/Halt/events?to=-9223372036854775807").status, Status::bad_request);
    EXPECT_EQ(api.get("/api/stations/Halt/relays/Z/pick-ups?step_ms=1").status, Status::bad_request);
}

}  // namespace
}  // namespace railward::stations
