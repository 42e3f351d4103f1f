#include <fmt/core.h>
#include <gmock/gmock.h>
#include <mosquitto.h>

#include <csignal>

#include "gateway/archive/archive.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/simulator/listener/listener.hpp"
#include "tools/simulator/live_rack/live_rack.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "tools/stage/stage.hpp"
#include "trackside/program/settings_file.hpp"

// The real trackside unit and gateway, with one button on a contact and one relay under a node.
namespace railward {
namespace {

using json::Field;
using process::Child;
using testing::HasSubstr;

constexpr std::string_view wiring = R"({
  "id": "box",
  "signals": [{"id": "A", "table": "plain", "lamps": {"red": 0, "green": 1}}],
  "points": [{"id": "p1", "left": 2, "right": 3}],
  "tables": {"plain": {"lamps": ["red", "green"], "longest_phase_s": 0.2, "aspects": [
    {"aspect": "stop", "steady": ["red"]}, {"aspect": "clear", "steady": ["green"]}]}}
})";
constexpr std::string_view by_udp = R"("udp": {"host": "127.0.0.1", "port": 0})";
constexpr std::string_view down = "3:-96.59";
constexpr std::string_view up = "3:-78.83";

class WatchedStation : public testing::Test {
protected:
    WatchedStation() {
        folder.write("logic.st", "PROGRAM P VAR B, SE : BOOL; END_VAR SE := B; END_PROGRAM");
        folder.write("station.json",
                     R"({"name": "Halt", "logic": ["logic.st"], "buttons": [{"name": "B", "contact": 4}],
            "relays": [{"name": "SE", "node": 3, "pick_up_ms": 200, "drop_ms": 200}]})");
        folder.write("bands.json", R"({"nodes": {"3": {"bands": [{"state": "down", "z": [-102, -91]},
                                                                 {"state": "up", "z": [-84, -73]}]}}})");
        stage.open_depot();
        write_settings_file(
            folder / "box.json",
            trackside::ProgramSettings{stage.line_file(),
                                       stage.signing_key("box"),
                                       module.settings(),
                                       stage.admit("box"),
                                       trackside::read_unit_settings(Field::parse(wiring, "wiring")),
                                       {{trackside::WatchKind::interlocking, folder / "watch.json"}}});
    }

    void start(std::string_view members) {
        unit.reset();
        folder.write("watch.json",
                     fmt::format(R"({{"station": "station.json", "bands": "bands.json", {}}})", members));
        unit.emplace(test::program("railward-trackside"), std::vector<std::string>{folder / "box.json"},
                     folder.write("box.log", ""));
        if (members.starts_with(by_udp)) {
            node.emplace(std::stoi(unit->announced("sensor port", 30_s).value()));
            send = [this](std::string_view datagram) { node->send(datagram); };
        }
    }

    void set(bool is_green, bool is_pressed) {
        module.set_inputs(0, {!is_green, is_green, true, false, is_pressed});
    }
    std::string log() const { return read_file(folder / "box.log", mebibyte); }

    /// Keeps sending the datagram until the unit has logged the words.
    bool logs(std::string_view words, std::string_view datagram) {
        return test::eventually([&] {
            send(datagram);
            return log().find(words) != std::string::npos;
        });
    }

    bool archive_counts(std::int64_t wanted, std::string_view rows) const {
        const store::Database archive{stage.archive_file(), gateway::archive_format(), store::Access::read};
        return test::eventually([&] {
            store::Statement count = archive.query(fmt::format("SELECT count(*) FROM {}", rows));
            return count.next() && count.integer(0) == wanted;
        });
    }

    test::ScratchFolder folder;
    demo::Stage stage{test::loop_station::data(), {test::program("railward").parent_path(), folder / ""}};
    simulator::IoModule module;
    std::optional<Child> unit;
    std::optional<simulator::station_a::NodeSocket> node;
    std::function<void(std::string_view)> send;
};

// Verifies SR-M4 and SR-M6.
TEST_F(WatchedStation, DatagramsRaiseAlarmsButChangeNoAspect) {
    set(false, false);
    start(by_udp);
    send("nonsense");
    send("9:1.5");
    send("3:-78.8" + std::string(2000, '3'));
    ASSERT_TRUE(logs("SE should have dropped within 200 ms, but it stayed up", up)) << log();
    EXPECT_TRUE(logs("2 malformed, 1 from unknown nodes", up)) << log();
    EXPECT_THAT(log(), testing::Not(HasSubstr("signal A: clear")));
    set(true, false);
    EXPECT_TRUE(logs("signal A: clear", up));
    EXPECT_TRUE(
        archive_counts(1, "alarms WHERE subject = 'SE' AND fault = 'stuck_up' AND cleared_ms IS NULL"));
}

// Verifies SR-M5 and SR-M7.
TEST_F(WatchedStation, AHoldOutlastsTheAlarmAndAnAlarmOutlastsARestart) {
    const std::string holding = fmt::format(R"({}, "hold_at_stop": {{"SE": ["A"]}})", by_udp);
    set(true, false);
    start(holding);
    ASSERT_TRUE(logs("signal A: clear", down));
    set(true, true);
    ASSERT_TRUE(logs("signal A: stop", down));

    set(true, false);
    start(holding);
    ASSERT_TRUE(logs("alarm: SE should have picked up", down));
    set(true, true);
    ASSERT_TRUE(logs("alarm ended: relay SE", up));
    EXPECT_TRUE(archive_counts(2, "alarms WHERE fault = 'stuck_down' AND cleared_ms IS NOT NULL"));
    EXPECT_THAT(log(), testing::Not(HasSubstr("signal A: clear")));

    start(holding);
    EXPECT_TRUE(logs("holding signals at Stop for SE", up));
    EXPECT_TRUE(std::filesystem::remove(folder / "box.records/relays-Halt.SE.hold"));
    start(holding);
    EXPECT_TRUE(logs("signal A: clear", up));
}

TEST_F(WatchedStation, EventsOutlastAnOutageAndARestartAndAreStoredOnce) {
    stage["gateway"].signal(SIGSTOP);
    set(false, false);
    start(by_udp);
    ASSERT_TRUE(logs("alarm: SE should have dropped", up));
    start(by_udp);
    ASSERT_TRUE(logs("alarm ended: relay SE", down));
    stage["gateway"].signal(SIGCONT);
    ASSERT_TRUE(archive_counts(2, "alarms WHERE equipment = 'relay' AND cleared_ms IS NOT NULL"));
    const std::string seen = "relay_events JOIN relays ON id = relay WHERE name = 'SE' AND witness = 0";
    EXPECT_TRUE(archive_counts(1, seen + " AND state = 2"));
    EXPECT_TRUE(archive_counts(1, seen + " AND state = 1"));
    EXPECT_TRUE(archive_counts(1, "station_descriptions"));
}

TEST_F(WatchedStation, SetsADamagedMemoryAsideAndRefusesAWrongWatchFile) {
    create_directory(folder / "box.records");
    folder.write("box.records/relays-Halt.memory", "rubbish");
    start(by_udp);
    EXPECT_TRUE(logs("is damaged", down));
    EXPECT_EQ(read_file(folder / "box.records/relays-Halt.memory.unread", mebibyte), "rubbish");

    start(fmt::format(R"("hold_at_stop": {{"SE": ["B"]}}, {})", by_udp));
    EXPECT_EQ(unit->wait(30_s), 2);
    EXPECT_THAT(log(), HasSubstr("hold_at_stop"));
    start(R"("version": 1)");
    EXPECT_EQ(unit->wait(30_s), 2);
    EXPECT_THAT(log(), HasSubstr("neither udp nor mqtt"));
}

/// Debian's broker on a free loopback port, and a node that publishes to it.
class Broker {
public:
    explicit Broker(const test::ScratchFolder& folder) : log_(folder / "broker.log") {
        const auto users = folder.write("users", "");
        Child{"/usr/bin/mosquitto_passwd", {"-b", users, "box", "secret"}}.wait(30_s);
        // As root it would change its user, and then could not read the folder.
        settings_ = folder.write(
            "broker.conf",
            fmt::format("listener {} 127.0.0.1\nuser root\npassword_file {}\n", port, users.string()));
        mosquitto_lib_init();
        mosquitto_username_pw_set(client_.get(), "box", "secret");
    }

    void restart() {
        program_.emplace("/usr/sbin/mosquitto", std::vector<std::string>{"-c", settings_}, log_);
        ASSERT_TRUE(
            test::eventually([&] { return mosquitto_connect(client_.get(), "127.0.0.1", port, 60) == 0; }));
    }

    void publish(std::string_view payload, bool retain = false) {
        mosquitto_publish(client_.get(), nullptr, "halt/3", static_cast<int>(payload.size()), payload.data(),
                          1, retain);
        mosquitto_loop(client_.get(), 5, 1);
    }

    std::uint16_t port = simulator::Listener{}.port();

private:
    std::filesystem::path log_;
    std::filesystem::path settings_;
    std::optional<Child> program_;
    std::unique_ptr<mosquitto, decltype(&mosquitto_destroy)> client_{mosquitto_new(nullptr, true, nullptr),
                                                                     mosquitto_destroy};
};

TEST_F(WatchedStation, HearsNodesThroughABrokerThatComesLateAndRestarts) {
    Broker broker{folder};
    folder.write("password", "secret\r\n");
    set(false, false);
    start(fmt::format(
        R"("mqtt": {{"host": "127.0.0.1", "port": {}, "topic": "halt/#", "user": "box", "password_file": "password"}})",
        broker.port));
    ASSERT_TRUE(test::eventually([&] { return log().find("Trying again") != std::string::npos; }));
    broker.restart();
    send = [&](std::string_view payload) { broker.publish(payload); };
    broker.publish("kept by the broker", true);
    ASSERT_TRUE(logs("SE should have dropped", up)) << log();
    broker.restart();
    EXPECT_TRUE(logs("alarm ended: relay SE", "-96.59")) << log();
    EXPECT_THAT(log(), testing::Not(HasSubstr("malformed")));
}

// Verifies SR-M1 and SR-M6.
TEST(StationDemo, NamesTheStuckRelayAndStopsTheTrainAtTheSignalThatStaysRed) {
    const test::Finished demo = test::run_railward({"demo", "station", "--json"});
    ASSERT_EQ(demo.status, 0) << demo.errors;
    const Field result = Field::parse(demo.output, "output");
    std::vector<std::string> blamed;
    for (const Field& alarm : result["alarms"].items()) {
        if (alarm["equipment"].text() == "relay") {
            blamed.push_back(alarm["subject"].text() + " " + alarm["fault"].text());
        }
    }
    EXPECT_THAT(blamed, testing::ElementsAre("1Z stuck_up"));
    EXPECT_EQ(result["braked_for"].text(), "signal_at_stop");
    EXPECT_GT(result["stopped_short_m"].number(), 0);
    EXPECT_THAT(demo.errors, testing::AllOf(HasSubstr("1KS  picks up"), HasSubstr("Depot: https://"),
                                            HasSubstr("Password: ")));
    const std::filesystem::path folder = std::filesystem::path{result["archive"].text()}.parent_path();
    if (folder.filename().string().starts_with("railward-demo-")) {
        remove_all(folder);
    }
}

}  // namespace
}  // namespace railward
