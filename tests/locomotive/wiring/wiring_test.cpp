#include "locomotive/wiring/wiring.hpp"

#include <gmock/gmock.h>

#include "locomotive/wiring/reader.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/modbus/io_module.hpp"

namespace railward::wiring {
namespace {

using supervision::Reverser;
using testing::ElementsAre;

TEST(Wiring, FollowsTheTableInTheManual) {
    const InputImage image{{true, false, true, true, false, true, false}, {0x1234, 0xABCD, 8000}};
    const Inputs inputs = decode(image);
    EXPECT_EQ(inputs.pulses, 0x1234ABCD);
    EXPECT_EQ(inputs.contacts.cab, sensors::Cab::b);
    EXPECT_EQ(inputs.contacts.reverser, Reverser::reverse);
    EXPECT_TRUE(inputs.contacts.acknowledge);
    EXPECT_FALSE(inputs.contacts.isolated);
    EXPECT_FALSE(inputs.contacts.epv_held);
    EXPECT_EQ(inputs.contacts.brake_demand, 0.25);
    EXPECT_EQ(encode(inputs).contacts, image.contacts);
    EXPECT_EQ(encode(inputs).words, image.words);

    const ContactBits others{false, true, false, false, true, false, true};
    EXPECT_EQ(encode(decode(InputImage{others})).contacts, others);

    EXPECT_EQ(encode(supervision::Coils{.hold_epv = true}), (CoilBits{true, false, false}));
    EXPECT_EQ(encode(supervision::Coils{.cut_traction = true}), (CoilBits{false, true, false}));
    EXPECT_EQ(decode(CoilBits{true, false, true}), (supervision::Coils{true, false, true}));
}

// Verifies SR-U6.
TEST(Wiring, ReadsBrokenAndShortedWiresRestrictively) {
    for (const bool level : {false, true}) {
        InputImage image;
        image.contacts.fill(level);
        image.words.fill(level ? 0xFFFF : 0);
        const supervision::CabContacts contacts = decode(image).contacts;
        EXPECT_FALSE(contacts.isolated);
        EXPECT_EQ(contacts.reverser, Reverser::neutral);
        EXPECT_EQ(contacts.brake_demand, std::nullopt);
    }
}

Map map_of(std::string_view text) {
    return read_map(json::Field::parse(text, "unit.json"));
}

TEST(Map, ByDefaultReadsEveryImageAsTheStandardWiringDoes) {
    for (unsigned closed = 0; closed < 128; ++closed) {
        InputImage image;
        for (std::size_t i = 0; i < image.contacts.size(); ++i) {
            image.contacts[i] = ((closed >> i) & 1U) != 0;
        }
        const auto read = CabDecoder{map_of("{}")}.decode(
            {}, std::vector<bool>(image.contacts.begin(), image.contacts.end()), true);
        EXPECT_EQ(encode(Inputs{.contacts = read}).contacts, encode(decode(image)).contacts);
    }
    EXPECT_THAT(coil_runs({}, {true, false, true}), ElementsAre(CoilRun{0, {true, false, true}}));
}

TEST(Map, IsReadAndWrittenAlike) {
    const char* const text =
        R"({"change_over_s":0.1,"contacts":{"cab_b":"none","forward":{"front":8,"inverted":true},"reverse":9,)"
        R"("acknowledge":3,"isolated":{"front":5,"back":4},"epv_held":{"front":0,"back":1}},)"
        R"("registers":{"table":"holding","pulses":{"high":11,"low":10},"brake_demand":"none"},)"
        R"("coils":{"hold_epv":16,"cut_traction":{"address":0,"inverted":true},"service_brake":"none"}})";
    EXPECT_EQ(to_json(map_of(text)).compact(), text);
    EXPECT_TRUE(map_of(to_json(Map{}).compact()) == Map{});
}

// Verifies SR-H5.
TEST(Map, RefusesWhatIsUnsafe) {
    EXPECT_REFUSED(map_of(R"({"coils": {"hold_epv": {"address": 0, "inverted": true}}})"),
                   "hold_epv is inverted");
    EXPECT_REFUSED(map_of(R"({"coils": {"hold_epv": "none"}})"), "coils.hold_epv");
    EXPECT_REFUSED(map_of(R"({"coils": {"hold_epv": 2}})"), "both hold_epv and service_brake on coil 2");
    EXPECT_REFUSED(map_of(R"({"coils": {"cut_traction": "off"}})"), "or \"none\" if it is not wired");
    EXPECT_REFUSED(map_of(R"({"contacts": {"epv_held": 5}})"), "both isolated and epv_held on input 5");
    EXPECT_REFUSED(map_of(R"({"contacts": {"epv_held": "none"}})"), "contacts.epv_held");
    EXPECT_REFUSED(map_of(R"({"contacts": {"isolated": 4}})"), "give a front and a back");
    EXPECT_REFUSED(map_of(R"({"contacts": {"epv_held": 2000}})"), "spans 2001 inputs");
    EXPECT_REFUSED(map_of(R"({"registers": {"pulses": {"high": 4, "low": 6}}})"),
                   "two neighbouring registers");
    EXPECT_REFUSED(map_of(R"({"registers": {"brake_demand": 1}})"),
                   "both pulses and brake_demand on register 1");
}

// Verifies SR-H6.
TEST(Map, WritesTheEpvFirstAndNoCoilThatItDoesNotName) {
    const Map map = map_of(
        R"({"coils": {"hold_epv": 9, "service_brake": 8, "cut_traction": {"address": 3, "inverted": true}}})");
    EXPECT_THAT(coil_runs(map, {.hold_epv = true}),
                ElementsAre(CoilRun{8, {false, true}}, CoilRun{3, {true}}));
    EXPECT_THAT(coil_runs(map, {false, true, true}),
                ElementsAre(CoilRun{8, {true, false}}, CoilRun{3, {false}}));
}

TEST(Reader, FindsEachValueWhereTheMapSays) {
    simulator::IoModule module;
    module.set_inputs(100, {false, false, true, false, true, true});
    module.set_input_registers(40, {0xABCD, 0x1234});
    module.set_input_registers(900, {8000});
    io::ModbusSettings settings = module.settings();
    settings.timeout = 10_s;
    io::ModbusClient client{settings};
    Map map =
        map_of(R"({"contacts": {"cab_b": "none", "forward": 100, "reverse": {"front": 101, "inverted": true},
                                      "acknowledge": 102, "isolated": {"front": 103, "back": 104}, "epv_held": 105},
                         "registers": {"pulses": {"high": 41, "low": 40}, "brake_demand": 900}})");
    const Reader::Reading reading = Reader{client, map, 10_s}.read(true).value();
    EXPECT_EQ(reading.wheel.value().pulses, 0x1234ABCD);
    EXPECT_EQ(reading.contacts.brake_demand, 0.25);
    EXPECT_EQ(reading.contacts.reverser, Reverser::reverse);
    EXPECT_TRUE(reading.contacts.acknowledge && reading.contacts.epv_held && !reading.contacts.isolated);

    map.pulses.reset();
    map.brake_demand.reset();
    map.registers = RegisterTable::holding;
    EXPECT_FALSE(Reader(client, map, 10_s).read(true).value().wheel) << "the module has no such table";
    map.brake_demand = 0;
    EXPECT_FALSE(Reader(client, map, 10_s).read(true));
}

/// Each contact has its back contact 10 inputs on. Cab B is active, at forward, with the EPV held.
class Pairs : public testing::Test {
protected:
    Pairs() {
        for (const int closed : {0, 1, 12, 13, 14, 6}) {
            inputs[closed] = true;
        }
        after(0_s);
    }

    supervision::CabContacts after(Seconds time, bool epv_energised = true) {
        decoder.decode(now, inputs, epv_energised);
        now = now + time;
        return decoder.decode(now, inputs, epv_energised);
    }

    CabDecoder decoder{{.cab_b = io::Contact{0, 10},
                        .forward = {1, 11},
                        .reverse = {2, 12},
                        .acknowledge = {3, 13},
                        .isolated = {4, 14},
                        .epv_held = {6, 16}}};
    std::vector<bool> inputs = std::vector<bool>(20);
    Instant now;
};

// Verifies SR-H4.
TEST_F(Pairs, ADirectionInDoubtIsNeutralOnceAChangeOverCannotExplainIt) {
    for (const int faulty : {0, 10, 1, 11, 2, 12}) {
        inputs[faulty].flip();
        EXPECT_EQ(after(0.3_s).reverser, Reverser::forward);
        EXPECT_EQ(after(0.1_s).reverser, Reverser::neutral);
        EXPECT_EQ(after(0_s).cab, sensors::Cab::b);
        inputs[faulty].flip();
        EXPECT_EQ(after(0_s).reverser, Reverser::forward);
    }
}

// Verifies SR-H4.
TEST_F(Pairs, OneFaultyWireNeitherAcknowledgesNorIsolates) {
    inputs[3] = inputs[4] = true;
    for (const Seconds time : {0_s, 1_s}) {
        EXPECT_FALSE(after(time).acknowledge || after(0_s).isolated);
    }
    EXPECT_THAT(decoder.disagreeing(), ElementsAre("acknowledge", "isolated"));
    inputs[14] = false;
    EXPECT_TRUE(after(0_s).isolated);
    inputs[4] = false;
    EXPECT_FALSE(after(0.4_s).isolated);
}

// Verifies SR-H4 and SR-U10.
TEST_F(Pairs, ABrokenBackContactDoesNotHideThatTheEpvRelayHasDropped) {
    ASSERT_TRUE(after(0_s).epv_held);
    inputs[6] = false;
    EXPECT_FALSE(after(0_s).epv_held);
}

// Verifies SR-H4.
TEST_F(Pairs, AnEpvRelayInDoubtIsNeitherHeldNorDropped) {
    inputs[16] = true;
    EXPECT_TRUE(after(0.3_s).epv_held);
    EXPECT_FALSE(after(0.1_s, true).epv_held);
    EXPECT_TRUE(after(0.1_s, false).epv_held);
}

}  // namespace
}  // namespace railward::wiring
