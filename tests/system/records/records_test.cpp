#include <gmock/gmock.h>

#include <csignal>

#include "common/line_file/line_file.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/program/settings_file.hpp"

// A real trackside unit that watches a lever frame, and a real gateway.
namespace railward {
namespace {

using test::eventually;
using testing::ElementsAre;

TEST(Records, AnAlarmOutlivesAStalledGatewayAndAKilledUnitAndIsArchivedOnce) {
    const test::ScratchFolder folder;
    simulator::IoModule module;
    demo::Stage stage{read_line_file(test::source_file("examples/trial/line.json")).data(),
                      {test::program("railward").parent_path(), folder / ""}};
    stage.open_depot();
    write_settings_file(folder / "entry.json",
                        trackside::ProgramSettings{
                            stage.line_file(),
                            stage.signing_key("entry"),
                            module.settings(),
                            stage.admit("entry"),
                            {"entry"},
                            {{trackside::WatchKind::frame, test::source_file("examples/frame/watch.json")}}});
    const auto start = [&](const std::string& name) {
        stage.start(name, "railward-trackside", {folder / "entry.json"});
        stage.announced(name, "unit");
    };
    const test::OutsideSql archive{stage.archive_file()};

    module.set_inputs(0, {false, true, false, false, true, false, false});
    start("first");
    ASSERT_TRUE(eventually(
        [&] { return !archive("SELECT 1 FROM signal_changes WHERE aspect = 'caution'").empty(); }));

    stage["gateway"].signal(SIGSTOP);
    module.set_inputs(4, {false});  // the points leave normal under the home signal
    {
        const test::OutsideSql outbox{folder / "entry.records/outbox.sqlite"};
        EXPECT_TRUE(eventually([&] { return outbox("SELECT * FROM records").size() == 2; }));
    }
    stage["first"].signal(SIGKILL);
    stage["first"].wait(30_s);
    stage["gateway"].signal(SIGCONT);

    module.set_inputs(0, {false, false, false, false, true, false, false});
    start("second");
    ASSERT_TRUE(eventually([&] { return archive("SELECT * FROM streams").size() == 2; }));
    EXPECT_THAT(archive("SELECT unit, subject, cleared_ms > raised_ms FROM alarms WHERE equipment = 'frame'"),
                ElementsAre("entry|West box lever 5|1"));
    EXPECT_EQ(stage["second"].stop(30_s), 0);
}

}  // namespace
}  // namespace railward
