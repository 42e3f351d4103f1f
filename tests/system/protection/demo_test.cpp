#include <gmock/gmock.h>

#include <csignal>
#include <fstream>

#include "common/json/field.hpp"
#include "locomotive/recorder/trip_reader.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/process/child.hpp"

// `railward demo`, as its user runs it.
namespace railward {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class Demo : public testing::Test {
protected:
    process::Child start(const std::vector<std::string>& options = {}) const {
        std::vector<std::string> words{"TMPDIR=" + temporary.string(), test::program("railward"), "demo"};
        words.insert(words.end(), options.begin(), options.end());
        return {"env", words, folder / "errors"};
    }

    std::string errors() const { return read_file(folder / "errors", mebibyte); }

    /// The living processes whose command names `settings` in this test's own folder.
    std::vector<pid_t> programs(std::string_view settings = "") const {
        std::vector<pid_t> found;
        for (const fs::directory_entry& entry : fs::directory_iterator{"/proc"}) {
            std::string command;
            std::getline(std::ifstream{entry.path() / "cmdline"}, command);
            if (command.find(temporary.string() + "/railward-demo-") != std::string::npos &&
                command.find(settings) != std::string::npos) {
                found.push_back(std::stoi(entry.path().filename()));
            }
        }
        return found;
    }

    std::vector<fs::path> files_left(std::string_view extension) const {
        std::vector<fs::path> found;
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator{temporary}) {
            if (entry.path().extension() == extension) {
                found.push_back(entry.path());
            }
        }
        return found;
    }

    void SetUp() override { fs::create_directory(temporary); }

    void TearDown() override {
        EXPECT_THAT(programs(), IsEmpty());
        EXPECT_THAT(files_left(".key"), IsEmpty());
    }

    const test::ScratchFolder folder{};
    const fs::path temporary = folder / "temporary";
};

// Verifies SR-E7.
TEST_F(Demo, WarnsBrakesAndStopsShort) {
    process::Child demo = start({"--json"});
    const auto result = json::Field::parse(demo.read_line(300_s).value_or("null"), "output");
    EXPECT_EQ(demo.wait(60_s), 0);
    SCOPED_TRACE(errors());
    EXPECT_EQ(result["braked_for"].text(), "signal_at_stop");
    // The late readings of a busy computer move both moments. Simulated time tests the 10 s closely.
    EXPECT_NEAR(result["epv_cut_at_s"].number() - result["warning_at_s"].number(), 10, 2);
    EXPECT_GT(result["stopped_short_m"].number(), 0);
    EXPECT_THAT(errors(), HasSubstr("0.0 s  The train is 1503 m from signal N, at 60 km/h"));
    EXPECT_THAT(errors(), HasSubstr("m short of signal N."));
    EXPECT_THAT(errors(), Not(HasSubstr("acknowledge")));

    const recorder::TripReader trip{result["trip_log"].text()};
    EXPECT_TRUE(trip.database().query("SELECT 1 FROM trip WHERE duration_ms > 90000").next());

    const std::string id = std::to_string(result["depot_trip"].integer(1, 100));
    const test::OutsideSql archive{result["archive"].text()};
    EXPECT_THAT(errors(), HasSubstr("Depot: " + result["depot_url"].text() + "\nUser: demo\nPassword: "));
    EXPECT_THAT(result["depot_url"].text(), testing::EndsWith("/#/trips/" + id));
    EXPECT_THAT(
        archive("SELECT integrity, key_known FROM trips JOIN trip_streams ON trip = id WHERE id = " + id),
        testing::ElementsAre("whole|1"));
    EXPECT_THAT(archive("SELECT kind FROM trip_findings WHERE trip = " + id),
                testing::IsSupersetOf({"ignored_warning", "emergency_brake"}));
}

class Interrupted : public Demo, public testing::WithParamInterface<int> {};

TEST_P(Interrupted, LeavesNoProcessButItsTripLog) {
    process::Child demo = start();
    ASSERT_TRUE(demo.announced("Cab page", 60_s)) << errors();
    EXPECT_EQ(programs().size(), 4);
    demo.signal(GetParam());
    const bool in_order = GetParam() == SIGINT || GetParam() == SIGTERM;
    EXPECT_EQ(demo.wait(60_s), in_order ? 0 : 128 + GetParam());
    if (in_order) {
        EXPECT_TRUE(fs::exists(demo.announced("Trip log", 1_s).value_or("")));
    } else {
        EXPECT_TRUE(test::eventually([&] { return programs().empty(); }));
    }
}

INSTANTIATE_TEST_SUITE_P(Demo, Interrupted, testing::Values(SIGINT, SIGTERM, SIGHUP, SIGKILL));

TEST_F(Demo, EndsAllProgramsWhenOneDies) {
    process::Child demo = start();
    ASSERT_TRUE(demo.announced("Cab page", 60_s)) << errors();
    kill(programs("gateway.json").at(0), SIGKILL);
    EXPECT_EQ(demo.wait(60_s), 1);
    EXPECT_THAT(errors(), HasSubstr("the gateway program has ended with status 137"));
}

TEST_F(Demo, RefusesASignalThatTheLineLacks) {
    EXPECT_EQ(start({"--signal", "Z9"}).wait(60_s), 2);
    EXPECT_THAT(errors(), HasSubstr("has no signal \"Z9\""));
    EXPECT_TRUE(fs::is_empty(temporary));
}

}  // namespace
}  // namespace railward
