#include <gmock/gmock.h>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/io/modbus_client.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/modbus/io_module.hpp"

namespace railward::io {
namespace {

using simulator::IoModule;
using test::eventually;
using testing::HasSubstr;
using Bits = std::vector<bool>;

ModbusClient patient_client(const IoModule& module) {
    ModbusSettings settings = module.settings();
    settings.timeout = 10_s;
    return ModbusClient{settings};
}

TEST(Modbus, CarriesInputsRegistersAndCoilsForSeveralClients) {
    IoModule module;
    module.set_inputs(7, {true, false, true});
    module.set_input_registers(65'534, {1, 65'535});
    ModbusClient reader = patient_client(module);
    ModbusClient writer = patient_client(module);
    EXPECT_EQ(reader.read_inputs(6, 4), (Bits{false, true, false, true}));
    EXPECT_EQ(reader.read_input_registers(65'534, 2), (std::vector<std::uint16_t>{1, 65'535}));
    EXPECT_FALSE(module.has_been_written());
    EXPECT_TRUE(eventually([&] {
        return writer.write_coils(3, {true, false}) && reader.read_coils(2, 3) == Bits{false, true, false};
    }));
    EXPECT_TRUE(module.has_been_written());
    EXPECT_EQ(reader.fault(), "");
}

TEST(Modbus, SplitsAReadThatIsTooLongForOneRequest) {
    IoModule module;
    Bits inputs(4500);
    inputs[1999] = inputs[2000] = inputs[4499] = true;
    module.set_inputs(100, inputs);
    EXPECT_EQ(patient_client(module).read_inputs(100, inputs.size()), inputs);
}

TEST(Modbus, KnowsNothingOfAddressesThatTheModuleLacks) {
    const IoModule module;
    ModbusClient client = patient_client(module);
    EXPECT_FALSE(client.read_inputs(65'535, 2));
    EXPECT_THAT(client.fault(), HasSubstr("Illegal data address"));
}

// Verifies SR-T5.
TEST(Modbus, NeverTakesALateReplyForANewOne) {
    IoModule module;
    ModbusClient client{module.settings()};
    module.set_input_registers(0, {111, 222});
    ASSERT_TRUE(eventually([&] { return client.read_input_registers(0, 1).has_value(); }));
    module.delay_replies(0.6_s);
    EXPECT_FALSE(client.read_input_registers(0, 1));
    EXPECT_THAT(client.fault(), HasSubstr("timed out"));

    module.delay_replies(0_s);
    std::optional<std::vector<std::uint16_t>> registers;
    ASSERT_TRUE(eventually([&] { return (registers = client.read_input_registers(1, 1)).has_value(); }));
    EXPECT_EQ(registers->at(0), 222);
}

// Verifies SR-T5.
TEST(Modbus, KnowsNothingWhileTheModuleIsOffAndThenRecovers) {
    std::optional<IoModule> module{std::in_place};
    const std::uint16_t port = module->settings().port;
    ModbusClient client = patient_client(*module);
    EXPECT_TRUE(client.read_inputs(0, 1));
    module.reset();
    EXPECT_FALSE(client.read_inputs(0, 1));
    EXPECT_FALSE(client.write_coils(0, {true}));
    module.emplace(port).set_inputs(0, {true});
    EXPECT_TRUE(eventually([&] { return client.read_inputs(0, 1) == Bits{true}; }));
}

TEST(SimulatedWatchdog, DropsTheCoilsHalfASecondAfterTheLastWriteWhateverIsRead) {
    const IoModule module;
    ModbusClient client = patient_client(module);
    const Instant before = steady_now();
    ASSERT_TRUE(client.write_coils(0, {true, true}));
    const Instant after = steady_now();
    Instant last_held = after;
    ASSERT_TRUE(eventually([&] {
        const Instant looked = steady_now();
        const bool is_held = client.read_coils(0, 1) == Bits{true};
        last_held = is_held ? looked : last_held;
        return !is_held;
    }));
    EXPECT_GE((steady_now() - before).si(), 0.5);
    EXPECT_LE((last_held - after).si(), 0.5);
    EXPECT_FALSE(module.coil(1));
}

TEST(ModbusSettings, AreReadAndWrittenAlike) {
    const auto parse = [](std::string_view text) {
        return read_modbus_settings(json::Field::parse(text, "io"));
    };
    const ModbusSettings settings{"io.example", 1502, 255, 0.5_s};
    EXPECT_TRUE(parse(to_json(settings).compact()) == settings);
    EXPECT_EQ(parse(R"({"host": "io.example"})").port, 502);
    EXPECT_THROW(parse(R"({"host": ""})"), InputError);
    EXPECT_THROW(parse(R"({"host": "io.example", "unit_id": 250})"), InputError);
}

TEST(ModbusSettings, NameASerialLineInPlaceOfAHost) {
    const auto parse = [](std::string_view text) {
        return read_modbus_settings(json::Field::parse(text, "io"));
    };
    EXPECT_EQ(
        to_json(parse(R"({"device": "/dev/ttyS1"})")).compact(),
        R"({"device":"/dev/ttyS1","baud":19200,"parity":"even","stop_bits":1,"unit_id":1,"timeout_s":0.1})");
    const ModbusSettings settings{.unit_id = 7, .serial = SerialLine{"/dev/ttyS1", 9600, Parity::none, 2}};
    EXPECT_TRUE(parse(to_json(settings).compact()) == settings);
    EXPECT_REFUSED(parse(R"({"host": "io.example", "baud": 9600})"), "mixes Modbus TCP and RTU");
    EXPECT_REFUSED(parse(R"({"device": "/dev/ttyS1", "baud": 14400})"), "baud is no standard rate");
    EXPECT_REFUSED(parse(R"({"device": "/dev/ttyS1", "unit_id": 0})"), "use 1 to 247");
}

}  // namespace
}  // namespace railward::io
