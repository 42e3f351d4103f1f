#include "locomotive/gnss_port/listener.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <termios.h>
#include <unistd.h>

#include <cstdlib>

#include "common/base/clock.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/nmea/sentences.hpp"

namespace railward::gnss_port {
namespace {

class GnssPort : public testing::Test {
protected:
    /// Plays a receiver at `lat` until the listener has a fix from it.
    void expect_heard(Listener& listener, const Descriptor& receiver, double lat) {
        const Instant began = steady_now();
        std::optional<sensors::GnssFix> fix;
        ASSERT_TRUE(test::eventually([&] {
            time_of_day += 1_s;
            test::write_text(receiver,
                             simulator::nmea_sentences({{}, time_of_day, {lat, 24}, sensors::FixKind::single},
                                                       Date{20'000}));
            std::this_thread::sleep_for(std::chrono::milliseconds{20});
            fix = listener.take();
            return fix && std::abs(fix->at.lat - lat) < 1e-6;
        }));
        EXPECT_TRUE(began <= fix->received && fix->received <= steady_now());
    }

    Seconds time_of_day;
};

// Verifies SR-U8.
TEST_F(GnssPort, ReconnectsToAStreamThatEndsOrFallsSilent) {
    const test::MutePort port;
    Listener listener{TcpStream{"127.0.0.1", port.port()}, 2_s};
    expect_heard(listener, port.accept(), 57);
    const Descriptor second = port.accept();
    expect_heard(listener, second, 58);
    test::write_text(second, "\xFF\xFE rubbish\r\n");
    EXPECT_TRUE(test::is_hung_up(second));
    listener.take();
    EXPECT_FALSE(listener.take()) << "a fix is given once";
    expect_heard(listener, port.accept(), 59);
}

// Verifies SR-U8.
TEST_F(GnssPort, ReadsASerialPortThatIsPluggedInLateAndAgain) {
    const test::ScratchFolder folder;
    Listener listener{SerialPort{folder / "gnss", 115'200}};
    for (const double lat : {57, 58}) {
        const Descriptor terminal{posix_openpt(O_RDWR | O_NOCTTY)};
        ASSERT_EQ(unlockpt(terminal.number()), 0);
        std::filesystem::create_symlink(ptsname(terminal.number()), folder / "gnss");
        ASSERT_TRUE(test::eventually([&] {
            termios mode{};
            return tcgetattr(terminal.number(), &mode) == 0 && cfgetispeed(&mode) == B115200;
        }));
        expect_heard(listener, terminal, lat);
        std::filesystem::remove(folder / "gnss");
    }
}

TEST(GnssAddress, IsAStreamOrASerialPort) {
    const auto read = [](std::string_view text) { return read_address(json::Field::parse(text, "s.json")); };
    for (const char* text : {R"({"host":"gnss","port":10110})", R"({"device":"/dev/ttyS1","baud":4800})"}) {
        EXPECT_EQ(to_json(read(text)).compact(), text);
    }
    EXPECT_REFUSED(read("{}"), "either a host and a port, or a device");
    EXPECT_REFUSED(read(R"({"host": "gnss", "device": "/dev/ttyS1"})"), "either a host");
    EXPECT_REFUSED(read(R"({"device": "/dev/ttyS1", "baud": 9601})"), "baud is no standard rate");
}

TEST(GnssAddress, MayBeGpsdWhichIsAskedForOneReceiversNmea) {
    const auto read = [](std::string_view text) { return read_address(json::Field::parse(text, "s.json")); };
    EXPECT_EQ(to_json(read(R"({"gpsd": {}})")).compact(), R"({"gpsd":{"host":"127.0.0.1","port":2947}})");
    EXPECT_REFUSED(read(R"({"gpsd": {}, "port": 2948})"), "move its host, port and device inside it");

    const test::MutePort port;
    const Descriptor stream = open(read(to_json(Gpsd{"127.0.0.1", port.port(), "/dev/ttyACM0"}).compact()));
    const Descriptor daemon = port.accept();
    ASSERT_TRUE(daemon.wait_readable(30_s));
    std::string command(200, '\0');
    command.resize(::read(daemon.number(), command.data(), command.size()));
    EXPECT_EQ(command, "?WATCH={\"enable\":true,\"nmea\":true,\"device\":\"/dev/ttyACM0\"};\n");
}

TEST(GnssAddress, ASerialPortHasOneReader) {
    const Descriptor terminal{posix_openpt(O_RDWR | O_NOCTTY)};
    ASSERT_EQ(unlockpt(terminal.number()), 0);
    const SerialPort serial{ptsname(terminal.number())};
    const Descriptor first = open(serial);
    EXPECT_THAT([&] { open(serial); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("busy")));
}

}  // namespace
}  // namespace railward::gnss_port
