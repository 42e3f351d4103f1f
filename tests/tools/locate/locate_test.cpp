#include "tools/locate/locate.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "common/json/field.hpp"
#include "common/line/geodesy.hpp"
#include "common/table/records.hpp"
#include "locomotive/position/locator.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/import/import.hpp"
#include "tools/locate/playback.hpp"

namespace railward::locate {
namespace {

using position::State;
using testing::HasSubstr;

constexpr std::array all_logs{"28554", "28573", "28586", "28876", "29083", "29224", "29493",
                              "29584", "29835", "30779", "30908", "31176", "32870", "38373"};

std::filesystem::path network_file() {
    return test::real_data("gnss/network_airport.geojson");
}

std::filesystem::path log_file(const std::string& name) {
    return test::real_data("gnss/logs/" + name + ".csv");
}

const position::TrackMap& airport() {
    static const Line line = importer::open_line(network_file());
    static const position::TrackMap map{line};
    return map;
}

std::vector<Finding> findings_of(std::span<const journey::Epoch> epochs) {
    std::vector<Finding> findings;
    locate(airport(), epochs, [&](const auto&, const Finding& finding) { findings.push_back(finding); });
    return findings;
}

std::vector<Finding> findings_of(const std::string& log) {
    return findings_of(journey::read_journey(log_file(log)).epochs);
}

struct Projected {
    std::string track;
    double off_m = 0;
};

std::vector<Projected> reference_of(const std::string& log) {
    const std::string text = read_file(test::real_data("gnss/reference/" + log + ".csv"), mebibyte);
    table::Records records{text, ','};
    records.next();
    std::vector<Projected> rows;
    while (!records.at_end()) {
        const table::Record record = records.next();
        rows.push_back({record.cells.at(2), std::stod(record.cells.at(4))});
    }
    return rows;
}

/// The tracks that a train can reach from these without turning back, over no more than 100 m in between.
std::set<TrackIndex> reachable_from(const std::vector<Finding::Piece>& pieces) {
    const Line& line = airport().line();
    std::vector<std::pair<DirectedTrack, Metres>> open;
    for (const Finding::Piece& piece : pieces) {
        open.push_back({{piece.track, Direction::forward}, line.length(piece.track) - piece.offsets.high});
        open.push_back({{piece.track, Direction::backward}, piece.offsets.low});
    }
    std::set<TrackIndex> reached;
    while (!open.empty()) {
        const auto [on, to_its_end] = open.back();
        open.pop_back();
        reached.insert(on.track);
        for (const Exit& exit : line[on].exits) {
            if (to_its_end < 100_m) {
                open.emplace_back(exit.onto, to_its_end + line[exit.onto].length);
            }
        }
    }
    return reached;
}

/// Checks the findings for the end of a log, and returns how many could be judged.
int judge(const std::vector<Finding>& findings, const std::vector<Projected>& reference) {
    std::set<std::string_view> path;
    for (const Projected& row : reference) {
        path.insert(row.track);
    }
    const auto on_path = [&](std::string_view id) { return path.contains(id); };
    int judged = 0;
    std::size_t row = reference.size() - findings.size();
    for (const Finding& finding : findings) {
        if (reference.at(row).off_m < 5 && finding.state != State::unknown) {
            ++judged;
            EXPECT_TRUE(std::ranges::any_of(source_ids(airport().line(), finding), on_path)) << "fix " << row;
        }
        ++row;
    }
    return judged;
}

// Verifies SR-P13.
TEST(RealLogs, NeverLeaveOutTheReferencePathWhereverTheUnitIsSwitchedOn) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* log : {"28554", "28876", "29835", "30908", "31176", "32870"}) {
        const std::vector<Projected> reference = reference_of(log);
        const std::vector<journey::Epoch> epochs = journey::read_journey(log_file(log)).epochs;
        ASSERT_EQ(epochs.size(), reference.size());
        for (std::size_t first = 0; first < epochs.size(); first += 10) {
            SCOPED_TRACE(testing::Message() << log << " from fix " << first);
            const int judged = judge(findings_of(std::span{epochs}.subspan(first)), reference);
            EXPECT_TRUE(first > 0 || judged > 150);
        }
    }
}

TEST(RealLogs, AreLocatedNineTimesInTenWhenClean) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* log : {"28876", "31176", "32870"}) {
        const std::vector<Finding> findings = findings_of(log);
        EXPECT_GE(10 * std::ranges::count(findings, State::located, &Finding::state), 9 * findings.size())
            << log;
    }
}

// Verifies SR-P3.
TEST(RealLogs, ShowNoImpossibleMove) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* log : all_logs) {
        const std::vector<Finding> findings = findings_of(log);
        for (std::size_t i = 1; i < findings.size(); ++i) {
            const std::set<TrackIndex> reachable = reachable_from(findings[i - 1].possible);
            for (const Finding::Piece& piece : findings[i].possible) {
                EXPECT_TRUE(findings[i - 1].state == State::unknown || reachable.contains(piece.track))
                    << log << " fix " << i;
            }
        }
    }
}

// Verifies SR-P13.
TEST(RealLogs, ShowDriftAsAWideIntervalOrUnknown) {
    SKIP_WITHOUT_REAL_DATA();
    int adrift = 0;
    for (const char* log : all_logs) {
        const journey::Journey journey = journey::read_journey(log_file(log));
        const std::vector<Finding> findings = findings_of(log);
        for (std::size_t i = 1; i < findings.size(); ++i) {
            const auto off_every_track = [&](std::size_t epoch) {
                const auto& fix = journey.epochs[epoch].fix;
                return fix && airport().near(position::on_earth(fix->at), 12_m).empty();
            };
            if (i >= 5 && off_every_track(i) && off_every_track(i - 5)) {
                ++adrift;
                EXPECT_GT(findings[i].interval.value_or(Metres::infinite()).si(), 30) << log << " fix " << i;
            }
        }
    }
    EXPECT_GT(adrift, 3'000);
}

TEST(Playback, GivesAUsableSpeedAndDirectionFromPositionsAlone) {
    SKIP_WITHOUT_REAL_DATA();
    const journey::Journey log = journey::read_journey(log_file("28876"));
    position::Locator locator{airport(), logging_receiver, 500_m};
    const Lineside lineside{airport().line(), 3_s};
    Playback playback{log.epochs, 0.1_s};
    std::size_t cycles = 0;
    while (const auto cycle = playback.next()) {
        ++cycles;
        const position::Motion& motion = locator.step(cycle->now, cycle->readings, lineside).motion;
        const journey::Epoch* epoch = cycle->epoch;
        if (epoch != nullptr && cycle->now > Instant{} + 6_s && epoch != &log.epochs.back()) {
            // With hindsight, from the fixes on either side.
            const Speed truth = distance_between(epoch[-1].fix->at, epoch[1].fix->at) /
                                (epoch[1].instant - epoch[-1].instant);
            ASSERT_TRUE(motion.speed_bounds.contains(truth));
            ASSERT_NEAR(motion.speed.si(), truth.si(), 0.6);
            ASSERT_LT((motion.speed_bounds.high - truth).si(), 2.5);
        }
    }
    EXPECT_EQ(cycles, 4 * (log.epochs.size() - 1) + 1);
}

TEST(Playback, GivesSteadyAndCloseBoundsFromRtkPositions) {
    SKIP_WITHOUT_REAL_DATA();
    const journey::Journey log = journey::read_journey(log_file("28876"));
    position::Locator locator{airport(), logging_receiver, 500_m};
    const Lineside lineside{airport().line(), 3_s};
    Playback playback{log.epochs, 0.1_s};
    // The train gains speed evenly, from 32 to 39 km/h.
    const Interval<Seconds> even_run{270_s, 360_s};
    Speed before;
    while (const auto cycle = playback.next()) {
        const position::Motion& motion = locator.step(cycle->now, cycle->readings, lineside).motion;
        if (even_run.contains(cycle->now - Instant{})) {
            ASSERT_LT((motion.speed_bounds.high - motion.speed).si(), 1.3);
            ASSERT_LT(magnitude(motion.speed_bounds.high - before).si(), 0.15);
            ASSERT_LT(motion.highest_acceleration.si(), 0.12);
        }
        before = motion.speed_bounds.high;
    }
}

TEST(LocateCommand, PrintsALineForEachEpochAndDrawsTheMap) {
    SKIP_WITHOUT_REAL_DATA();
    const test::ScratchFolder scratch;
    const auto done = test::run_railward({"locate", "--line", network_file(), "--gnss", log_file("31176"),
                                          "--json", "--map", scratch / "map.html"});
    ASSERT_EQ(done.status, 0) << done.errors;
    EXPECT_EQ(std::ranges::count(done.output, '\n'), 714);
    EXPECT_THAT(done.output, HasSubstr(R"("state":"unknown","tracks":[],"interval_m":null)"));
    const auto last = json::Field::parse(done.output.substr(done.output.rfind('{')), "the last line");
    EXPECT_EQ(last["state"].text(), "located");
    EXPECT_EQ(last["tracks"].items().at(0).text(), "88_L_7137");
    EXPECT_GT(last["interval_m"].number(), 100);
    EXPECT_THAT(read_file(scratch / "map.html", 16 * mebibyte), HasSubstr("88_L_7137"));
}

TEST(LocateCommand, SaysWhenTheLogIsFromElsewhereAndKeepsItsInput) {
    const test::ScratchFolder scratch;
    const auto log = scratch.write("log.csv", "time,lat,lon\n2024-05-17T10:00:00Z,10.5,20.5\n");
    const std::string line = test::source_file("examples/trial/line.json");
    const auto done = test::run_railward({"locate", "--line", line, "--gnss", log});
    EXPECT_EQ(done.status, 0);
    EXPECT_THAT(done.output, HasSubstr("0 are located, 0 ambiguous and 1 unknown"));
    EXPECT_THAT(done.errors, HasSubstr("belong together"));

    const auto refused = test::run_railward({"locate", "--line", line, "--gnss", log, "--map", log});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(read_file(log, mebibyte), HasSubstr("time,lat,lon"));
}

}  // namespace
}  // namespace railward::locate
