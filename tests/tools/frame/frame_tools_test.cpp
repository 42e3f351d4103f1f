#include <fmt/core.h>
#include <gmock/gmock.h>

#include <mutex>
#include <set>
#include <sstream>

#include "common/base/files.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/page_client.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/frame/search.hpp"
#include "tools/frame/teaching_frame.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::frame {
namespace {

using json::Field;
using test::run_railward;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view plain_header = "lever,kind,to_pull_needs,to_replace_needs\n";

/// Plays moves on a table in the plain form, with none of the code under test.
class PlainFrame {
public:
    explicit PlainFrame(const std::filesystem::path& file) {
        std::istringstream lines{read_file(file, mebibyte)};
        for (std::string line; std::getline(lines, line);) {
            std::istringstream cells{line};
            std::string lever;
            std::string kind;
            std::getline(std::getline(cells, lever, ','), kind, ',');
            std::getline(std::getline(cells, needs_[lever + "R"], ','), needs_[lever + "N"], ',');
        }
    }

    std::set<int> unmet(const std::string& move) {
        std::set<int> levers;
        std::istringstream needs{needs_[move]};
        for (std::string need; needs >> need;) {
            if (reversed_.contains(std::stoi(need)) != need.ends_with('R')) {
                levers.insert(std::stoi(need));
            }
        }
        return levers;
    }

    bool make(const std::string& move) {
        return unmet(move).empty() && (move.ends_with('R') ? reversed_.insert(std::stoi(move)).second
                                                           : reversed_.erase(std::stoi(move)) == 1);
    }

    bool is_reversed(int lever) const { return reversed_.contains(lever); }

private:
    std::map<std::string, std::string> needs_;
    std::set<int> reversed_;
};

TEST(FrameCheck, FindsTheNineViolationsOfEdgwareRoad) {
    SKIP_WITHOUT_REAL_DATA();
    const std::filesystem::path table = test::real_data("locking/edgware_road.csv");
    const auto checked = run_railward({"frame", "check", table, "--json"});
    EXPECT_EQ(checked.status, 1);
    const Field result = Field::parse(checked.output, "output");
    EXPECT_EQ(result["reachable_states"].number(), 558'208);
    ASSERT_EQ(result["violations"].items().size(), 9);
    for (const Field& violation : result["violations"].items()) {
        PlainFrame frame{table};
        for (const Field& move : violation["moves"].items()) {
            ASSERT_TRUE(frame.make(move.text()));
        }
        const auto lever = static_cast<int>(violation["lever"].number());
        EXPECT_TRUE(frame.is_reversed(lever));
        EXPECT_TRUE(frame.unmet(fmt::format("{}R", lever))
                        .contains(static_cast<int>(violation["unheld_lever"].number())));
    }
}

TEST(FrameCheck, GivesTheShortestMovesAndNamesALeverThatIsNeverFree) {
    const test::ScratchFolder folder;
    const auto checked = run_railward(
        {"frame", "check",
         folder.write("frame.csv", std::string{plain_header} +
                                       "1,points,,\n2,signal,3R,\n3,points,,\n4,signal,5R,\n5,spare,,\n")});
    EXPECT_EQ(checked.status, 1);
    EXPECT_EQ(checked.output,
              "5 levers, 8 reachable states, 1 violation\n\n"
              "Signal lever 2 can stand reversed, although lever 3 must be reversed.\n"
              "  From all normal: 3R 2R 3N\n\nNo sequence of moves frees lever 4.\n");
}

// With 5 normal: 2 and 3 either way, and 1 with both. With 5 reversed: 3 either way, and 4, 6 or neither.
TEST(FrameCheck, TheTeachingFrameIsSound) {
    const auto checked = run_railward({"frame", "check", test::source_file("examples/frame/locking.csv")});
    EXPECT_EQ(checked.status, 0);
    EXPECT_EQ(checked.output, "6 levers, 11 reachable states, 0 violations\n");
}

TEST(FrameCheck, SaysWhenAFrameIsTooLargeToFinish) {
    std::string table{plain_header};
    for (int lever = 1; lever <= 200; ++lever) {
        table += fmt::format("{},points,,\n", lever);
    }
    const test::ScratchFolder folder;
    const auto checked =
        run_railward({"frame", "check", folder.write("large.csv", table), "--most-states", "5000", "--json"});
    EXPECT_EQ(checked.status, 2);
    EXPECT_THAT(checked.errors, HasSubstr("too large to finish within 5000 states"));
    EXPECT_FALSE(Field::parse(checked.output, "output")["complete"].flag());
    EXPECT_TRUE(
        survey(parse_locking(std::string{plain_header} + "1,points,,\n2,points,,\n", "x"), 4).is_complete);
}

TEST(PointMotor, GetsFiftyMillisecondsAndThenTwoSecondsOfRest) {
    PointMotor motor;
    std::vector<std::string> fed;
    std::optional<Position> before;
    for (std::int64_t ms = 0; ms < 9000; ms += 5) {
        // Thrown and put back during the rest, which must cost no pulse.
        const bool is_pulled = (ms >= 20 && ms < 3000) || (ms >= 3500 && ms < 6000);
        const auto winding = motor.step({ms * 1000}, is_pulled ? Position::reversed : Position::normal);
        if (std::exchange(before, winding) != winding) {
            fed.push_back(fmt::format("{} {}", ms, winding ? name_of(*winding) : "off"));
        }
    }
    EXPECT_THAT(fed,
                ElementsAre("0 normal", "50 off", "2050 reversed", "2100 off", "6000 normal", "6050 off"));
}

TEST(TeachingFrame, ARouteIsClearOnlyOnceItsPointsHaveFollowed) {
    TeachingFrame frame{six_lever_frame()};
    for (const int lever : {3, 5, 6}) {
        EXPECT_TRUE(frame.move({static_cast<Lever>(lever), Position::reversed}).empty());
    }
    EXPECT_EQ(frame.clear_route(), nullptr);
    PointMotor& motor = frame.motors().at(0);
    motor.step({0}, Position::reversed);
    motor.step({50'000}, Position::reversed);
    ASSERT_NE(frame.clear_route(), nullptr);
    EXPECT_EQ(frame.clear_route()->name, "Shunt into the siding");
    motor.lose_track({60'000});
    EXPECT_EQ(frame.clear_route(), nullptr);
}

TEST(TeachingFrame, PulsesGoOutOverModbus) {
    std::mutex mutex;
    std::vector<std::string> seen{"--"};
    simulator::IoModule module;
    module.before_each_reply([&] {
        const std::string coils{module.coil(8) ? 'N' : '-', module.coil(9) ? 'R' : '-'};
        const std::scoped_lock lock{mutex};
        if (seen.back() != coils) {
            seen.push_back(coils);
        }
    });
    const auto changes = [&](std::size_t count) {
        return test::eventually([&] {
            const std::scoped_lock lock{mutex};
            return seen.size() > count;
        });
    };
    const test::ScratchFolder folder;
    folder.write("locking.csv", std::string{plain_header} + "1,points,,\n");
    const auto plan = folder.write(
        "plan.json", fmt::format(R"({{"name": "Model", "locking": "locking.csv", "routes": [], "io": {},
                                    "motors": [{{"lever": 1, "first_coil": 8}}]}})",
                                 to_json(module.settings()).compact()));
    process::Child teacher{test::program("railward"), {"frame", "teach", plan}};
    const std::string url = teacher.announced("frame page", 30_s).value();
    ASSERT_TRUE(changes(2));

    test::PageClient page{static_cast<std::uint16_t>(std::stoi(url.substr(url.rfind(':') + 1)))};
    page.open_socket();
    page.send(R"({"version": 1, "lever": 1, "position": "reversed"})");
    ASSERT_TRUE(changes(4));
    EXPECT_EQ(teacher.stop(30_s), 0);
    EXPECT_THAT(seen, ElementsAre("--", "N-", "--", "-R", "--"));
}

}  // namespace
}  // namespace railward::frame
