#include "trackside/relays/monitor.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/refusal.hpp"
#include "tools/simulator/random/random.hpp"

// One button and one relay, with readings written by hand.
namespace railward::relays {
namespace {

using json::Field;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::string_view plain_logic = "PROGRAM P VAR B, R : BOOL; END_VAR R := B; END_PROGRAM";
constexpr std::string_view plain_relay = R"("name": "R", "node": 3, "pick_up_ms": 1000, "drop_ms": 1000)";

// Around readings that were published for an NF relay.
constexpr std::string_view nf_bands = R"({"nodes": {"3": {"hysteresis": 2, "bands": [
    {"state": "down", "x": [-80, -40], "z": [-102, -91]},
    {"state": "up", "x": [-800, -760], "z": [-199, -188]},
    {"state": "up", "x": [-800, -760], "z": [20, 31]},
    {"state": "up", "x": [-800, -760], "z": [-84, -73]}]}}})";
constexpr std::string_view off = "3:-96.59";
constexpr std::string_view on = "3:-78.83";

std::shared_ptr<const Station> station_of(std::string_view relay = plain_relay,
                                          std::string_view logic = plain_logic) {
    const std::string text = fmt::format(
        R"({{"name": "S", "buttons": [{{"name": "B", "contact": 0}}], "relays": [{{{}}}]}})", relay);
    return read_station(Field::parse(text, "s.json"), ladder::parse_logic(std::string{logic}, "s.st"));
}

struct Bench {
    explicit Bench(std::shared_ptr<const Station> its_station = station_of(),
                   std::string_view bands = nf_bands)
        : station(std::move(its_station)),
          monitor(station, read_calibration(Field::parse(bands, "bands.json")), now) {}

    /// An empty datagram is not sent.
    void run(Seconds time, bool button, std::string_view datagram, Delivery delivery = Delivery::lossy) {
        for (const Instant end = now + time; now < end;) {
            now = now + step_period;
            if (!datagram.empty()) {
                monitor.hear(now, datagram, delivery);
            }
            monitor.step({now, utc_ms += 10}, {button}, findings);
        }
    }
    RelayState after(std::string_view datagram, Seconds time = 0.02_s) {
        run(time, false, datagram);
        return monitor.seen(1);
    }
    std::vector<std::string> alarms() const {
        std::vector<std::string> told;
        told.reserve(findings.alarms.size());
        for (const records::Alarm& alarm : findings.alarms) {
            told.push_back((alarm.raised ? "" : "no more ") + alarm.fault);
        }
        return told;
    }

    Instant now;
    std::int64_t utc_ms = 1'800'000'000'000;
    std::shared_ptr<const Station> station;
    Monitor monitor;
    Findings findings;
};

TEST(Datagrams, GiveZOrAllThreeAxes) {
    EXPECT_EQ(parse_message("3:-96.59")->reading, (Reading{{0, 0, -96.59}, z_axis}));
    const auto message = parse_message(" rack-2.b : -57.99, 799.2 ,-96.59\r");
    EXPECT_EQ(message->node, "rack-2.b");
    EXPECT_EQ(message->reading, (Reading{{-57.99, 799.2, -96.59}}));
}

// Verifies SR-M4.
TEST(Datagrams, AreCountedAndDroppedIfMalformedOrUnknown) {
    Bench bench;
    bench.after(off);
    const auto malformed = names("", "3", "3:", ":-78", "3:abc", "3:nan", "3:inf", "3:1e9", "3:-78,83",
                                 "3:1,2,-78,4", "3:-78 mT", "3:3:-78", "3 3:-78", "\xff\xfe:-78");
    for (const std::string_view datagram : malformed) {
        bench.monitor.hear(bench.now, datagram);
        bench.monitor.hear(bench.now, datagram);
    }
    EXPECT_EQ(bench.after("4:-78.83"), RelayState::down);
    EXPECT_EQ(bench.monitor.traffic().malformed, 2 * malformed.size());
    EXPECT_EQ(bench.monitor.traffic().unknown_node, 2U);
    EXPECT_EQ(bench.after("3:-78.83\r\n3:-78.83\r\n", 0.01_s), RelayState::up);
    EXPECT_EQ(bench.monitor.traffic().readings, 4U);
}

TEST(Bands, TellThePublishedReadingsApartByZOrByAllAxes) {
    Bench bench;
    for (const std::string_view fed :
         {"3:-193.605", "3:25.46", "3:-78.83", "3:-783.28,798.765,-193.605", "3:-783.38,798.86,-78.83"}) {
        EXPECT_EQ(bench.after("3:-57.99,799.2,-96.59"), RelayState::down);
        EXPECT_EQ(bench.after(fed), RelayState::up) << fed;
    }
}

TEST(Bands, HoldThroughOneStrayReadingAndWithinTheHysteresis) {
    Bench bench;
    EXPECT_EQ(bench.after("3:-90"), RelayState::unknown);
    bench.after(off);
    EXPECT_EQ(bench.after(on, 0.01_s), RelayState::down);
    EXPECT_EQ(bench.after("3:-90", 5_s), RelayState::down);
    EXPECT_THAT(bench.alarms(), IsEmpty());
}

// Verifies SR-M3.
TEST(Bands, LeaveAReadingBetweenThemUnknown) {
    Bench bench;
    bench.after(off, 1_s);
    bench.run(3_s, true, "3:-87");
    EXPECT_EQ(bench.monitor.seen(1), RelayState::unknown);
    bench.run(3_s, true, on);
    EXPECT_THAT(bench.alarms(), ElementsAre("out_of_band", "no more out_of_band"));
    EXPECT_THAT(bench.findings.alarms.front().sentence, HasSubstr("Sensor node 3 on R reads -87"));
}

TEST(Bands, DoNotGuessWhenZAloneFitsBothStates) {
    Bench bench{station_of(), R"({"nodes": {"3": {"bands": [{"state": "down", "x": [0, 9], "z": [0, 9]},
                                                          {"state": "up", "x": [50, 59], "z": [0, 9]}]}}})"};
    EXPECT_EQ(bench.after("3:5"), RelayState::unknown);
    EXPECT_EQ(bench.after("3:55,0,5"), RelayState::up);
}

TEST(Bands, AreRefusedIfTheyOverlapOrAreMissing) {
    EXPECT_REFUSED(
        Bench(
            station_of(),
            R"({"nodes": {"3": {"bands": [{"state": "down", "z": [0, 9]}, {"state": "up", "z": [8, 20]}]}}})"),
        "overlaps a band of the other state");
    EXPECT_REFUSED(Bench(station_of(), R"({"nodes": {}})"), "node 3 of R has no bands");
    EXPECT_REFUSED(Bench(station_of(), R"({"version": 2, "nodes": {}})"), "bands.json");
}

TEST(Windows, AllowTheLagThatTheyStateAndLittleMore) {
    for (const auto& [lag, alarms] : {std::pair{1.0_s, 0U}, std::pair{1.2_s, 1U}}) {
        Bench bench;
        bench.after(off, 1_s);
        bench.run(lag, true, off);
        bench.run(1_s, true, on);
        EXPECT_EQ(bench.alarms().size(), alarms);
    }
}

// Verifies SR-M3.
TEST(PatchyNode, IsNamedUntilItStreamsAgain) {
    Bench bench;
    bench.after(off, 1_s);
    for (int i = 0; i < 30; ++i) {
        bench.run(0.19_s, false, "");
        bench.run(0.01_s, false, off);
    }
    ASSERT_THAT(bench.alarms(), ElementsAre("patchy"));
    EXPECT_THAT(bench.findings.alarms.front().sentence,
                HasSubstr("node 3 on R keeps leaving gaps of over 150 ms"));
    bench.after(off, 6_s);
    EXPECT_THAT(bench.alarms(), ElementsAre("patchy", "no more patchy"));
}

// Verifies SR-M2.
TEST(PatchyNode, IsNotTheSlowestStreamWithJitterAndOneReadingInTwentyLost) {
    Bench bench{station_of(std::string{plain_relay} + R"(, "period_s": 0.05)")};
    simulator::Random random{1};
    for (int i = 0; i < 20 * 3600; ++i) {
        const bool is_late = random.chance(0.5);
        const std::string_view datagram = random.chance(0.05) ? "" : off;
        bench.run(0.01_s, false, is_late ? "" : datagram);
        bench.run(0.01_s, false, is_late ? datagram : "");
        bench.run(0.03_s, false, "");
    }
    EXPECT_THAT(bench.alarms(), IsEmpty());
}

struct BatteryNode : testing::Test {
    BatteryNode() {
        bench.after(off, 0.01_s);
        bench.run(1_s, false, "");
    }
    void beat(bool button, std::string_view datagram, Delivery delivery = Delivery::lossy) {
        bench.run(0.01_s, button, datagram, delivery);
        bench.run(0.1_s, button, "");
    }
    Bench bench{station_of(std::string{plain_relay} + R"(, "period_s": 30)")};
};

// Verifies SR-M2.
TEST_F(BatteryNode, IsNotBlamedForAChangeThatWasLost) {
    bench.run(29_s, true, "");
    beat(true, on);
    EXPECT_THAT(bench.alarms(), IsEmpty());
    bench.run(30_s, false, "");
    beat(false, on);
    EXPECT_THAT(bench.alarms(), ElementsAre("stuck_up"));
}

TEST_F(BatteryNode, ShowsABriefFailureOnlyIfNoMessageCanHaveBeenLost) {
    const auto fail_briefly = [&](Delivery delivery, bool loses_connection) {
        beat(false, off, delivery);
        bench.run(3_s, true, "");
        bench.run(10_s, false, "");
        if (loses_connection) {
            bench.monitor.connection_lost();
        }
        bench.run(10_s, false, "");
        beat(false, off, delivery);
    };
    fail_briefly(Delivery::lossy, false);
    fail_briefly(Delivery::assured, true);
    EXPECT_THAT(bench.alarms(), IsEmpty());
    fail_briefly(Delivery::assured, false);
    EXPECT_THAT(bench.alarms(), ElementsAre("stuck_down"));
}

// Verifies SR-M3.
TEST_F(BatteryNode, IsSilentAfterFiveMissedHeartbeats) {
    bench.run(160_s, true, "");
    EXPECT_THAT(bench.alarms(), IsEmpty());
    bench.run(10_s, true, "");
    EXPECT_THAT(bench.alarms(), ElementsAre("silent"));
}

TEST(HiddenLatch, KeepsItsRelayFromBlameUntilThatHasBeenSeenToFollow) {
    // L was set before the monitor began, and nothing shows it.
    Bench bench{
        station_of(plain_relay, "PROGRAM P VAR B, R, L : BOOL; END_VAR L := B OR L; R := L; END_PROGRAM")};
    bench.run(5_s, false, on);
    EXPECT_THAT(bench.alarms(), IsEmpty());

    Bench following{bench.station};
    following.run(1_s, false, off);
    following.run(0.5_s, true, off);
    following.run(1_s, false, on);
    following.run(1_s, false, off);
    EXPECT_THAT(following.alarms(), ElementsAre("dropped"));
}

struct Creep : testing::Test {
    /// Four pick-ups a day, scattered by a tenth, with a restart every week.
    void work_week(Seconds pick_up) {
        for (int i = 0; i < 28; ++i) {
            bench.run(0.3_s, false, off);
            bench.run(pick_up * random.between(0.9, 1.1), true, off);
            bench.run(0.05_s, true, on);
            bench.run(0.05_s, false, on);
            bench.run(0.05_s, false, off);
            bench.utc_ms += std::int64_t{6} * 3'600'000;
        }
        restart(bench.station);
    }
    void restart(std::shared_ptr<const Station> station) {
        const Bytes memory = bench.monitor.memory();
        bench.monitor = Bench{std::move(station)}.monitor;
        bench.now = {};
        bench.findings = {};
        ASSERT_TRUE(bench.monitor.recall(memory, bench.findings));
    }
    Bench bench;
    simulator::Random random{1};
};

TEST_F(Creep, IsFoundOverWeeksOfRestartsWhileTheRelayIsStillInItsWindow) {
    for (int week = 0; week < 4; ++week) {
        work_week(0.3_s + 0.015_s * week);
    }
    EXPECT_THAT(bench.alarms(), IsEmpty());
    for (int week = 4; week < 9; ++week) {
        work_week(0.3_s + 0.015_s * week);
    }
    ASSERT_THAT(bench.alarms(), ElementsAre("creeping"));
    EXPECT_THAT(bench.findings.alarms.front().sentence,
                testing::ContainsRegex("in (28|29|30). ms at first, and takes (38|39|40). ms 7 weeks"));
    restart(station_of(std::string{plain_relay} + R"(, "fitted": "2027-03-20")"));
    EXPECT_THAT(bench.alarms(), IsEmpty());
}

TEST_F(Creep, IsNotFoundInOneSlowWeekAndEndsWithItsCause) {
    for (const Seconds pick_up : {0.3_s, 0.3_s, 0.45_s, 0.3_s, 0.3_s, 0.45_s, 0.45_s}) {
        work_week(pick_up);
        EXPECT_THAT(bench.alarms(), IsEmpty());
    }
    work_week(0.3_s);
    EXPECT_THAT(bench.alarms(), ElementsAre("creeping"));
    work_week(0.3_s);
    EXPECT_THAT(bench.alarms(), IsEmpty());
}

TEST(Memory, IsRefusedWholeIfCutShortOrNewer) {
    Bench bench;
    bench.run(3_s, true, off);
    Bytes memory = bench.monitor.memory();
    Bench next;
    for (std::size_t size = 0; size < memory.size(); ++size) {
        EXPECT_FALSE(next.monitor.recall(ByteView{memory}.first(size), next.findings));
    }
    ++memory.front();
    EXPECT_FALSE(next.monitor.recall(memory, next.findings));
    EXPECT_THAT(next.alarms(), IsEmpty());
}

TEST(StationFile, RefusesWhatDoesNotFitItsLogic) {
    EXPECT_REFUSED(station_of(R"("name": "Q1", "node": 3)"), "names \"Q1\", which the logic does not have");
    EXPECT_REFUSED(station_of(R"("name": "R", "node": 3, "pick_up_ms": 100)"), "drop_ms");
    EXPECT_REFUSED(station_of(R"("name": "R", "contact": 0)"), "is used twice");
    EXPECT_REFUSED(station_of(R"("name": "R", "node": "a:b")"), "letters, digits");
    EXPECT_REFUSED(station_of(R"("name": "R", "node": 3, "contact": 1)"), "either a node or a contact");
    EXPECT_REFUSED(station_of(R"("name": "R", "nod": 3)"), "nod");
    EXPECT_REFUSED(station_of(R"("name": "B")"), "is listed twice");
    EXPECT_REFUSED(station_of(plain_relay, "PROGRAM P VAR B, R, C : BOOL; END_VAR R := B AND C; END_PROGRAM"),
                   "depends on C, which nothing reports");
    EXPECT_REFUSED(station_of(plain_relay, "PROGRAM P VAR B, R, C : BOOL; END_VAR C := B AND R; END_PROGRAM"),
                   "has no coil in the logic");
}

TEST(SpareContact, MayBeABackContactAndMayBounce) {
    const auto station =
        station_of(R"("name": "R", "contact": 1, "back": true, "pick_up_ms": 100, "drop_ms": 100)");
    Monitor monitor{station, {}, {}};
    Findings findings;
    Instant now;
    for (const char closed : std::string_view{"11111111110101000000"}) {
        now = now + step_period;
        monitor.step({now, now.microseconds / 1000}, {false, closed == '1'}, findings);
    }
    std::erase_if(findings.events, [](const auto& event) {
        return event.variable != "R" || event.witness != records::Witness::seen;
    });
    ASSERT_EQ(findings.events.size(), 3U);
    EXPECT_EQ(findings.events[0].state, RelayState::unknown);
    EXPECT_EQ(findings.events[1].state, RelayState::down);
    EXPECT_EQ(findings.events[2], (records::RelayEvent{"R", 150, records::Witness::seen, RelayState::up}));
}

}  // namespace
}  // namespace railward::relays
