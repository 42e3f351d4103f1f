#include <gmock/gmock.h>

#include <mutex>

#include "common/base/clock.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/shell.hpp"
#include "tools/simulator/crossing/relay_crossing.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/program/settings_file.hpp"

// The real trackside unit and gateway, beside the simulated crossing.
namespace railward {
namespace {

using simulator::RelayCrossing;
using testing::HasSubstr;

LineData line_with_crossing() {
    LineData line = test::loop_station::data();
    line.units.push_back({"hut"});
    line.crossings.push_back({"road", {test::loop_station::east, 500_m}});
    line.watched_crossings.push_back(
        {"LC1",
         UnitIndex{static_cast<std::underlying_type_t<UnitIndex>>(line.units.size() - 1)},
         {{"road", 400_m, 400_m}}});
    return line;
}

/// The example's wiring, with approach B counted by one head.
std::string counted_wiring() {
    std::string text{RelayCrossing::wiring_text()};
    const std::string_view circuit = R"("B": { "clear": 2 } })";
    return text.replace(text.find(circuit), circuit.size(),
                        R"("B": {"heads_a": [], "heads_b": ["H"], "reset": 30}},
        "heads": {"H": {"towards_a": 100, "towards_b": 101}})");
}

class WatchedCrossingUnit : public testing::Test {
protected:
    WatchedCrossingUnit() {
        module.before_each_reply([this] {
            const std::scoped_lock lock{mutex};
            const Instant now = steady_now();
            crossing.step(now - std::exchange(stepped_at, now));
            module.set_inputs(0, crossing.contacts());
        });
        stage.open_depot();
    }
    void TearDown() override { module.before_each_reply({}); }

    process::Child& start(const std::string& wiring) {
        trackside::ProgramSettings settings{stage.line_file(),
                                            stage.signing_key("hut"),
                                            module.settings(),
                                            stage.admit("hut"),
                                            {.id = "hut"}};
        settings.watches = {{trackside::WatchKind::crossing, folder.write("lc1.json", wiring)}};
        write_settings_file(stage.settings_file("hut"), settings);
        return stage.start("hut", "railward-trackside", {stage.settings_file("hut")});
    }

    void change(const std::function<void()>& action) {
        const std::scoped_lock lock{mutex};
        action();
    }
    std::string log() const { return read_file(folder / "hut.log", mebibyte); }
    bool logs(std::string_view text) const {
        return test::eventually([&] { return log().find(text) != std::string::npos; });
    }
    bool archives(const std::string& query) const {
        return test::eventually([&] { return !test::OutsideSql{stage.archive_file()}(query).empty(); });
    }

    test::ScratchFolder folder;
    std::mutex mutex;
    RelayCrossing crossing;
    Instant stepped_at = steady_now();
    simulator::IoModule module;
    demo::Stage stage{line_with_crossing(), {test::program(""), folder / ""}};
};

// Verifies SR-X12 and SR-X13.
TEST_F(WatchedCrossingUnit, ArchivesFaultsAndPassagesAndWritesNoOutput) {
    process::Child& unit = start(counted_wiring());
    ASSERT_TRUE(logs("crossing LC1: open")) << log();

    change([&] { crossing.surroundings.train_on_road = true; });
    EXPECT_TRUE(logs("crossing LC1: closing"));
    change([&] { crossing.surroundings.train_on_road = false; });
    EXPECT_TRUE(archives("SELECT 1 FROM crossing_passages WHERE crossing = 'LC1' AND warning_ms < 1000"));

    change([&] { crossing.inject("broken_boom"); });
    EXPECT_TRUE(logs("crossing LC1: failed"));
    EXPECT_TRUE(archives("SELECT 1 FROM alarms WHERE fault = 'barrier' AND severity = 'critical'"));

    module.set_input_registers(100, {0, 1});
    EXPECT_TRUE(archives("SELECT 1 FROM alarms WHERE fault = 'miscount' AND subject = 'LC1, B'"));
    module.set_inputs(30, {true});
    EXPECT_TRUE(archives("SELECT 1 FROM alarms WHERE fault = 'counter_reset'"));

    EXPECT_EQ(unit.stop(), 0);
    EXPECT_FALSE(module.has_been_written());
}

// Verifies SR-X13.
TEST_F(WatchedCrossingUnit, RefusesASettingForInjection) {
    EXPECT_EQ(start(R"({"inject": ["broken_boom"],)" + counted_wiring().substr(1)).wait(30_s), 2);
    EXPECT_THAT(log(), HasSubstr("inject"));
}

TEST_F(WatchedCrossingUnit, RefusesALineThatExpectsItToCloseSooner) {
    EXPECT_EQ(start(R"({"pre_alarm_s": 15,)" + counted_wiring().substr(1)).wait(30_s), 2);
    EXPECT_THAT(log(), HasSubstr("may take 25 s to close, but the line tells trains to expect 20 s"));
}

// Verifies SR-X13.
TEST(FieldProgram, HoldsNoCodeThatCanInjectAFault) {
    const std::string field = read_file(test::program("railward-trackside"), 256 * mebibyte);
    const std::string tool = read_file(test::program("railward"), 256 * mebibyte);
    // The namespaces as symbols spell them, and one of the breakdowns.
    for (const char* mark : {"8railward9simulator", "8railward7trainer", "broken_boom"}) {
        EXPECT_NE(tool.find(mark), std::string::npos) << mark;
        EXPECT_EQ(field.find(mark), std::string::npos) << mark;
    }
    EXPECT_NE(field.find("8railward8crossing7Monitor"), std::string::npos);
}

TEST(CrossingRun, PrintsALineOfJsonForEachChange) {
    const auto run =
        test::run_railward({"crossing", "run", test::source_file("examples/crossing/second-train.csv"),
                            "--until-s", "15.5", "--json"});
    EXPECT_EQ(run.status, 0);
    EXPECT_EQ(run.output, R"({"t_s":0.0,"output":"lights","value":"white"}
{"t_s":0.0,"output":"bells","value":"off"}
{"t_s":0.0,"output":"barriers","value":"up"}
{"t_s":0.0,"output":"barrier_lamps","value":"off"}
{"t_s":0.0,"output":"fault","value":"none"}
{"t_s":5.0,"output":"lights","value":"red"}
{"t_s":5.0,"output":"bells","value":"on"}
{"t_s":15.01,"output":"barriers","value":"lowering"}
)");
}

}  // namespace
}  // namespace railward
