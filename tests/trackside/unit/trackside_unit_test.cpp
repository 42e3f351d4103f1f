#include "trackside/unit/trackside_unit.hpp"

#include <gmock/gmock.h>

#include "common/base/error.hpp"
#include "tests/support/loop_station.hpp"
#include "tools/simulator/relays/relay_room.hpp"
#include "tools/simulator/relays/standard_wiring.hpp"
#include "tools/simulator/signatures/skipped.hpp"
#include "trackside/aspects/lamp_failure.hpp"

namespace railward::trackside {
namespace {

using namespace test::loop_station;
using testing::HasSubstr;
using testing::ThrowsMessage;

const simulator::SkippedSignatures zeros;

/// The unit on simulated relays, judged by its telegrams alone.
class Box : public testing::Test {
protected:
    void step(const Contacts& contacts) {
        if (const std::optional<Bytes> bytes = unit.step(now, contacts)) {
            told.push_back(std::get<TracksideState>(telegram::decode_telegram(*bytes).value().body));
        }
    }

    void run(Seconds duration, Seconds scan = 0.01_s) {
        for (const Instant end = now + duration; now < end;) {
            step(relays.contacts(now));
            now = std::min(now + scan, unit.settles_at().value_or(now + scan));
        }
    }

    void set_route() {
        relays.show(now, signal_a, {Aspect::clear});
        relays.lay(now, p1, PointPosition::left);
        run(2_s);
        ASSERT_TRUE(told.back() == (TracksideState{{{Aspect::clear}}, {PointPosition::left}}));
    }

    const Line line{data()};
    UnitSettings settings = simulator::standard_wiring(line, box);
    simulator::RelayRoom relays{line, settings, simulator::Random{1}};
    TracksideUnit unit{line, {}, settings, zeros, {}};
    Instant now;
    std::vector<TracksideState> told;
};

// Verifies SR-T6.
TEST_F(Box, ReportsEveryAspectThroughBounceAndWithoutANeedlessStop) {
    simulator::Random random{2};
    set_route();
    told.clear();
    for (int change = 0; change < 600; ++change) {
        SignalState wanted{static_cast<Aspect>(slot(Aspect::call_on) + random.below(3))};
        if (random.chance(0.7)) {
            wanted.speed = from_kmh(5.0 * static_cast<double>(1 + random.below(32)));
        }
        relays.show(now, signal_a, wanted);
        run(3_s, change % 2 == 0 ? 0.005_s : 0.1_s);
        ASSERT_TRUE(told.back().signals.at(0) == wanted) << change;
        // Call-on lights the red lamp, which means Stop until the white one is seen to flash.
        if (wanted.aspect != Aspect::call_on) {
            ASSERT_TRUE(std::ranges::all_of(told, [](auto& state) {
                return state.signals[0].may_be_passed();
            })) << change;
        }
        told.clear();
    }
}

// Verifies SR-T1.
TEST_F(Box, SendsAStopWithin20msOfSeeingAContactMove) {
    for (int round = 0; round < 200; ++round) {
        set_route();
        const Contacts before = relays.contacts(now);
        relays.show(now, signal_a, {round % 2 == 0 ? Aspect::stop : Aspect::dark});
        Contacts seen = before;
        for (; (seen = relays.contacts(now)) == before; now = now + 0.001_s) {
            step(seen);
        }
        step(seen);
        run(0.0201_s, 0.001_s);
        ASSERT_FALSE(told.back().signals[0].may_be_passed()) << round;
        run(0.1_s);
    }
}

TEST_F(Box, ReportsEachPointPosition) {
    using enum PointPosition;
    for (const PointPosition position : {left, no_end_position, right, trailed, left}) {
        relays.lay(now, p1, position);
        run(0.3_s);
        EXPECT_EQ(told.back().points.at(0), position);
    }
}

// Verifies SR-T5.
TEST_F(Box, ReportsStopAtOnceWhenItsInputsAreUnknownAndThenProvesThemAnew) {
    const TracksideState unknown{{{Aspect::stop}}, {PointPosition::no_end_position}};
    set_route();
    step({});
    EXPECT_TRUE(told.back() == unknown);
    run(0.15_s);
    EXPECT_TRUE(told.back() == unknown);
    set_route();
    Contacts too_few = relays.contacts(now);
    too_few.pop_back();
    step(too_few);
    EXPECT_TRUE(told.back() == unknown);
}

TEST_F(Box, RepeatsItselfEachPeriodAndForANewGateway) {
    run(10_s);
    EXPECT_EQ(told.size(), 10);
    run(0.1_s);
    unit.reconnected();
    run(0.1_s);
    EXPECT_EQ(told.size(), 12);
}

// Verifies SR-T9.
TEST_F(Box, DoesNotFloodTheLinkWhenAContactChattersButStillRestrictsAtOnce) {
    relays.lay(now, p1, PointPosition::left);
    run(1_s);
    Contacts contacts = relays.contacts(now);
    const auto chatter = [&](int scans) {
        for (int scan = 0; scan < scans; ++scan, now = now + 0.01_s) {
            contacts[settings.signals[0].lamps[0]] = scan / 4 % 2 == 0;
            step(contacts);
        }
    };
    told.clear();
    chatter(1'050);
    EXPECT_THAT(told.size(), testing::AllOf(testing::Ge(10), testing::Le(21)));
    EXPECT_TRUE(
        std::ranges::any_of(told, [](auto& state) { return state.signals[0].aspect == Aspect::dark; }));
    contacts[settings.points[0].left] = false;
    chatter(3);
    EXPECT_EQ(told.back().points[0], PointPosition::no_end_position);
}

TEST_F(Box, HasATableThatNoOneFailedLampRelaxes) {
    EXPECT_THAT(unsafe_lamp_failures(*settings.signals[0].table), testing::IsEmpty());
}

TEST_F(Box, IsShownTheNextLowerSpeedThatItsSignalHas) {
    relays.show(now, signal_a, {Aspect::clear, 44_kmh});
    run(2_s);
    EXPECT_TRUE(told.back().signals[0] == (SignalState{Aspect::clear, 40_kmh}));
    relays.show(now, signal_a, {Aspect::clear, 3_kmh});
    run(2_s);
    EXPECT_TRUE(told.back().signals[0] == SignalState{});
}

// Verifies SR-T7.
TEST_F(Box, RefusesWiringThatIsNotWhatTheLineGivesIt) {
    const auto start = [&] { return TracksideUnit{line, {}, settings, zeros, {}}.state(); };
    settings.points.clear();
    EXPECT_THAT(start, ThrowsMessage<InputError>(HasSubstr("point \"p1\" is this unit's to report")));
    settings.signals[0].id = "B";
    EXPECT_THAT(start, ThrowsMessage<InputError>(HasSubstr("signal \"B\" is wired, but")));
    settings.id = "train-1";
    EXPECT_THAT(start, ThrowsMessage<InputError>(HasSubstr("no trackside unit \"train-1\"")));
}

// Verifies SR-T7.
TEST(Wiring, IsMatchedByIdAndNotByItsOrderInTheSettings) {
    LineData both = data();
    both.signals[slot(signal_b)].unit = box;
    const Line line{both};
    UnitSettings settings = simulator::standard_wiring(line, box);
    simulator::RelayRoom relays{line, settings, simulator::Random{1}};
    std::ranges::reverse(settings.signals);
    TracksideUnit unit{line, {}, settings, zeros, {}};
    relays.show({}, signal_b, {Aspect::clear});
    for (Instant now; now < Instant{} + 2_s; now = now + 0.1_s) {
        unit.step(now, relays.contacts(now));
    }
    EXPECT_TRUE(unit.state().signals == (std::vector<SignalState>{{Aspect::stop}, {Aspect::clear}}));
}

constexpr std::string_view sample = R"({
  "id": "box", "period_s": 2,
  "signals": [{"id": "A", "table": "entry", "lamps": {"green": 11, "red": 10}}],
  "points": [{"id": "p1", "left": 20, "right": 21}],
  "tables": {"entry": {"lamps": ["red", "green"], "longest_phase_s": 0.8, "aspects": [
    {"aspect": "stop", "steady": ["red"]},
    {"aspect": "clear", "speed_kmh": 60, "flashing": ["green"]}]}}
})";

UnitSettings parse(std::string_view text) {
    return read_unit_settings(json::Field::parse(text, "box.json"));
}

TEST(Settings, AreReadAndWrittenAlike) {
    const AspectTable table{
        "entry", {"red", "green"}, {{1, 0, {Aspect::stop}}, {0, 2, {Aspect::clear, 60_kmh}}}, 0.2_s, 0.8_s};
    for (const UnitSettings& settings : {parse(sample), parse(to_json(parse(sample)).pretty())}) {
        EXPECT_EQ(settings.id, "box");
        EXPECT_TRUE(settings.period == 2_s);
        EXPECT_TRUE(*settings.signals.at(0).table == table);
        EXPECT_EQ(settings.signals[0].lamps, (std::vector<Input>{10, 11}));
        EXPECT_EQ(inputs_of(settings.points.at(0)), (std::vector<Input>{20, 21}));
        EXPECT_EQ(wired_inputs(settings).first, 10);
        EXPECT_EQ(wired_inputs(settings).end, 22);
    }
}

// Verifies SR-T8.
TEST(Settings, WithAnAspectThatOneFailedLampRelaxesAreWarnedOf) {
    AspectTable table{"entry",
                      {"red", "yellow", "lower yellow", "white", "main route"},
                      {{1, 0, {Aspect::stop}},
                       {1, 8, {Aspect::call_on}},
                       {2, 0, {Aspect::caution}},
                       {2 | 4, 0, {Aspect::caution, 40_kmh}}}};
    EXPECT_THAT(unsafe_lamp_failures(table),
                testing::ElementsAre(HasSubstr("\"lower yellow\" fails, aspects[3] reads as aspects[2]")));
    table.rules[2].steady |= 16;
    EXPECT_THAT(unsafe_lamp_failures(table), testing::IsEmpty());
    table.rules.push_back({0, 8, {Aspect::clear}});
    EXPECT_THAT(unsafe_lamp_failures(table), testing::ElementsAre(HasSubstr("\"red\" fails")));
}

// Verifies SR-T7.
TEST(Settings, ThatCouldMisleadAreRefusedByField) {
    const std::vector<std::array<std::string, 3>> mistakes{
        {R"("left": 20)", R"("left": 11)", "points[0].left is input 11, which is wired already"},
        {R"("green": 11, )", "", "signals[0].lamps.green is missing"},
        {R"("green": 11)", R"("gren": 11)", "signals[0].lamps.gren is not among the lamps"},
        {R"("table": "entry")", R"("table": "exit")", "signals[0].table names no entry"},
        {R"("flashing": ["green"])", R"("steady": ["red"])", "aspects[1] has the same lamps"},
        {R"("flashing": ["green"])", R"("flashing": [])", "aspects[1] has no lamp lit"},
        {R"("flashing": ["green"])", R"("flashing": ["blue"])", "flashing[0] is \"blue\""},
        {R"("steady": ["red"])", R"("steady": ["red"], "flashing": ["red"])", "both steady and flashing"},
        {R"("aspect": "clear")", R"("aspect": "stop")", "speed_kmh is given for an aspect that may not"},
        {"speed_kmh", "speed_kph", "did you mean speed_kmh"},
        {R"(["red", "green"])", R"(["red", "red"])", "lamps[1] is one too many"},
        {"21}", R"(21}, {"id": "p1", "left": 1, "right": 2})", "points[1].id is wired twice"},
    };
    for (const auto& [right, wrong, message] : mistakes) {
        std::string text{sample};
        text.replace(text.find(right), right.size(), wrong);
        EXPECT_THAT([&] { parse(text); }, ThrowsMessage<InputError>(HasSubstr(message)));
    }
}

}  // namespace
}  // namespace railward::trackside
