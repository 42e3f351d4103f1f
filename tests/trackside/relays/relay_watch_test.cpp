#include "trackside/relay_watch/relay_watch.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include "common/base/clock.hpp"
#include "common/base/descriptor.hpp"
#include "common/base/files.hpp"
#include "common/line_file/line_file.hpp"
#include "common/records/relay_events.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"

namespace railward::relays {
namespace {

/// A button and its relay, both on spare contacts. A wrong relay holds signal N of the trial line.
class WatchedRelay : public testing::Test {
protected:
    void SetUp() override {
        create_directory(site.records_folder);
        folder.write("s.st", "PROGRAM P VAR RETAIN B, R : BOOL; END_VAR R := B; END_PROGRAM");
        folder.write("s.json", R"({"name": "S", "logic": ["s.st"], "buttons": [{"name": "B", "contact": 0}],
            "relays": [{"name": "R", "contact": 1, "pick_up_ms": 200, "drop_ms": 200}]})");
        folder.write("watch.json", R"({"station": "s.json", "hold_at_stop": {"R": ["N"]}})");
        restart();
    }

    void restart() {
        watch.reset();
        watch = make_watch(json::Field::read(folder / "watch.json"), site);
        now = steady_now();
    }

    /// Whether the last scan held the signal.
    bool run(Seconds time, bool button, bool relay) {
        const trackside::Contacts contacts{button, relay};
        for (const Instant end = now + time; now < end; now = now + 0.01_s) {
            report = {};
            watch->scan({now, utc_ms += 10, contacts}, report);
        }
        return !report.findings.held_at_stop.empty();
    }

    const test::ScratchFolder folder{};
    const Line line = read_line_file(test::source_file("examples/trial/line.json"));
    const trackside::Site site{line, *line.find_unit("entry"), folder / "records"};
    const std::filesystem::path hold_file = folder / "records/relays-S.R.hold";
    std::unique_ptr<trackside::Watch> watch;
    trackside::Report report;
    Instant now;
    std::int64_t utc_ms = 1'800'000'000'000;
};

// Verifies SR-M7.
TEST_F(WatchedRelay, AHoldOutlastsItsAlarmAndRestartsUntilItsFileIsRemoved) {
    EXPECT_FALSE(run(1_s, false, false));
    EXPECT_TRUE(run(1_s, true, false));
    ASSERT_TRUE(test::eventually([&] { return exists(hold_file); })) << "a crash would lose it";
    EXPECT_TRUE(run(3_s, true, true));
    write_file(hold_file, "");
    restart();
    EXPECT_TRUE(run(0.01_s, true, true));
    remove(hold_file);
    EXPECT_TRUE(run(1_s, true, true));
    restart();
    EXPECT_FALSE(run(1_s, true, true));
}

// Verifies SR-M7.
TEST_F(WatchedRelay, AHoldIsStoredOnceTheDiskAllowsAndComesBackWhileItsAlarmStands) {
    remove(site.records_folder);
    EXPECT_TRUE(run(10_s, true, false));
    create_directory(site.records_folder);
    ASSERT_TRUE(test::eventually([&] { return run(1_s, true, false) && exists(hold_file); }));
    watch.reset();
    remove(hold_file);
    restart();
    EXPECT_TRUE(run(0.01_s, false, false));
}

TEST_F(WatchedRelay, HandsOverItsLastEventsWhenItFinishes) {
    run(1_s, false, false);
    run(0.05_s, true, false);
    run(0.05_s, true, true);
    report = {};
    watch->finish(utc_ms, report);
    ASSERT_EQ(report.records.size(), 1U);
    const auto events = records::decode_relay_events(report.records.front().payload).value().events;
    ASSERT_EQ(events.size(), 1U);
    EXPECT_EQ(events.front().variable, "R");
    EXPECT_EQ(events.front().state, records::RelayState::up);
}

TEST_F(WatchedRelay, LogsTheNotesOnItsLogicAtStart) {
    const Descriptor terminal{dup(STDERR_FILENO)};
    const Descriptor log{open(folder.write("log", "").c_str(), O_WRONLY | O_CLOEXEC)};
    dup2(log.number(), STDERR_FILENO);
    restart();
    EXPECT_TRUE(test::eventually(
        [&] { return read_file(folder / "log", mebibyte).find("RETAIN") != std::string::npos; }));
    dup2(terminal.number(), STDERR_FILENO);
}

}  // namespace
}  // namespace railward::relays
