#include "gateway/crossings/crossings.hpp"

#include <gmock/gmock.h>

#include "common/records/crossing_passage.hpp"
#include "tests/gateway/crossings/sample/sample.hpp"
#include "tests/support/depot_api/depot_api.hpp"
#include "tests/support/places.hpp"

namespace railward::gateway {
namespace {

const std::string mill_road = "/api/crossings/box/%3Cb%3EMill%2FRoad";

std::int64_t whole(const json::Field& field) {
    return field.integer(0, INT64_MAX / 2);
}

class Crossings : public testing::Test {
protected:
    Crossings() {
        test::upload_crossing_sample(archive);
        add_crossing_routes(api.as(depot::Role::viewer).routes);
    }

    test::ScratchFolder folder;
    Archive archive{folder / "archive.sqlite", {}};
    test::DepotApi api{archive};
};

TEST_F(Crossings, AreListedWithTheirAlarms) {
    EXPECT_THAT(api.routes.disagreements(), testing::IsEmpty());
    const json::Field listed = api.get("/api/crossings").json()["crossings"].items().at(0);
    EXPECT_EQ(listed["crossing"].text(), "<b>Mill/Road");
    EXPECT_EQ(whole(listed["passages"]), 1000);
    EXPECT_EQ(whole(listed["open_alarms"]), 1);
    EXPECT_EQ(whole(listed["critical_alarms"]), 0);
    const auto alarms = api.get(mill_road).json()["alarms"].items();
    ASSERT_EQ(alarms.size(), 2);
    EXPECT_EQ(alarms[0]["fault"].text(), "lamp");
    EXPECT_EQ(whole(alarms[1]["cleared_ms"]), test::first_passage_ms + 501 * test::passage_spacing_ms);
    EXPECT_EQ(api.get("/api/crossings/box/other").status, depot::Status::not_found);
}

TEST_F(Crossings, PassagesComeInPagesAndCanBeNarrowedToShortWarnings) {
    EXPECT_TRUE(api.get(mill_road + "/passages").json()["more"].flag());
    const json::Field last = api.get(mill_road + "/passages?offset=950").json();
    EXPECT_FALSE(last["more"].flag());
    EXPECT_EQ(whole(last["passages"].items().at(49)["at_ms"]), test::first_passage_ms);
    const auto short_ones = api.get(mill_road + "/passages?short=true").json()["passages"].items();
    ASSERT_EQ(short_ones.size(), 1);
    EXPECT_EQ(whole(short_ones[0]["warning_ms"]), 25'000);
    EXPECT_FALSE(short_ones[0].find("exit_lowering_ms"));
}

TEST_F(Crossings, TheTrendKeepsTheSlowestTravel) {
    const auto points = api.get(mill_road + "/trend").json()["points"].items();
    ASSERT_EQ(points.size(), 400);
    EXPECT_NEAR(points.front()["mean_lowering_ms"].number(), 7000, 110);
    EXPECT_NEAR(points.back()["mean_lowering_ms"].number(), 9000, 110);
    EXPECT_EQ(whole(points[200]["slowest_lowering_ms"]), 12'000);
    EXPECT_EQ(api.get(mill_road + "/trend?from=2026-01-02&to=2026-01-03").json()["points"].items().size(), 6);
    EXPECT_EQ(api.get(mill_road + "/trend?from=2030-01-01").json()["points"].items().size(), 0);
}

TEST(CrossingPassage, TellsZeroFromAbsentAndRefusesWhatIsCutShort) {
    const records::CrossingPassage passage{
        .crossing = "LC1", .track = "2", .warning_ms = 0, .rising_ms = 6100};
    Bytes payload = to_record(passage, 0).payload;
    EXPECT_EQ(records::decode_crossing_passage(payload), passage);
    payload.pop_back();
    EXPECT_EQ(records::decode_crossing_passage(payload), std::nullopt);
}

}  // namespace
}  // namespace railward::gateway
