#include <gmock/gmock.h>
#include <unistd.h>

#include "common/base/clock.hpp"
#include "common/line_file/line_file.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rig/rig.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/simulator/signatures/skipped.hpp"
#include "trackside/field/field_inputs.hpp"
#include "trackside/program/watches.hpp"
#include "trackside/unit/trackside_unit.hpp"

namespace railward::trackside {
namespace {

namespace rig = test::rig;
using test::eventually;
using testing::Each;

FieldMap map_of(std::string_view text, const io::ModbusSettings& io = {}) {
    return read_field_map(json::Field::parse(text, "box.json"), io);
}

/// Signals N and B and point 1 of the rig's station. N's green and the point's left have back contacts, and
/// B's green is read inverted.
class BackContacts : public testing::Test {
protected:
    enum : std::uint8_t { n_red, n_green, b_red, b_green, left, right, n_green_back, left_back };

    BackContacts() { run_for(2_s); }

    /// Returns each state that signal N was reported in.
    std::vector<Aspect> run_for(Seconds time) {
        std::vector<Aspect> aspects;
        for (const Instant end = now + time; now < end;) {
            now = now + 0.01_s;
            Contacts contacts = inputs;
            Findings findings;
            restrict_unknown(line, settings, check.step(now, contacts), findings);
            unit.step(now, contacts, findings);
            aspects.push_back(aspect(rig::signal_n));
        }
        return aspects;
    }

    Aspect aspect(SignalIndex signal) const { return unit.state().signals[slot(signal)].aspect; }

    Line line{rig::station()};
    UnitSettings settings = read_unit_settings(json::Field::parse(R"({"id": "box",
        "signals": [{"id": "N", "table": "two", "lamps": {"red": 0, "green": 1}},
                    {"id": "B", "table": "two", "lamps": {"red": 2, "green": 3}}],
        "points": [{"id": "1", "left": 4, "right": 5}],
        "tables": {"two": {"lamps": ["red", "green"], "aspects": [{"aspect": "stop", "steady": ["red"]},
                                                                  {"aspect": "clear", "steady": ["green"]}]}}})",
                                                                  "box.json"));
    ContactCheck check{map_of(
        R"({"contacts": [{"front": 1, "back": 6}, {"front": 4, "back": 7}, {"front": 3, "inverted": true}]})")};
    simulator::SkippedSignatures signatures;
    TracksideUnit unit{line,       {}, settings,
                       signatures, {}, {{rig::signal_n1, rig::signal_n2, rig::signal_r}, {rig::point_2}}};
    Contacts inputs{false, true, false, false, true, false, false, false};
    Instant now;
};

// Verifies SR-H4.
TEST_F(BackContacts, AFrontContactThatStaysClosedStopsItsOwnSignalAndNoOther) {
    ASSERT_EQ(aspect(rig::signal_n), Aspect::clear);
    inputs[n_green_back] = true;
    EXPECT_THAT(run_for(0.11_s), Each(Aspect::clear));
    EXPECT_THAT(run_for(5_s), Each(Aspect::stop));
    EXPECT_EQ(aspect(rig::signal_b), Aspect::clear);
    EXPECT_EQ(unit.state().points[0], PointPosition::left);

    inputs[n_green_back] = false;
    EXPECT_THAT(run_for(3_s), Each(Aspect::stop));
    EXPECT_THAT(run_for(1_s), Each(Aspect::clear));
}

// Verifies SR-H4.
TEST_F(BackContacts, AChangeOverDelaysNoStopAndRaisesNoDoubt) {
    inputs[n_green] = false;
    EXPECT_EQ(run_for(0.03_s).back(), Aspect::dark);
    run_for(0.06_s);
    inputs[n_green_back] = true;
    run_for(0.5_s);
    inputs[n_green_back] = false;
    run_for(0.09_s);
    inputs[n_green] = true;
    EXPECT_EQ(run_for(1.3_s).back(), Aspect::clear);
}

// Verifies SR-H4.
TEST_F(BackContacts, AShortedFrontContactNeverGivesAnEndPosition) {
    inputs[left] = false;
    inputs[left_back] = true;
    run_for(1_s);
    inputs[left] = true;
    for (int scan = 0; scan < 100; ++scan) {
        run_for(0.01_s);
        ASSERT_EQ(unit.state().points[0], PointPosition::no_end_position);
    }
}

// Verifies SR-H4.
TEST(WatchedContacts, AWatchStatesNothingWhileOneOfItsOwnInputsIsInDoubt) {
    const test::ScratchFolder folder;
    const Line line = read_line_file(test::source_file("examples/trial/line.json"));
    Watches watches{{.watches = {{WatchKind::frame, test::source_file("examples/frame/watch.json")}},
                     .records_folder = folder / "records"},
                    line,
                    line.find_unit("entry").value()};
    const Contacts levers{false, false, false, false, true, false, false};
    EXPECT_FALSE(watches.scan({{}, 0, levers}, {99}).signals.empty());
    EXPECT_TRUE(watches.scan({{}, 0, levers}, {4}).signals.empty());
}

TEST(FieldMap, IsReadAndWrittenAlike) {
    const char* const text = R"({"change_over_s":0.05,"contacts":[{"front":1,"back":17,"inverted":true}],)"
                             R"("slaves":[{"unit_id":2,"first_input":16}],"one_connection":false})";
    EXPECT_EQ(to_json(map_of(text)).compact(), text);
    EXPECT_TRUE(map_of("{}") == FieldMap{});
}

// Verifies SR-H5.
TEST(FieldMap, RefusesWhatIsUnsafeOrCannotBeMeant) {
    EXPECT_REFUSED(map_of(R"({"contacts": [{"front": 1, "back": 1}]})"), "back is the input of the front");
    EXPECT_REFUSED(map_of(R"({"contacts": [{"front": 1, "back": 9}, {"front": 2, "back": 9}]})"),
                   "shares an input");
    EXPECT_REFUSED(map_of(R"({"change_over_s": 0.3})"), "change_over_s");
    EXPECT_REFUSED(map_of(R"({"slaves": [{"unit_id": 1, "first_input": 16}]})"), "give each module its own");
    EXPECT_REFUSED(
        map_of(R"({"slaves": [{"unit_id": 2, "first_input": 16}, {"unit_id": 3, "first_input": 16}]})"),
        "rising order");
    EXPECT_REFUSED(map_of(R"({"slaves": [{"unit_id": 0, "first_input": 16}]})", {.serial = io::SerialLine{}}),
                   "use 1 to 247");
    const FieldMap paired{.contacts = {{1, 2}}};
    EXPECT_REFUSED(check_fits(paired, {0, 3}), "front contact 1, which no signal");
    EXPECT_REFUSED(check_fits(paired, {1, 2}), "back contact 2, which a signal");
    EXPECT_REFUSED((FieldInputs{{}, {}, {0}, {}}), "io is missing");
}

/// Plays a module whose input 0 is closed, and which never answers for its registers.
void answer_inputs_alone(const test::MutePort& port, const std::stop_token& stop) {
    std::vector<Descriptor> callers;
    callers.push_back(port.accept());
    callers.push_back(port.accept());
    while (!stop.stop_requested()) {
        for (const Descriptor& caller : callers) {
            std::string request(12, '\0');
            if (caller.wait_readable(0.001_s) &&
                read(caller.number(), request.data(), request.size()) == 12 && request[7] == 2) {
                test::write_text(caller, request.substr(0, 5) + "\x04\x01\x02\x01\x01");
            }
        }
    }
}

// Verifies SR-H8.
TEST(FieldInputs, ContactsAreReadWhileARegisterReadHangs) {
    const test::MutePort port;
    std::optional<FieldInputs> field;
    const std::jthread module{[&](const std::stop_token& stop) { answer_inputs_alone(port, stop); }};
    field.emplace(io::ModbusSettings{"127.0.0.1", port.port(), 1, 30_s}, FieldMap{.one_connection = false},
                  std::vector<Input>{0}, InputRange{0, 2});
    for (int scan = 0; scan < 20; ++scan) {
        const FieldInputs::Sample sample = field->read(steady_now());
        ASSERT_EQ(sample.contacts, Contacts{true});
        ASSERT_TRUE(sample.registers.empty());
        field->catch_up(false);
    }
}

// Verifies SR-H8.
TEST(FieldInputs, OnOneConnectionRegistersWaitForTheTelegramAndOldOnesAreUnknown) {
    simulator::IoModule module;
    module.set_input_registers(1, {7});
    io::ModbusSettings io = module.settings();
    io.timeout = 10_s;
    FieldInputs field{io, {}, {0}, {1, 2}};
    const auto count = [&] { return field.read(steady_now()).registers.at(1); };
    EXPECT_TRUE(field.read(steady_now()).registers.empty());
    const Instant asked = steady_now();
    field.catch_up(false);
    module.set_input_registers(1, {8});
    EXPECT_EQ(count(), 7);
    EXPECT_TRUE(eventually([&] {
        field.catch_up(true);
        return count() == 8;
    }));
    EXPECT_GT(steady_now() - asked, 0.06_s);
    EXPECT_TRUE(field.read(steady_now() + 11_s).registers.empty());
}

}  // namespace
}  // namespace railward::trackside
