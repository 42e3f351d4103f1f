#include "tools/journey/journey.hpp"

#include <gmock/gmock.h>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/shell.hpp"

namespace railward::journey {
namespace {

using sensors::FixKind;
using testing::ElementsAre;
using testing::HasSubstr;

Journey read(std::string_view content) {
    const test::ScratchFolder scratch;
    return read_journey(scratch.write("log.txt", content));
}

// Two fixes a second apart on the equator, at 36 km/h.
const std::string nmea =
    "# a comment\n$GPRMC,100000,A,0000.0000,N,02400.000000,E,19.4384,,170524*32\n"
    "$GPRMC,100001,A,0000.0000,N,02400.005400,E,19.4384,,170524*32\n";
const std::string semicolons =
    "Date;UTC;Latitude;Longitude;Speed (km/h)\n"
    "17.05.2024;100000;0;24;36\n17.05.2024;10:00:01;0;24,00009;36";

TEST(Journey, IsTheSameInEveryFormat) {
    for (
        const std::string& content : std::vector<std::string>{
            nmea,
            "time,lat,lon,speed_mps\n2024-05-17T10:00:00Z,0,24,10\n2024-05-17T10:00:01Z,0,24.00009,10\n",
            semicolons, "lng,lat,timestamp,speed\n24.00009,0,1715940001000,36\n24,0,1715940000000,36\n",
            R"(<?xml version="1.0"?><gpx xmlns:g="x"><metadata><time>2001-01-01T00:00:00Z</time></metadata><trk>
                <trkseg><trkpt lat="0" lon="24"><time>2024-05-17T13:00:00+03:00</time><speed>10</speed></trkpt>
                </trkseg><trkseg><trkpt lon="24.00009" lat="0"><time>2024-05-17T10:00:01Z</time>
                <extensions><g:a><g:speed>10</g:speed></g:a></extensions></trkpt></trkseg></trk></gpx>)"}) {
        SCOPED_TRACE(content);
        const Journey journey = read(content);
        ASSERT_EQ(journey.epochs.size(), 2U);
        const Epoch& last = journey.epochs[1];
        EXPECT_EQ(to_iso8601(last.time), "2024-05-17T10:00:01.000Z");
        EXPECT_EQ(last.fix->received, Instant{} + 1_s);
        EXPECT_EQ(last.fix->kind, FixKind::single);
        EXPECT_NEAR(last.fix->at.lon, 24.00009, 1e-9);
        EXPECT_NEAR(last.fix->speed->si(), 10, 0.001);
    }
}

// Verifies SR-D8.
TEST(Journey, ReadsTheQualityColumn) {
    const Journey journey = read(
        "t,lat,lon,position_type,solution_status\n0,57,24,NARROW_INT3,SOL_COMPUTED\n1,57,24,PROPAGATED\n"
        "2,57,24,SINGLE,INTEGRITY_WARNING\n3,57,24,NONE\n4,,\n5,0,0\n6,57,24,0\n7,57,24,RTK "
        "float\n8,57,24,odd\n");
    std::vector<std::optional<FixKind>> kinds(journey.epochs.size());
    std::ranges::transform(journey.epochs, kinds.begin(), [](const Epoch& epoch) {
        return epoch.fix ? std::optional{epoch.fix->kind} : std::nullopt;
    });
    const std::optional<FixKind> none;
    EXPECT_THAT(kinds, ElementsAre(FixKind::rtk, FixKind::dead_reckoning, FixKind::dead_reckoning, none, none,
                                   none, none, FixKind::differential, FixKind::single));
    EXPECT_THAT(journey.warnings, ElementsAre(HasSubstr("\"odd\"")));
}

TEST(Journey, LeavesOutASpeedWhoseUnitCannotBeTold) {
    const Journey journey = read("t,lat,lon,speed\n0,0,24,5.9\n1,0,24.00009,5.9\n");
    EXPECT_FALSE(journey.epochs.at(0).fix->speed);
    EXPECT_THAT(journey.warnings, ElementsAre(HasSubstr("call it speed_mps")));
}

TEST(Journey, KeepsAClockThatNeverGoesBack) {
    const Journey journey = read("time,lat,lon\n23:59:59,57,24\n00:00:01,57,24\n00:00:00,57,24\n");
    EXPECT_EQ(journey.epochs.at(1).instant, Instant{} + 2_s);
    EXPECT_EQ(journey.epochs.at(2).instant, Instant{} + 3602_s);
    EXPECT_THAT(journey.warnings, ElementsAre(HasSubstr("steps back")));
}

TEST(Journey, RefusesWithTheLineAndTheRemedy) {
    EXPECT_REFUSED(read(""), "log.txt: is empty");
    EXPECT_REFUSED(read("time,lat,lon\n"), "holds no epoch");
    EXPECT_REFUSED(read("time,lat,lon\n44617.39785,57,24\n44617.39786,57,24\n44617.39787,57,24"),
                   "counts days");
    EXPECT_REFUSED(read("time,lat\n1,2\n"), "has no column longitude");
    EXPECT_REFUSED(read("time,lat,lon\n01/02/2024 10:00,57,24\n"),
                   "line 2, column time is \"01/02/2024 10:00\"");
    EXPECT_REFUSED(read("time,lat,lon\n1,175808,24\n"), "line 2, column lat is 175808");
    EXPECT_REFUSED(read("<gpx>\n<trk>"), "line 2: is not valid XML");
    EXPECT_REFUSED(read("<gpx><rte/></gpx>"), "export the recorded track");
    EXPECT_REFUSED(read("<gpx><trk><trkseg>\n<trkpt lon='1'><time>10:00</time></trkpt></trkseg></trk></gpx>"),
                   "line 2: <trkpt> has lat=\"\"");
}

TEST(Journey, ReadsEveryRowOfTheTrainLogs) {
    SKIP_WITHOUT_REAL_DATA();
    std::array<int, 4> kinds{};
    for (const auto& file : std::filesystem::directory_iterator{test::real_data("gnss/logs")}) {
        const Journey journey = read_journey(file);
        EXPECT_THAT(journey.warnings, testing::IsEmpty());
        for (const Epoch& epoch : journey.epochs) {
            ++kinds.at(slot(epoch.fix.value().kind));
        }
    }
    // Counted in the files' own columns. Two fixes that are not SOL_COMPUTED go with the PROPAGATED ones.
    EXPECT_THAT(kinds, ElementsAre(5456, 883, 0, 7744));
}

TEST(GnssDecode, PrintsALineForEachFix) {
    const test::ScratchFolder scratch;
    const auto log = scratch.write("log.csv", "time,lat,lon\n10:00:00,,\n10:00:01,57.5,24.25\n");
    EXPECT_EQ(test::run_railward({"gnss", "decode", log, "--json"}).output,
              R"({"time":"10:00:01.000Z","lat":57.5,"lon":24.25,"speed_mps":null,"kind":"single"})"
              "\n");
    EXPECT_THAT(test::run_railward({"gnss", "decode", log}).output, HasSubstr("1 of 2 epochs have a fix"));
    EXPECT_EQ(test::run_railward({"gnss", "decode", scratch / "absent"}).status, 2);
}

}  // namespace
}  // namespace railward::journey
