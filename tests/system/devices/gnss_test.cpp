#include <fcntl.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "common/base/clock.hpp"
#include "locomotive/gnss_port/listener.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/nmea/sentences.hpp"

namespace railward::gnss_port {
namespace {

using test::eventually;
using Arguments = std::vector<std::string>;

constexpr Seconds silence = 0.7_s;
constexpr std::chrono::milliseconds epoch_pause{50};

std::string sentences_at(double lat, Seconds time_of_day) {
    return simulator::nmea_sentences({{}, time_of_day, {lat, 24}, sensors::FixKind::single, 10_mps},
                                     Date{20'000});
}

/// A receiver on a pseudo-terminal, which the unit reads itself, through socat's TCP port or through gpsd.
class Receiver : public testing::TestWithParam<std::string> {
protected:
    void plug_in() {
        terminal = Descriptor{posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
        termios mode{};
        ASSERT_TRUE(unlockpt(terminal.number()) == 0 && tcgetattr(terminal.number(), &mode) == 0);
        cfmakeraw(&mode);
        tcsetattr(terminal.number(), TCSANOW, &mode);
        const std::string device = ptsname(terminal.number());
        const std::string number = std::to_string(port);
        if (GetParam() == "serial") {
            std::filesystem::create_symlink(device, folder / "gnss");
        } else if (GetParam() == "tcp") {
            server.emplace("socat",
                           Arguments{"-U", "tcp-listen:" + number + ",bind=127.0.0.1,reuseaddr,fork", device},
                           folder / "log");
        } else {
            server.emplace("env",
                           Arguments{"GPSD_SHM_KEY=0x5277" + fmt::format("{:04x}", port), "/usr/sbin/gpsd",
                                     "-N", "-n", "-b", "-S", number, "-F", folder / "control", device},
                           folder / "log");
        }
    }

    void unplug() {
        terminal = {};
        server.reset();
        std::filesystem::remove(folder / "gnss");
    }

    Address address() const {
        if (GetParam() == "serial") {
            return SerialPort{folder / "gnss"};
        }
        return GetParam() == "tcp" ? Address{TcpStream{"127.0.0.1", port}} : Gpsd{"127.0.0.1", port};
    }

    /// As on a wire, what nobody reads is lost.
    void send(std::string_view bytes) const {
        std::ignore = write(terminal.number(), bytes.data(), bytes.size());
        std::this_thread::sleep_for(epoch_pause);
    }

    std::string next_epoch(double lat) { return sentences_at(lat, time_of_day += 1_s); }

    bool is_heard_at(double lat) {
        return eventually([&] {
            send(next_epoch(lat));
            const auto fix = listener.take();
            return fix && std::abs(fix->at.lat - lat) < 1e-6;
        });
    }

    /// Whether it gives no fix for long enough to open its port again, once those on their way are in.
    template <class Play>
    bool gives_no_fix_during(Play play) {
        std::this_thread::sleep_for(4 * epoch_pause);
        listener.take();
        for (const Instant began = steady_now(); steady_now() - began < 2 * silence;) {
            play();
        }
        return !listener.take();
    }

    test::ScratchFolder folder;
    std::uint16_t port = test::MutePort{}.port();
    Descriptor terminal;
    std::optional<process::Child> server;
    Seconds time_of_day = 3600_s;
    Listener listener{address(), silence};
};

INSTANTIATE_TEST_SUITE_P(Gnss, Receiver, testing::Values("serial", "tcp", "gpsd"),
                         [](const auto& way) { return way.param; });

// Verifies SR-H7.
TEST_P(Receiver, GivesNoFixWhileUnpluggedSlowOrGarbledAndRecoversFromEach) {
    plug_in();
    ASSERT_TRUE(is_heard_at(51));

    unplug();
    EXPECT_TRUE(gives_no_fix_during([] { std::this_thread::sleep_for(epoch_pause); }));
    plug_in();
    ASSERT_TRUE(is_heard_at(52));

    const std::string trickle = next_epoch(10);
    std::size_t sent = 0;
    EXPECT_TRUE(gives_no_fix_during([&] { send(trickle.substr(sent++, 1)); }));
    ASSERT_TRUE(is_heard_at(53));

    std::mt19937 noise{1};
    EXPECT_TRUE(gives_no_fix_during([&] {
        std::string rubbish(64, ' ');
        std::ranges::generate(rubbish, [&] { return static_cast<char>(noise()); });
        std::string spoilt = next_epoch(54);
        for (std::size_t at = spoilt.find(",N,"); at != std::string::npos; at = spoilt.find(",N,")) {
            spoilt[at + 1] = 'S';
        }
        send(rubbish + spoilt);
    }));
    EXPECT_TRUE(is_heard_at(55));
}

// Verifies SR-H7.
TEST(Gpsfake, ItsLogComesThroughGpsdAlsoAfterTheReceiverHasStalled) {
    const test::ScratchFolder folder;
    std::string log;
    for (int second = 0; second < 2000; ++second) {
        log += sentences_at(56.5, Seconds{3600.0 + second});
    }
    const std::uint16_t port = test::MutePort{}.port();
    Listener listener{Gpsd{"127.0.0.1", port}, silence};
    process::Child fake{"env",
                        {"TMPDIR=" + (folder / "").string(), "/usr/bin/python3", "/usr/bin/gpsfake", "-q",
                         "-n", "-c", "0.02", "-P", std::to_string(port), folder.write("receiver.log", log)},
                        folder / "log"};
    std::optional<sensors::GnssFix> fix;
    const auto has_fix = [&] { return (fix = listener.take()).has_value(); };
    ASSERT_TRUE(eventually(has_fix)) << read_file(folder / "log", mebibyte);
    EXPECT_NEAR(fix->at.lat, 56.5, 1e-6);
    EXPECT_NEAR(fix->at.lon, 24, 1e-6);
    EXPECT_NEAR(fix->speed.value().si(), 10, 0.01);

    fake.signal(SIGSTOP);
    Instant heard = steady_now();
    EXPECT_TRUE(eventually([&] {
        heard = has_fix() ? steady_now() : heard;
        return steady_now() - heard > 2 * silence;
    }));
    fake.signal(SIGCONT);
    EXPECT_TRUE(eventually(has_fix));
}

}  // namespace
}  // namespace railward::gnss_port
