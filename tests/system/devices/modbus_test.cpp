#include <gmock/gmock.h>

#include <csignal>

#include "common/base/clock.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "locomotive/program/settings.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "trackside/field/field_inputs.hpp"

namespace railward::io {
namespace {

using test::eventually;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Optional;
using Arguments = std::vector<std::string>;
using Bits = std::vector<bool>;

/// The modules of module.py, on a port and at the far end of a pair of pseudo-terminals.
class Pymodbus : public testing::Test {
protected:
    void SetUp() override { plug_in(); }

    void plug_in() {
        const auto end = [this](const char* name) { return "pty,rawer,link=" + (folder / name).string(); };
        cable.emplace("socat", Arguments{end("unit"), end("module")});
        ASSERT_TRUE(eventually([&] { return exists(folder / "unit") && exists(folder / "module"); }));
        server.emplace("/usr/bin/python3",
                       Arguments{test::source_file("tests/system/devices/module.py"), folder / "module",
                                 std::to_string(port)},
                       folder / "pymodbus.log");
        ASSERT_TRUE(server->announced("serving", 30_s)) << read_file(folder / "pymodbus.log", mebibyte);
    }

    void unplug() {
        server.reset();
        cable.reset();
    }

    void tell(int signal, std::string_view label) {
        server->signal(signal);
        ASSERT_TRUE(server->announced(label, 30_s));
    }

    ModbusSettings over_tcp(std::uint8_t unit_id = 1) const { return {"127.0.0.1", port, unit_id, 0.5_s}; }
    /// A pseudo-terminal has no parity.
    ModbusSettings over_rtu() const {
        return {.timeout = 0.5_s, .serial = SerialLine{folder / "unit", 19'200, Parity::none}};
    }

    void close_contacts(std::uint8_t unit_id, std::uint16_t first, const Bits& closed) const {
        ASSERT_TRUE(eventually([&] { return ModbusClient{over_tcp(unit_id)}.write_coils(first, closed); }));
    }

    test::ScratchFolder folder;
    std::uint16_t port = test::MutePort{}.port();
    std::optional<process::Child> cable;
    std::optional<process::Child> server;
};

class EitherBus : public Pymodbus, public testing::WithParamInterface<std::string> {
protected:
    /// How often the module has been asked this.
    std::optional<int> count() {
        const auto registers = client.read_input_registers(100, 1);
        return registers ? std::optional<int>{registers->front()} : std::nullopt;
    }

    int next_count() {
        std::optional<int> read;
        EXPECT_TRUE(eventually([&] { return (read = count()).has_value(); })) << client.fault();
        return read.value_or(-1);
    }

    ModbusSettings settings = GetParam() == "rtu" ? over_rtu() : over_tcp();
    ModbusClient client{settings};
};

INSTANTIATE_TEST_SUITE_P(Pymodbus, EitherBus, testing::Values("tcp", "rtu"),
                         [](const auto& bus) { return bus.param; });

// Verifies SR-H7.
TEST_P(EitherBus, CarriesEveryTableOfEachSlave) {
    EXPECT_TRUE(client.write_coils(9, {true, false, true})) << client.fault();
    EXPECT_EQ(client.read_inputs(8, 4), (Bits{false, true, false, true}));
    EXPECT_THAT(client.read_holding_registers(5, 2), Optional(ElementsAre(1005, 1006)));
    client.turn_to(2);
    EXPECT_EQ(client.read_inputs(8, 4), Bits(4));
    EXPECT_THAT(client.read_holding_registers(5, 1), Optional(ElementsAre(2005)));
    EXPECT_FALSE(client.read_inputs(31, 2));
    EXPECT_THAT(client.fault(), HasSubstr("unit 2: Illegal data address"));
}

// Verifies SR-H7.
TEST_P(EitherBus, GivesNothingWhileUnpluggedAndRecovers) {
    next_count();
    unplug();
    for (const Instant began = steady_now(); steady_now() - began < 0.3_s;) {
        ASSERT_FALSE(count());
        std::this_thread::sleep_for(std::chrono::milliseconds{10});
    }
    plug_in();
    EXPECT_EQ(next_count(), 1);
}

// Verifies SR-H7.
TEST_P(EitherBus, NeverTakesALateReplyForTheNextOne) {
    const int before = next_count();
    tell(SIGUSR2, "late");
    EXPECT_FALSE(count());
    EXPECT_THAT(client.fault(), HasSubstr("timed out"));
    EXPECT_GT(next_count(), before + 1);
}

// Verifies SR-H7.
TEST_F(Pymodbus, OneSpoiltFrameOnASerialLineIsAskedForAgain) {
    ModbusClient client{over_rtu()};
    ASSERT_THAT(client.read_input_registers(100, 1), Optional(ElementsAre(1))) << client.fault();
    tell(SIGHUP, "flip");
    EXPECT_THAT(client.read_input_registers(100, 1), Optional(ElementsAre(3))) << client.fault();
}

// Verifies SR-H7.
TEST_P(EitherBus, GivesNothingForRubbishAndRecovers) {
    const int before = next_count();
    tell(SIGUSR1, "rubbish");
    for (const Instant began = steady_now(); steady_now() - began < 1.5_s;) {
        ASSERT_FALSE(count());
        std::this_thread::sleep_for(std::chrono::milliseconds{10});
    }
    tell(SIGUSR1, "rubbish");
    EXPECT_GT(next_count(), before + 1);
}

TEST_P(EitherBus, ATracksideUnitReadsTwoSlavesAndItsCounters) {
    close_contacts(1, 3, {true});
    close_contacts(2, 1, {true, false});
    const trackside::FieldMap map{.contacts = {{101, 102}}, .slaves = {{2, 100}}};
    trackside::FieldInputs field{settings, map, {3, 4, 101}, {100, 101}};
    trackside::FieldInputs::Sample sample;
    ASSERT_TRUE(eventually([&] {
        field.catch_up(false);
        sample = field.read(steady_now());
        return !sample.contacts.empty() && !sample.registers.empty();
    }));
    Bits expected(103);
    expected[3] = expected[101] = true;
    EXPECT_EQ(sample.contacts, expected);
    EXPECT_GT(sample.registers.at(100), 0);
    close_contacts(2, 2, {true});
    EXPECT_TRUE(
        eventually([&] { return field.read(steady_now()).unknown == std::vector<trackside::Input>{101}; }));
}

TEST_F(Pymodbus, ASerialLineHasOneMaster) {
    ModbusClient first{over_rtu()};
    ModbusClient second{over_rtu()};
    ASSERT_TRUE(first.read_inputs(0, 1));
    EXPECT_FALSE(second.read_inputs(0, 1));
    EXPECT_THAT(second.fault(), HasSubstr("busy"));
    EXPECT_TRUE(first.read_inputs(0, 1));
}

/// The real program at standstill, on RTU. Its EPV relay is coil and input 20, and its button input 3.
class LocomotiveOnRtu : public Pymodbus {
protected:
    void start(const wiring::Map& map) {
        const crypto::SigningKey key{crypto::Secret{1}};
        key.write(folder / "M62.key");
        LineData line = read_line_file(test::source_file("examples/trial/line.json")).data();
        line.units.push_back({"M62", Role::train, key.public_key()});
        write_line_file(folder / "line.json", Line{line});
        authority::create(folder / "ca", "Test");
        const locomotive::ProgramSettings settings{
            .unit = "M62",
            .line = "line.json",
            .train = test::source_file("examples/trains/m62-3000t.json"),
            .signing_key = "M62.key",
            .gateway = {"127.0.0.1", mute.port(),
                        authority::issue(folder / "ca", {{"M62", link::Role::train}}, folder / "ca")},
            .gnss = gnss_port::TcpStream{"127.0.0.1", mute.port()},
            .io_module = over_rtu(),
            .installation = {.wheel = position::WheelSensor{.timing_error = 0.1_s}},
            .supervision = {.confirm_train_data = false},
            .trip_folder = "trips",
            .wiring = map};
        close_contacts(1, 5, {true});
        unit.emplace(test::program("railward-locomotive"),
                     Arguments{folder.write("unit.json", to_json(settings).pretty())}, folder / "log");
        trip = unit->announced("trip log", 30_s).value();
    }

    /// The driver presses the button again and again meanwhile.
    bool comes_to_record(const std::string& rows) {
        ModbusClient cab{over_tcp()};
        return eventually([&] {
            cab.write_coils(3, {steady_now().microseconds / 300'000 % 2 == 0});
            std::this_thread::sleep_for(std::chrono::milliseconds{50});
            return !test::OutsideSql{trip}("SELECT 1 FROM " + rows).empty();
        });
    }

    wiring::Map relay_at_20{.epv_held = {20},
                            .registers = wiring::RegisterTable::holding,
                            .hold_epv = 20,
                            .cut_traction = wiring::Output{24, true},
                            .service_brake = std::nullopt};
    test::MutePort mute;
    std::optional<process::Child> unit;
    std::filesystem::path trip;
};

// Verifies SR-H1.
TEST_F(LocomotiveOnRtu, ProvesItsRelayAndDropsEveryCoilAtTheEnd) {
    start(relay_at_20);
    ASSERT_TRUE(comes_to_record("events WHERE kind = 'epv_relay' AND state = 'proven'"));
    ModbusClient observer{over_tcp()};
    EXPECT_EQ(observer.read_coils(20, 5), (Bits{true, false, false, false, true}));
    EXPECT_EQ(unit->stop(30_s), 0);
    EXPECT_EQ(observer.read_coils(20, 5), Bits(5));
}

// Verifies SR-H2.
TEST_F(LocomotiveOnRtu, RefusesTheTripWithAWeldedRelay) {
    close_contacts(1, 21, {true});
    relay_at_20.epv_held = {21};
    start(relay_at_20);
    ASSERT_TRUE(comes_to_record("events WHERE kind = 'emergency_brake' AND cause = 'epv_welded'"));
    EXPECT_EQ(ModbusClient{over_tcp()}.read_coils(20, 1), Bits{false});
}

/// What mbpoll prints. With -0 it counts addresses from 0, as Railward does.
std::string mbpoll(const simulator::IoModule& module, Arguments arguments, const Arguments& values = {}) {
    arguments.insert(arguments.end(),
                     {"-1", "-0", "-o", "10", "-p", std::to_string(module.settings().port), "127.0.0.1"});
    arguments.insert(arguments.end(), values.begin(), values.end());
    process::Child poller{"mbpoll", arguments};
    std::string printed;
    while (const auto line = poller.read_line(30_s)) {
        printed += *line;
    }
    EXPECT_EQ(poller.wait(30_s), 0) << printed;
    std::erase_if(printed, [](char letter) { return letter == ' ' || letter == '\t'; });
    return printed;
}

TEST(Mbpoll, ReadsTheSimulatedModuleAndSeesItsWatchdog) {
    simulator::IoModule module;
    module.set_inputs(5, {true, false, true});
    module.set_input_registers(2, {12'000});
    EXPECT_THAT(mbpoll(module, {"-t", "1", "-r", "4", "-c", "4"}), HasSubstr("[4]:0[5]:1[6]:0[7]:1"));
    EXPECT_THAT(mbpoll(module, {"-t", "3", "-r", "2"}), HasSubstr("[2]:12000"));
    ASSERT_TRUE(
        eventually([&] { return !mbpoll(module, {"-t", "0", "-r", "0"}, {"1"}).empty() && module.coil(0); }));
    EXPECT_TRUE(eventually(
        [&] { return mbpoll(module, {"-t", "0", "-r", "0"}).find("[0]:0") != std::string::npos; }));
}

}  // namespace
}  // namespace railward::io
