#include "trackside/program/watches.hpp"

#include <gmock/gmock.h>

#include "common/line_file/line_file.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward::trackside {
namespace {

using testing::ElementsAre;
using testing::Pair;

/// The example frame, which works signal N, while its line is revised.
class RevisedLine : public testing::Test {
protected:
    Watches watches_of(const Line& line) const {
        return {{.watches = {{WatchKind::frame, test::source_file("examples/frame/watch.json")}},
                 .records_folder = folder / "records"},
                line,
                entry};
    }

    Line revised(const std::function<void(LineData&)>& change) const {
        LineData data = present.data();
        change(data);
        return Line{data};
    }

    Findings hold(Watches& watches, const Contacts& levers) {
        Findings last;
        for (int scan = 0; scan < 100; ++scan) {
            now = now + 0.01_s;
            last = watches.scan({now, 0, levers});
        }
        return last;
    }

    test::ScratchFolder folder;
    const Line present = read_line_file(test::source_file("examples/trial/line.json"));
    const UnitIndex entry = present.find_unit("entry").value();
    const Contacts home_off{false, true, false, false, true, false, false};
    const Contacts points_forced{false, true, false, false, false, true, false};
    Instant now;
};

// Verifies SR-Y11.
TEST_F(RevisedLine, ASignalThatIsHeldStaysHeldUnderItsNewNumber) {
    const Line next = revised([](LineData& data) { std::ranges::reverse(data.signals); });
    const SignalIndex renumbered = next.find_signal("N").value();
    ASSERT_NE(renumbered, present.find_signal("N"));

    Watches watches = watches_of(present);
    hold(watches, home_off);
    hold(watches, points_forced);
    hold(watches, home_off);
    EXPECT_THAT(watches.charge_in(next, entry).signals, ElementsAre(renumbered));
    watches.follow(next);
    EXPECT_THAT(hold(watches, home_off).signals, ElementsAre(Pair(renumbered, SignalState{})));

    Watches forgetful = watches_of(next);
    EXPECT_THAT(hold(forgetful, home_off).signals,
                ElementsAre(Pair(renumbered, SignalState{Aspect::caution})));
}

// Verifies SR-Y8.
TEST_F(RevisedLine, IsRefusedWithoutWhatTheUnitWatches) {
    const Watches watches = watches_of(present);
    const Line renamed = revised([](LineData& data) { data.signals.at(0).id = "X"; });
    EXPECT_REFUSED(watches.charge_in(renamed, entry), R"(does not give this unit "N")");
    const Line given_away = revised([](LineData& data) { data.points.at(0).unit = data.points.at(1).unit; });
    EXPECT_REFUSED(watches.charge_in(given_away, entry), R"(does not give this unit "1")");
}

}  // namespace
}  // namespace railward::trackside
