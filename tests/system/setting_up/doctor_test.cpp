#include <fcntl.h>
#include <fmt/core.h>
#include <pty.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include <atomic>
#include <functional>
#include <thread>

#include "common/base/files.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/system/setting_up/site.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/simulator/nmea/sentences.hpp"

namespace railward::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

constexpr std::string_view entry = "trackside/entry";
constexpr std::string_view desk = "dispatcher/desk";

/// A GNSS receiver on a pseudo-terminal, which speaks ten times a second.
class Receiver {
public:
    explicit Receiver(std::function<std::string(Seconds time_of_day)> speech) {
        std::array<int, 2> ends{};
        EXPECT_EQ(openpty(ends.data(), &ends[1], nullptr, nullptr, nullptr), 0);
        cable_ = Descriptor{ends[0]};
        port = Descriptor{ends[1]};
        fcntl(cable_.number(), F_SETFL, O_NONBLOCK);
        sender_ = std::jthread{[this, speech = std::move(speech)](const std::stop_token& stop) {
            for (Seconds time; !stop.stop_requested(); time += 0.1_s) {
                const std::string text = speech(time);
                EXPECT_TRUE(write(cable_.number(), text.data(), text.size()) > 0 || errno == EAGAIN);
                std::this_thread::sleep_for(100ms);
            }
        }};
    }

    std::string setting() const {
        return fmt::format(R"("device": "{}", "baud": 115200)", ttyname(port.number()));
    }

    Descriptor port;

private:
    Descriptor cable_;
    std::jthread sender_;
};

/// A site whose gateway runs, and an I/O module for one of its units.
class Doctor : public testing::Test {
protected:
    Doctor() { site.start("gateway", "listening"); }

    /// Cab A, the reverser in neutral, and not isolated.
    void fit_locomotive(std::string_view gnss) {
        module.set_inputs(5, {true});
        site.fill_in_locomotive(module.settings(), gnss);
    }
    Diagnosis examine(std::string_view kit) const { return doctor(site.settings(kit)); }
    void issue_again(const std::vector<std::string>& options) const {
        const ScratchFolder made;
        std::vector<std::string> words{"keys", "issue",  "desk", "--authority", site / "authority",
                                       "-o",   made / ""};
        words.insert(words.end(), options.begin(), options.end());
        ASSERT_EQ(run_railward(words).status, 0);
        fs::copy_file(made / "desk.crt", site / desk / "link.crt", fs::copy_options::overwrite_existing);
        fs::copy_file(made / "desk.tls.key", site / desk / "link.key", fs::copy_options::overwrite_existing);
    }

    simulator::IoModule module;
    Receiver receiver{[](Seconds time) {
        return simulator::nmea_sentences(
            {.time_of_day = time, .at = {57, 24}, .kind = sensors::FixKind::single}, Date{20'000});
    }};
    Site site{source_file("examples/trial/line.json"), {"--dispatcher", "desk"}};
};

// Verifies SR-V4.
TEST_F(Doctor, PassesASoundLocomotiveWithoutWritingAnything) {
    fit_locomotive(receiver.setting());
    const auto files = [&] { return std::distance(fs::directory_iterator{site / locomotive_kit}, {}); };
    const auto before = files();
    const Diagnosis found = examine(locomotive_kit);
    EXPECT_THAT(found.faults(), IsEmpty());
    EXPECT_THAT(found.findings, Contains(HasSubstr("gives a fix at 57.000000, 24.000000")));
    EXPECT_THAT(found.findings, Contains(HasSubstr("gateway gateway answers in")));
    EXPECT_FALSE(module.has_been_written());
    EXPECT_EQ(files(), before);
}

TEST_F(Doctor, FindsTheFaultsOfACab) {
    const Receiver at_wrong_rate{[](Seconds) { return "\xF8\x80\x1E\xE6\x18"; }};
    fit_locomotive(at_wrong_rate.setting());
    module.set_inputs(0, {false, true, true, false, true, true, true});
    EXPECT_THAT(examine(locomotive_kit).faults(),
                ElementsAre(HasSubstr("contacts of isolated are both"), HasSubstr("it is welded"),
                            HasSubstr("both forward and reverse"), HasSubstr("check the baud rate")));
}

// Verifies SR-V4.
TEST_F(Doctor, AsksAModuleWhoseEpvCoilIsOnOnlyTwice) {
    fit_locomotive(receiver.setting());
    std::atomic<int> requests = 0;
    module.before_each_reply([&] { ++requests; });
    std::jthread other_unit{[&](const std::stop_token& stop) {
        io::ModbusClient client{{.host = "127.0.0.1", .port = module.settings().port, .timeout = 2_s}};
        for (; !stop.stop_requested(); std::this_thread::sleep_for(20ms)) {
            requests -= client.write_coils(0, {true}) ? 1 : 0;
        }
    }};
    ASSERT_TRUE(eventually([&] { return module.coil(0); }));
    EXPECT_THAT(examine(locomotive_kit).faults(), ElementsAre(HasSubstr("set the module's watchdog")));
    other_unit = {};
    module.before_each_reply({});
    EXPECT_EQ(requests, 2);
}

// Verifies SR-V4.
TEST_F(Doctor, LeavesASerialPortThatIsInUseAsItIs) {
    fit_locomotive(receiver.setting());
    ASSERT_EQ(flock(receiver.port.number(), LOCK_EX), 0);
    EXPECT_THAT(examine(locomotive_kit).findings, Contains(HasSubstr("is in use by another program")));
    termios mode{};
    tcgetattr(receiver.port.number(), &mode);
    EXPECT_NE(cfgetispeed(&mode), B115200);
}

// Verifies SR-V4.
TEST_F(Doctor, LeavesARunningUnitItsDevicesAndItsPlaceAtTheGateway) {
    site.fill_in_trackside(entry, module.settings());
    const process::Child& unit = site.start(entry, "unit");
    ASSERT_TRUE(site.comes_to_log("gateway", "has connected"));
    const Diagnosis found = examine(entry);
    EXPECT_THAT(found.faults(), IsEmpty());
    EXPECT_THAT(found.findings, Contains(StartsWith(fmt::format(
                                    "skipped io: left to the unit, which runs as process {};", unit.pid()))));
    EXPECT_THAT(found.findings, Contains(StartsWith("ok link")));
    fs::copy_file(site.settings(entry), site / entry / "edited.json");
    EXPECT_THAT(doctor(site / entry / "edited.json").findings,
                Contains(HasSubstr(fmt::format("runs with other settings as process {}", unit.pid()))));
    EXPECT_THAT(examine("gateway").faults(), IsEmpty()) << "its port is taken, but by itself";

    // The gateway's log is in order, so whatever the doctor caused comes before this.
    site.fill_in_trackside("trackside/exit", module.settings());
    site.start("trackside/exit", "unit");
    ASSERT_TRUE(site.comes_to_log("gateway", "trackside exit"));
    EXPECT_THAT(site.log("gateway"), Not(testing::ContainsRegex("has gone|entry at.*entry at")));
}

TEST_F(Doctor, FindsContradictionsInARelayRoom) {
    site.fill_in_trackside(entry, module.settings());
    edit(site / entry / "io.csv", "input\n", "input,back_input\n");
    edit(site / entry / "io.csv", "yellow,1", "yellow,1,20");
    module.set_inputs(0, {true, false, true});
    module.set_inputs(11, {true, true});
    EXPECT_THAT(examine(entry).faults(), ElementsAre(HasSubstr("input 1 and its back contact"),
                                                     HasSubstr("signal N has red and green lit"),
                                                     HasSubstr("point 1 is detected both left and right")));
    EXPECT_FALSE(module.has_been_written());
}

TEST_F(Doctor, NamesAMissingPointAnAbsentModuleAndAFolderThatIsNone) {
    site.fill_in_trackside(entry, {.port = simulator::Listener{}.port()});
    edit(site / entry / "io.csv", "point,1,,left,11\r\npoint,1,,right,12\r\n", "");
    write_file(site / entry / "records", "");
    EXPECT_THAT(
        examine(entry).faults(),
        testing::IsSupersetOf({HasSubstr("is no folder"), HasSubstr("point \"1\" is this unit's to report"),
                               HasSubstr("Connection refused; check its power")}));
}

TEST_F(Doctor, TriesTheBrokerOfAnInterlocking) {
    site.fill_in_trackside(entry, module.settings());
    const std::uint16_t port = simulator::Listener{}.port();
    const fs::path station = source_file("examples/station-a");
    write_file(site / entry / "watch.json",
               fmt::format(R"({{"station": "{0}/station.json", "bands": "{0}/bands.json",
                               "mqtt": {{"host": "127.0.0.1", "port": {1}, "topic": "a/#"}}}})",
                           station.string(), port));
    edit(site.settings(entry), R"("io_table")",
         R"("watches": [{"kind": "interlocking", "file": "watch.json"}], "io_table")");
    EXPECT_THAT(examine(entry).faults(), ElementsAre(StartsWith("fault mqtt")));

    write_file(site / "broker.conf", fmt::format("listener {} 127.0.0.1\nallow_anonymous true\n", port));
    const process::Child broker{"/usr/sbin/mosquitto", {"-c", site / "broker.conf"}, site / "authority/log"};
    ASSERT_TRUE(site.comes_to_log("authority", "running"));
    EXPECT_THAT(examine(entry).findings, Contains(HasSubstr("answers, but nothing came on a/#")));
}

TEST_F(Doctor, FindsKeysThatAreWrongSharedOrNearTheirEnd) {
    EXPECT_THAT(examine(desk).findings, testing::Each(StartsWith("ok")));
    fs::copy_file(site / entry / "signing.key", site / desk / "signing.key",
                  fs::copy_options::overwrite_existing);
    fs::permissions(site / desk / "link.key", fs::perms::others_read, fs::perm_options::add);
    EXPECT_THAT(examine(desk).faults(), testing::IsSupersetOf({HasSubstr("the line does not hold this key"),
                                                               HasSubstr("chmod 600")}));

    issue_again({"--role", "train"});
    EXPECT_THAT(examine(desk).faults(),
                Contains(HasSubstr("is for train desk; issue one for dispatcher desk")));
    issue_again({"--role", "dispatcher", "--days", "29"});
    EXPECT_THAT(examine(desk).findings, Contains(StartsWith("warning certificate")));
}

TEST_F(Doctor, FindsARevocationAtTheGatewayAndInTheUnitsOwnList) {
    ASSERT_EQ(run_railward({"keys", "revoke", "desk", "--authority", site / "authority"}).status, 0);
    write_file(site / "gateway/authority.crl", text_of(site / "authority/authority.crl"));
    EXPECT_TRUE(eventually([&] { return examine(desk).status == 1; }));
    EXPECT_THAT(examine(desk).faults(), ElementsAre(HasSubstr("as it does for one that is revoked")));
    write_file(site / desk / "authority.crl", text_of(site / "authority/authority.crl"));
    EXPECT_THAT(examine(desk).faults(), Contains(HasSubstr("link.crt: is revoked")));
}

TEST_F(Doctor, TriesEachRoute) {
    const MutePort mute;
    edit(site.settings(desk), R"("authority":)",
         fmt::format(R"("limits": {{"handshake_s": 2}}, "fallbacks": [{{"host": "localhost", "port": {}}},
             {{"host": "127.0.0.1", "port": {}, "bearer": "GSM-R"}}, {{"host": "127.0.0.1", "port": {}}}], "authority":)",
                     site.gateway_port(), mute.port(), simulator::Listener{}.port()));
    const Diagnosis found = examine(desk);
    EXPECT_THAT(found.findings, Contains(StartsWith("ok link")));
    EXPECT_THAT(found.faults(), ElementsAre(HasSubstr("give a host that the gateway's certificate names"),
                                            HasSubstr("over GSM-R: the TLS handshake took too long"),
                                            HasSubstr("Connection refused")));
}

TEST_F(Doctor, TellsBadInputFromAFault) {
    EXPECT_EQ(run_railward({"doctor", site / "absent.json"}).status, 2);
    EXPECT_EQ(run_railward({"doctor", site / "line.json"}).status, 2);
    EXPECT_EQ(run_railward({"doctor", source_file("examples/trial/heeds-warning.json")}).status, 2);
    fs::copy_file(site.settings("gateway"), site / "gateway/second.json");
    EXPECT_THAT(doctor(site / "gateway/second.json").faults(),
                ElementsAre(HasSubstr("Address already in use")));
    edit(site / "gateway/second.json", "listen", "lisen");
    EXPECT_THAT(doctor(site / "gateway/second.json").faults(),
                ElementsAre(HasSubstr("did you mean listen?")));
}

}  // namespace
}  // namespace railward::test
