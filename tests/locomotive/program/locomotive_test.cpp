#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "common/base/clock.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/link/server.hpp"
#include "common/telegram/messages.hpp"
#include "common/trip/file.hpp"
#include "gateway/program/settings.hpp"
#include "locomotive/program/io_module.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/recorder/replay.hpp"
#include "locomotive/wiring/wiring.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/page_client.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"

namespace railward::locomotive {
namespace {

using test::eventually;
using test::OutsideSql;
using testing::ElementsAre;
using testing::HasSubstr;

// Verifies SR-U10.
TEST(LocomotiveIo, HoldsTheEpvOnlyOnARecentReadingAndDropsItAtTheEnd) {
    const simulator::IoModule field;
    std::optional<IoModule> module{std::in_place, field.settings(), 1_s};
    const auto is_held_after_writing = [&] {
        module->write({.hold_epv = true});
        return field.coil(wiring::coil::hold_epv);
    };
    EXPECT_FALSE(is_held_after_writing());
    EXPECT_TRUE(eventually([&] { return module->read() && is_held_after_writing(); }));
    EXPECT_TRUE(eventually([&] { return !is_held_after_writing(); }));
    EXPECT_TRUE(eventually([&] { return module->read() && is_held_after_writing(); }));
    module.reset();
    EXPECT_FALSE(field.coil(wiring::coil::hold_epv));
}

// Verifies SR-U8.
TEST(LocomotiveIo, GivesNoWheelCountOfDoubtfulTimeAndNothingFromAMuteModule) {
    simulator::IoModule field;
    field.set_input_registers(0, {1, 2});
    IoModule module{field.settings(), 0.005_s};
    std::optional<IoModule::Reading> reading;
    ASSERT_TRUE(eventually([&] { return (reading = module.read()) && reading->wheel; }));
    EXPECT_EQ(reading->wheel->pulses, 65'538);
    field.delay_replies(0.02_s);
    ASSERT_TRUE(eventually([&] { return (reading = module.read()).has_value(); }));
    EXPECT_FALSE(reading->wheel);

    const test::MutePort mute;
    EXPECT_FALSE(IoModule({"127.0.0.1", mute.port()}, 1_s).read());
}

std::uint16_t port_in(const std::string& address) {
    return static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
}

/// A standing locomotive, whose gateway and GNSS receiver never answer.
class LocomotiveProgram : public testing::Test {
protected:
    LocomotiveProgram() {
        const crypto::SigningKey key{crypto::Secret{1}};
        key.write(folder / "M62.key");
        LineData line = read_line_file(test::source_file("examples/trial/line.json")).data();
        line.units.push_back({"M62", Role::train, key.public_key()});
        line.units.push_back({"control", Role::dispatcher, dispatchers_key.public_key()});
        write_line_file(folder / "line.json", Line{line});
        authority::create(folder / "ca", "Test");
        settings = {.unit = "M62",
                    .line = "line.json",
                    .train = test::source_file("examples/trains/m62-3000t.json"),
                    .signing_key = "M62.key",
                    .gateway = {"127.0.0.1", mute.port(), certificate_for("M62")},
                    .gnss = gnss_port::TcpStream{"127.0.0.1", mute.port()},
                    .io_module = field->settings(),
                    .installation = {.wheel = position::WheelSensor{.timing_error = 0.1_s}},
                    .supervision = {.confirm_train_data = false},
                    .trip_folder = "trips"};
    }

    link::Credentials certificate_for(const std::string& name) const {
        return authority::issue(folder / "ca", {{name, link::Role::train}}, folder / "ca");
    }

    void launch() {
        const auto file = folder.write("unit.json", to_json(settings).pretty());
        unit.emplace(test::program("railward-locomotive"), std::vector<std::string>{file}, folder / "log");
    }

    void start() {
        launch();
        page_port = port_in(unit->announced("cab page", 30_s).value());
        trip = unit->announced("trip log", 30_s).value();
    }

    /// Plays the EPV relay and its read-back contact.
    bool epv_held(bool acknowledge = false) {
        const bool held = field && field->coil(wiring::coil::hold_epv);
        if (field) {
            const auto closed =
                wiring::encode(wiring::Inputs{.contacts = {.acknowledge = acknowledge, .epv_held = held}})
                    .contacts;
            field->set_inputs(0, std::vector<bool>(closed.begin(), closed.end()));
        }
        return held;
    }

    /// A unit starts with the brake applied, so the driver presses the button until the self-test is passed.
    bool release_brake() {
        return eventually([&] {
            return epv_held(steady_now().microseconds / 300'000 % 2 == 0) &&
                   shown().find(R"("epv_relay":"proven")") != std::string::npos;
        });
    }

    std::string shown() const {
        test::PageClient page{page_port};
        page.open_socket();
        return page.receive().value();
    }

    bool records(const std::string& rows) {
        return eventually([&] {
            epv_held();
            return !OutsideSql{trip}("SELECT 1 FROM " + rows).empty();
        });
    }

    void start_gateway() {
        if (!exchange) {
            const authority::Application application{{"gw", link::Role::gateway}, {"127.0.0.1"}};
            exchange = {{.credentials = authority::issue(folder / "ca", application, folder / "ca")},
                        "archive"};
        }
        const auto file = folder.write("gateway.json", to_json(*exchange).pretty());
        gateway.emplace(test::program("railward-gateway"), std::vector<std::string>{file});
        settings.gateway.port = exchange->listen.port =
            port_in(gateway->announced("listening", 30_s).value());
    }

    /// What `trip verify` and `trip replay` make of the log.
    std::string verdict() const {
        const trip::Verification found =
            trip::verify_file(trip, crypto::SigningKey{crypto::Secret{1}}.public_key());
        const recorder::Replay again = recorder::replay(found.blocks, "trip");
        return again.difference ? again.difference->sentence
                                : std::string{again.cycles > 0 ? name_of(found.integrity) : "no cycle"};
    }

    crypto::SigningKey dispatchers_key{crypto::Secret{3}};
    test::ScratchFolder folder;
    test::MutePort mute;
    std::optional<simulator::IoModule> field{std::in_place};
    ProgramSettings settings;
    std::optional<gateway::ProgramSettings> exchange;
    std::optional<process::Child> gateway;
    std::optional<process::Child> unit;
    std::uint16_t page_port = 0;
    std::filesystem::path trip;
};

TEST_F(LocomotiveProgram, HoldsTheEpvAndEndsInOrder) {
    for (const int signal : {SIGINT, SIGTERM}) {
        start();
        ASSERT_TRUE(release_brake());
        EXPECT_TRUE(records("samples WHERE epv_held AND speed_kmh = 0"));
        unit->signal(signal);
        EXPECT_EQ(unit->wait(30_s), 0);
        EXPECT_FALSE(epv_held());
        EXPECT_FALSE(exists(std::filesystem::path{trip} += "-wal"));
        EXPECT_THAT(OutsideSql{trip}("SELECT unit, duration_ms > 0 FROM trip"), ElementsAre("M62|1"));
    }
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator{folder / "trips"}, {}), 2);
}

// Verifies SR-U10.
TEST_F(LocomotiveProgram, AFreezeDropsTheEpvAndTheBrakeLatches) {
    start();
    ASSERT_TRUE(release_brake() && records("samples WHERE epv_held"));
    unit->signal(SIGSTOP);
    const Instant frozen = steady_now();
    EXPECT_TRUE(eventually([&] { return !epv_held() && steady_now() - frozen > 2_s; }));
    unit->signal(SIGCONT);
    EXPECT_TRUE(records("events WHERE cause = 'epv_dropped' AND at_ms > 2000"));
    EXPECT_FALSE(epv_held());
}

// Verifies SR-U7 and SR-U10.
TEST_F(LocomotiveProgram, AKillDropsTheEpvAndLeavesALogThatOpens) {
    start();
    ASSERT_TRUE(release_brake() && records("samples WHERE epv_held"));
    unit->signal(SIGKILL);
    EXPECT_TRUE(eventually([&] { return !epv_held(); }));
    EXPECT_THAT(OutsideSql{trip}("PRAGMA integrity_check; SELECT duration_ms FROM trip"),
                ElementsAre("ok", "-"));
}

// Verifies SR-U8.
TEST_F(LocomotiveProgram, CarriesOnWithoutItsIoModuleAndFindsItAgain) {
    start();
    ASSERT_TRUE(release_brake() && records("samples WHERE epv_held"));
    field.reset();
    EXPECT_TRUE(records("samples WHERE epv_held IS NULL AND alert = 'emergency_brake'"));
    field.emplace(settings.io_module.port);
    EXPECT_TRUE(eventually([&] { return field->has_been_written(); }));
}

// Verifies SR-U2.
TEST_F(LocomotiveProgram, HearsARemoteStopThroughAGatewayThatHasRestarted) {
    start_gateway();
    start();
    ASSERT_TRUE(records("samples WHERE link_up"));
    gateway.reset();
    ASSERT_TRUE(records("samples a, samples b WHERE a.link_up AND NOT b.link_up AND a.id < b.id"));
    start_gateway();
    ASSERT_TRUE(records("samples WHERE link_up AND id = (SELECT max(id) FROM samples)"));
    link::Client control{
        {"127.0.0.1", settings.gateway.port,
         authority::issue(folder / "ca", {{"control", link::Role::dispatcher}}, folder / "ca")}};
    ASSERT_TRUE(control.take(30_s) && release_brake());

    const auto line = telegram::fingerprint(read_line_file(folder / "line.json"));
    control.send(telegram::encode({"control", line, {}, 1, {}, telegram::Orders{1, {{.number = 1}}}},
                                  dispatchers_key));
    EXPECT_TRUE(records("events WHERE kind = 'emergency_brake' AND cause = 'remote_stop'"));
    EXPECT_FALSE(epv_held());
    EXPECT_EQ(unit->stop(30_s), 0);
    EXPECT_EQ(verdict(), "whole");
}

/// Greets each unit with a message that no block could hold, and then with a short one.
struct LoudGateway final : link::Server::Handler {
    explicit LoudGateway(const link::ServerSettings& settings) : server(settings) {}

    void opened(link::ConnectionId connection, const link::Identity& /*peer*/) override {
        server.send(connection, Bytes(mebibyte + 1, 7));
        server.send(connection, Bytes(16, 0xAB));
    }
    void received(link::ConnectionId /*connection*/, ByteView /*message*/) override {}
    void closed(link::ConnectionId /*connection*/) noexcept override {}

    link::Server server;
};

TEST_F(LocomotiveProgram, DropsAMessageThatIsLongerThanAnyTelegram) {
    settings.gateway.limits = {.longest_message = 2 * mebibyte, .longest_queue = 8 * mebibyte};
    const authority::Application application{{"gw", link::Role::gateway}, {"127.0.0.1"}};
    LoudGateway loud{{.credentials = authority::issue(folder / "ca", application, folder / "ca"),
                      .limits = settings.gateway.limits}};
    const std::jthread serving{[&](const std::stop_token& stop) { loud.server.run(loud, stop); }};
    settings.gateway.port = loud.server.port();
    start();
    EXPECT_TRUE(records("blocks WHERE instr(bytes, x'ABABABABABABABABABABABABABABABAB')"));
    EXPECT_EQ(unit->stop(30_s), 0);
    EXPECT_EQ(verdict(), "whole");
}

// Verifies SR-R6.
TEST_F(LocomotiveProgram, AKillAtAnyMomentLosesAtMostTheLastSecond) {
    for (const std::int64_t after_ms : {0, 1070, 1330, 1590}) {
        start();
        const std::int64_t moment = wall_clock_ms() + after_ms;
        ASSERT_TRUE(eventually([&] { return wall_clock_ms() >= moment; }));
        unit->signal(SIGKILL);
        const std::int64_t killed = wall_clock_ms();
        ASSERT_TRUE(unit->wait(30_s));
        const trip::Verification found = trip::verify_file(trip);
        EXPECT_EQ(found.integrity, trip::Integrity::cut_off);
        if (after_ms > 0) {
            const trip::Contents contents = trip::read_blocks(found.blocks);
            EXPECT_LE(killed - contents.header->started_ms - contents.samples.back().at_ms, 1000);
            EXPECT_EQ(verdict(), "cut_off");
        }
    }
}

// Verifies SR-R7.
TEST_F(LocomotiveProgram, AStalledDiskIsShownToTheDriverAndNeitherDelaysNorLosesACycle) {
    start();
    ASSERT_TRUE(release_brake() && records("samples WHERE epv_held"));
    const OutsideSql stall{trip};
    const auto comes_to_show = [&](const std::string& part) {
        return eventually([&] {
            EXPECT_TRUE(epv_held());
            return shown().find(part) != std::string::npos;
        });
    };
    stall("BEGIN IMMEDIATE");
    EXPECT_TRUE(comes_to_show(R"("recorder_fault":true)"));
    stall("ROLLBACK");
    EXPECT_TRUE(comes_to_show(R"("recorder_fault":false)"));
    EXPECT_EQ(unit->stop(30_s), 0);
    EXPECT_EQ(verdict(), "whole");
    EXPECT_THAT(
        stall("SELECT max(b.at_ms - a.at_ms) <= 1000 FROM samples a JOIN samples b ON b.id = a.id + 1"),
        ElementsAre("1"));
}

// Verifies SR-R8.
TEST_F(LocomotiveProgram, UploadsAKilledTripAtItsNextStartAndOnlyThenDropsIt) {
    settings.trip_folder_limit_mb = 0;
    settings.driver_id = "4711";
    start();
    ASSERT_TRUE(release_brake() && records("samples WHERE epv_held"));
    test::PageClient page{page_port};
    page.open_socket();
    page.send(R"({"version": 1, "request": "confirm_train_data", "driver": "0815"})");
    ASSERT_TRUE(records("events, trip WHERE kind = 'driver' AND state = '0815' AND driver = '4711'"));
    unit->signal(SIGKILL);
    ASSERT_TRUE(unit->wait(30_s));
    const std::filesystem::path killed = trip;
    const std::string blocks_killed = std::to_string(trip::read_file_blocks(killed).size());

    start_gateway();
    start();
    EXPECT_TRUE(eventually([&] { return !exists(killed); }));
    ASSERT_TRUE(records("samples WHERE link_up"));
    EXPECT_EQ(unit->stop(30_s), 0);
    EXPECT_THAT(
        OutsideSql{folder / "archive"}("SELECT records FROM streams"),
        testing::UnorderedElementsAre(blocks_killed, std::to_string(trip::read_file_blocks(trip).size())));
}

// Verifies SR-U5.
TEST_F(LocomotiveProgram, ProtectsWithADeadDiskAndTellsTheDriver) {
    folder.write("trips", "a file where the folder should be");
    start();
    EXPECT_TRUE(release_brake());
    EXPECT_THAT(shown(), HasSubstr(R"("link_up":false,"recorder_fault":true)"));
    EXPECT_EQ(unit->stop(30_s), 2);
}

// Verifies SR-H5.
TEST_F(LocomotiveProgram, RefusesAMapThatLacksWhatIsDeclared) {
    settings.wiring.pulses.reset();
    launch();
    EXPECT_EQ(unit->wait(30_s), 2);
    EXPECT_THAT(read_file(folder / "log", mebibyte), HasSubstr("installation.wheel is declared"));

    const ProgramSettings unwired{.wiring = {.cut_traction = std::nullopt, .service_brake = std::nullopt}};
    TrainData train;
    EXPECT_NO_THROW(check_equipment(unwired, train));
    train.traction_cut_off = true;
    EXPECT_THROW(check_equipment(unwired, train), InputError);
    train.traction_cut_off = false;
    train.service_brake_command = true;
    EXPECT_THROW(check_equipment(unwired, train), InputError);
}

TEST_F(LocomotiveProgram, RefusesAnothersKeyOrCertificateBeforeItTouchesAnything) {
    crypto::SigningKey{crypto::Secret{2}}.write(folder / "other.key");
    settings.signing_key = "other.key";
    launch();
    EXPECT_EQ(unit->wait(30_s), 2);
    settings.gateway.credentials = certificate_for("M63");
    launch();
    EXPECT_EQ(unit->wait(30_s), 2);
    const std::string log = read_file(folder / "log", mebibyte);
    EXPECT_THAT(log, HasSubstr("other.key: is not the key that"));
    EXPECT_THAT(log, HasSubstr("M63.crt: is for train M63; issue a certificate for train M62"));
    EXPECT_FALSE(field->has_been_written());
    EXPECT_FALSE(exists(folder / "trips"));
}

}  // namespace
}  // namespace railward::locomotive
