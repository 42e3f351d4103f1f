#include <gmock/gmock.h>

#include "tests/support/circuit/bench.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/circuit_watch/memory.hpp"
#include "trackside/program/settings_file.hpp"

// `railward circuit synth` feeds a real trackside unit, which reports to a real gateway.
namespace railward {
namespace {

using test::eventually;
using testing::ElementsAre;

constexpr std::string_view wiring = R"({
  "id": "box",
  "signals": [{"id": "A", "table": "plain", "lamps": {"red": 12, "green": 13}}],
  "points": [{"id": "p1", "left": 14, "right": 15}],
  "tables": {"plain": {"lamps": ["red", "green"], "longest_phase_s": 0.2, "aspects": [
    {"aspect": "stop", "steady": ["red"]}, {"aspect": "clear", "steady": ["green"]}]}}
})";

/// As if the unit had run before, which spares the test half a minute.
void remember_a_reference(const std::filesystem::path& folder) {
    test::CircuitBench bench{{}};
    bench.run_until(40_s);
    create_directories(folder);
    circuit::Memory{folder, {"12T", {circuit::Hertz{2300}, 32000, 2000}}}.keep(
        bench.monitor.reference().value());
}

// Verifies SR-Q5 and SR-Q7.
TEST(TrackCircuit, ALostTrainAndThenLostSamplesPutAGreenSignalToStop) {
    const test::ScratchFolder folder;
    simulator::IoModule module;
    module.set_inputs(12, {false, true, true, false, true});  // green, and the track relay never drops
    demo::Stage stage{test::loop_station::data(), {test::program("railward").parent_path(), folder / ""}};
    stage.open_depot();
    copy_file(test::source_file("examples/track-circuit/circuit.json"), folder / "12T.json");
    write_settings_file(
        folder / "box.json",
        trackside::ProgramSettings{stage.line_file(),
                                   stage.signing_key("box"),
                                   module.settings(),
                                   stage.admit("box"),
                                   trackside::read_unit_settings(json::Field::parse(wiring, "wiring")),
                                   {{trackside::WatchKind::track_circuit, "12T.json"}}});
    remember_a_reference(folder / "box.records");
    stage.start("unit", "railward-trackside", {folder / "box.json"});
    stage.announced("unit", "unit");
    stage.start("converter", "railward",
                {"circuit", "synth", "-o", folder / "12T.pipe", "--real-time", "--seconds", "15", "--train",
                 "5:12:rust"});

    const test::OutsideSql archive{stage.archive_file()};
    ASSERT_TRUE(
        eventually([&] { return !archive("SELECT 1 FROM alarms WHERE fault = 'no_samples'").empty(); }));
    EXPECT_THAT(archive("SELECT aspect FROM signal_changes ORDER BY telegram"),
                ElementsAre("stop", "clear", "stop", "clear", "stop"));
    EXPECT_THAT(
        archive("SELECT fault, cleared_ms IS NULL, length(evidence) FROM alarms WHERE equipment = 'circuit'"),
        testing::UnorderedElementsAre("train_lost|0|320044", "poor_shunt|1|-", "no_samples|1|-"));
    EXPECT_THAT(archive("SELECT residual_mv BETWEEN 340 AND 390, lost_by_relay FROM circuit_passages"),
                ElementsAre("1|1"));
    EXPECT_EQ(stage["unit"].stop(30_s), 0);
}

}  // namespace
}  // namespace railward
