#include <fmt/core.h>
#include <gmock/gmock.h>

#include "common/base/clock.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/release/release.hpp"
#include "common/telegram/messages.hpp"
#include "common/trip/file.hpp"
#include "gateway/program/settings.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/recorder/replay.hpp"
#include "locomotive/wiring/wiring.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/page_client.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/shell.hpp"
#include "tools/authority/authority.hpp"
#include "tools/authority/roll.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "trackside/program/settings_file.hpp"

// Revocation, expiry and new line data, with the real programs.
namespace railward {
namespace {

using crypto::SigningKey;
using process::Child;
using supervision::Reverser;
using test::eventually;
using test::OutsideSql;
using testing::ElementsAre;

constexpr std::string_view entry_wiring = R"({
  "id": "entry", "period_s": 0.2,
  "signals": [{"id": "N", "table": "plain", "lamps": {"red": 0, "green": 1}}],
  "points": [{"id": "1", "left": 2, "right": 3}],
  "tables": {"plain": {"lamps": ["red", "green"], "longest_phase_s": 0.2, "aspects": [
    {"aspect": "stop", "steady": ["red"]}, {"aspect": "clear", "steady": ["green"]}]}}
})";

std::uint16_t port_in(const std::string& address) {
    return static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
}

class Keys : public testing::Test {
protected:
    Keys() {
        data.units.push_back({"M62", Role::train});
        data.units.push_back({"desk", Role::dispatcher});
        for (Unit& unit : data.units) {
            const SigningKey key = SigningKey::generate();
            key.write(folder / (unit.id + ".key"));
            unit.key = key.public_key();
        }
        data.owner = owner.public_key();
        write_line_file(folder / "line.json", Line{data});
        authority::create(folder / "ca", "Test");
        create_directory(folder / "releases");
        lamps.set_inputs(0, {false, true, true, false});
        cab.before_each_reply([this] { play_the_cab(); });
    }

    void start_gateway(int days = authority::certificate_days) {
        const gateway::ProgramSettings settings{
            .listen = {.credentials = authority::issue(
                           folder / "ca", {{"gw", link::Role::gateway}, {"127.0.0.1"}, days}, folder / "gw")},
            .archive = "archive.sqlite",
            .lines = {"line.json"},
            .releases = "releases"};
        folder.write("gateway.json", to_json(settings).pretty());
        start(gateway, "railward-gateway", "gateway");
        port = port_in(gateway->announced("listening", 30_s).value());
    }

    link::ClientSettings admit(const std::string& name, link::Role role,
                               int days = authority::certificate_days) const {
        return {.port = port,
                .credentials = authority::issue(folder / "ca", {{name, role}, {}, days}, folder / name)};
    }

    void start(std::optional<Child>& child, std::string_view program, const std::string& name,
               std::vector<std::string> words = {}) const {
        words.push_back(folder / (name + ".json"));
        child.emplace(test::program(program), words, folder / (name + ".log"));
    }

    void start_entry(int days = authority::certificate_days) {
        trackside::write_settings_file(
            folder / "entry.json",
            {"line.json", "entry.key", lamps.settings(), admit("entry", link::Role::trackside, days),
             trackside::read_unit_settings(json::Field::parse(entry_wiring, "wiring"))});
        start(entry, "railward-trackside", "entry");
    }

    void start_desk() {
        dispatch::write_settings_file(folder / "desk.json", {"desk", "line.json", "desk.key", "orders.json",
                                                             admit("desk", link::Role::dispatcher), 0.2_s});
        start(desk, "railward", "desk", {"restrict", "serve", "--settings"});
    }

    /// It stands, and has no GNSS.
    void start_locomotive(int days) {
        const locomotive::ProgramSettings settings{
            .unit = "M62",
            .line = "line.json",
            .train = test::source_file("examples/trains/m62-3000t.json"),
            .signing_key = "M62.key",
            .gateway = admit("M62", link::Role::train, days),
            .gnss = gnss_port::TcpStream{"127.0.0.1", mute.port()},
            .io_module = cab.settings(),
            .installation = {.wheel = position::WheelSensor{.timing_error = 0.1_s}},
            .supervision = {.confirm_train_data = false},
            .trip_folder = "trips"};
        folder.write("M62.json", to_json(settings).pretty());
        start(locomotive, "railward-locomotive", "M62");
        await_trip();
    }

    void await_trip() {
        page_port = port_in(locomotive->announced("cab page", 30_s).value());
        trips.emplace_back(locomotive->announced("trip log", 30_s).value());
    }

    /// The EPV relay, and a driver who keeps pressing the button.
    void play_the_cab() {
        const supervision::CabContacts contacts{.reverser = reverser,
                                                .acknowledge = steady_now().microseconds / 300'000 % 2 == 0,
                                                .epv_held = cab.coil(wiring::coil::hold_epv)};
        const auto closed = wiring::encode(wiring::Inputs{.contacts = contacts}).contacts;
        cab.set_inputs(0, std::vector<bool>(closed.begin(), closed.end()));
    }

    bool cab_shows(std::string_view part) const {
        test::PageClient page{page_port};
        page.open_socket();
        return eventually([&] { return page.receive().value().find(part) != std::string::npos; });
    }

    bool logs(const std::string& name, std::string_view text) const {
        return eventually(
            [&] { return read_file(folder / (name + ".log"), mebibyte).find(text) != std::string::npos; });
    }

    bool archive_has(const std::string& rows) const {
        return eventually(
            [&] { return !OutsideSql{folder / "archive.sqlite"}("SELECT 1 FROM " + rows).empty(); });
    }

    /// From now on. A telegram holds its fingerprint with the lowest byte first.
    bool hears_orders_for(const std::string& fingerprint) const {
        std::string bytes;
        for (std::size_t at = fingerprint.size(); at > 0; at -= 2) {
            bytes += fingerprint.substr(at - 2, 2);
        }
        const OutsideSql sql{trips.back()};
        const std::string query =
            fmt::format("SELECT 1 FROM blocks WHERE rowid > {} + 2 AND instr(bytes, x'{}')",
                        sql("SELECT max(rowid) FROM blocks").at(0), bytes);
        return eventually([&] { return !sql(query).empty(); });
    }

    /// The gateway's list of open alarms comes to be this.
    bool alarms_are(const std::vector<std::string>& expected) const {
        return eventually([&] {
            return OutsideSql{folder / "archive.sqlite"}(
                       "SELECT unit, fault FROM alarms WHERE cleared_ms IS NULL ORDER BY unit, fault") ==
                   expected;
        });
    }

    /// Returns the new revision's fingerprint, as the archive spells it.
    std::string publish(std::uint32_t revision, bool is_held = false) {
        data.revision = revision;
        const Line line{data};
        release::write_release(folder / fmt::format("releases/{}.release", revision),
                               release::sign(line, owner, is_held));
        return fmt::format("{:016x}", static_cast<std::uint64_t>(telegram::fingerprint(line)));
    }

    void revoke(const std::string& name) const {
        authority::revoke(folder / "ca", name);
        folder.write("gw/authority.crl", read_file(folder / "ca/authority.crl", mebibyte));
    }

    test::ScratchFolder folder;
    const SigningKey owner{crypto::Secret{1}};
    LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
    test::MutePort mute;
    std::atomic<Reverser> reverser{Reverser::forward};
    simulator::IoModule lamps;
    simulator::IoModule cab;
    std::uint16_t port = 0;
    std::uint16_t page_port = 0;
    std::vector<std::filesystem::path> trips;
    std::optional<Child> gateway;
    std::optional<Child> entry;
    std::optional<Child> desk;
    std::optional<Child> locomotive;
};

// Verifies SR-Y5, SR-Y7 and SR-Y9.
TEST_F(Keys, ARevisionIsHeldAndThenTakenUpByALocomotiveOnlyAtRest) {
    start_gateway();
    start_entry();
    start_desk();
    start_locomotive(10);
    ASSERT_EQ(test::run_railward({"restrict", "add", "work_zone", "--track", "loop", "--reason", "tamping",
                                  "--settings", folder / "desk.json"})
                  .status,
              0);
    EXPECT_TRUE(cab_shows(R"("certificate_days":9)"));
    test::PageClient page{page_port};
    page.open_socket();
    ASSERT_TRUE(cab_shows(R"("brake":"released")"));
    page.send(R"({"version": 1, "request": "confirm_train_data", "driver": "0815"})");

    data.assumed_limit = 25_kmh;
    publish(2, true);
    for (const char* unit : {"entry", "desk", "M62"}) {
        ASSERT_TRUE(logs("gateway", fmt::format("{} is ready for revision 2", unit)));
    }
    EXPECT_THAT(OutsideSql{folder / "archive.sqlite"}("SELECT count(DISTINCT line) FROM telegrams"),
                ElementsAre("1"));

    const std::string next = publish(2);
    EXPECT_TRUE(cab_shows(R"("waiting_revision":2)"));
    EXPECT_TRUE(archive_has(
        "telegrams JOIN signal_changes ON telegram = id WHERE authentic AND signal = 'N' AND line = '" +
        next + "'"));
    EXPECT_TRUE(archive_has("telegrams WHERE authentic AND unit = 'desk' AND line = '" + next + "'"));
    ASSERT_TRUE(logs("gateway", "entry works from revision 2"));
    EXPECT_TRUE(cab_shows(R"("waiting_revision":2)"));

    // Without a gateway, the next trip can have the orders only from this one.
    ASSERT_TRUE(hears_orders_for(next));
    gateway.reset();
    reverser = Reverser::neutral;
    await_trip();
    EXPECT_TRUE(cab_shows(R"("waiting_revision":null)"));
    EXPECT_TRUE(cab_shows(R"("brake":"released")"));
    EXPECT_EQ(locomotive->stop(30_s), 0);
    start(locomotive, "railward-locomotive", "M62");
    await_trip();
    EXPECT_TRUE(cab_shows(R"("waiting_revision":null)"));
    EXPECT_EQ(locomotive->stop(30_s), 0);

    std::vector<std::string> headers;
    for (const std::filesystem::path& trip : trips) {
        const trip::Verification found = trip::verify_file(trip);
        EXPECT_EQ(found.integrity, trip::Integrity::whole);
        EXPECT_FALSE(recorder::replay(found.blocks, "trip").difference);
        headers.push_back(OutsideSql{trip}("SELECT line_revision, driver FROM trip").at(0));
    }
    EXPECT_THAT(headers, ElementsAre(testing::StartsWith("1|"), "2|0815", testing::StartsWith("2|")));
    EXPECT_THAT(OutsideSql{trips[1]}("SELECT instr(bytes, CAST('tamping' AS BLOB)) > 0 FROM blocks"),
                testing::Contains("1"));
}

// Verifies SR-Y8.
TEST_F(Keys, AUnitThatARevisionDoesNotFitSaysSoToTheDepot) {
    start_gateway();
    start_entry();
    const std::optional<UnitIndex> reporter = std::exchange(data.signals[1].unit, data.signals[0].unit);
    publish(2, true);
    EXPECT_TRUE(alarms_are({"entry|line_refused"}));
    EXPECT_TRUE(logs("entry", "N1"));
    data.signals[1].unit = reporter;
    publish(2, true);
    EXPECT_TRUE(alarms_are({}));
}

// Verifies SR-L15.
TEST_F(Keys, ADispatcherTakesNoRevisionUpWhileItsBookHasGoneBack) {
    start_gateway();
    start_desk();
    const auto add_order = [&] {
        test::run_railward({"restrict", "add", "work_zone", "--track", "loop", "--reason", "tamping",
                            "--settings", folder / "desk.json"});
        return read_file(folder / "orders.json", mebibyte);
    };
    const std::string older = add_order();
    const std::string newer = add_order();
    ASSERT_TRUE(logs("desk", "orders in force: 2"));
    folder.write("older.json", older);
    rename(folder / "older.json", folder / "orders.json");
    ASSERT_TRUE(logs("desk", "replaced by an older one"));

    const std::string next = publish(2);
    ASSERT_TRUE(logs("gateway", "desk waits to take up revision 2"));
    start_entry();
    ASSERT_TRUE(logs("gateway", "entry works from revision 2"));
    EXPECT_THAT(read_file(folder / "desk.log", mebibyte), testing::Not(testing::HasSubstr("is taken up")));
    folder.write("orders.json", newer);
    EXPECT_TRUE(archive_has("telegrams WHERE unit = 'desk' AND line = '" + next + "'"));
}

TEST_F(Keys, AUnitRefusesToStartWithACertificateOfAnotherRole) {
    start_gateway();
    dispatch::write_settings_file(folder / "desk.json", {"desk", "line.json", "desk.key", "orders.json",
                                                         admit("desk", link::Role::train)});
    start(desk, "railward", "desk", {"restrict", "serve", "--settings"});
    EXPECT_EQ(desk->wait(30_s), 2);
    EXPECT_TRUE(logs("desk", "--role dispatcher"));
}

// Verifies SR-Y11.
TEST_F(Keys, ATracksideUnitTakesUpOneRevisionAfterAnotherWithoutStartingAnew) {
    start_gateway();
    start_entry();
    for (const std::uint32_t revision : {2, 3}) {
        std::ranges::rotate(data.signals, data.signals.begin() + 1);
        const std::string next = publish(revision);
        EXPECT_TRUE(logs("gateway", fmt::format("entry works from revision {}", revision)));
        EXPECT_TRUE(
            archive_has(fmt::format("telegrams JOIN signal_changes ON telegram = id WHERE signal = 'N' AND "
                                    "aspect = 'clear' AND line = '{}'",
                                    next)));
    }
    EXPECT_THAT(read_file(folder / "gateway.log", mebibyte), testing::Not(testing::HasSubstr("has gone")));
    EXPECT_EQ(entry->stop(30_s), 0);
}

// Verifies SR-Y1, SR-Y2, SR-Y4 and SR-Y5.
TEST_F(Keys, RevocationEndsALiveConnectionAndOutlastsABadFileAndARestart) {
    start_gateway(20);
    start_entry(20);
    EXPECT_TRUE(alarms_are({"entry|expiring", "gw|expiring"}));
    EXPECT_TRUE(logs("entry", "The certificate of trackside entry expires on"));
    EXPECT_TRUE(logs("gateway", "The certificate of gateway gw expires on"));
    link::Client train{admit("M62", link::Role::train)};
    ASSERT_TRUE(train.take(30_s));
    train.send(telegram::encode({"M62", {}, {}, 1, {}, telegram::Orders{}}, owner));
    EXPECT_TRUE(logs("gateway", "a message from M62 is dropped: forbidden"));

    revoke("entry");
    EXPECT_TRUE(logs("gateway", "has gone: its certificate is revoked"));
    EXPECT_TRUE(logs("gateway", "is not admitted: its certificate is revoked"));
    EXPECT_TRUE(alarms_are({"gw|expiring"}));
    // Its own challenge comes back to it after whatever the subscription has brought.
    const Bytes echo = encode(telegram::Challenge{"M62", "M62"});
    train.send(encode(telegram::Subscription{"M62", {"entry"}}));
    train.send(echo);
    EXPECT_EQ(train.take(30_s).value().message, echo);

    folder.write("gw/authority.crl", "");
    EXPECT_TRUE(alarms_are({"gw|bad_revocation_list", "gw|expiring"}));
    gateway.reset();
    remove(folder / "gateway.log");
    start(gateway, "railward-gateway", "gateway");
    const link::Client stolen{{.port = port_in(gateway->announced("listening", 30_s).value()),
                               .credentials = {folder / "entry/authority.crt", folder / "entry/entry.crt",
                                               folder / "entry/entry.tls.key"}}};
    EXPECT_TRUE(logs("gateway", "is not admitted: its certificate is revoked"));
}

// Verifies SR-Y4.
TEST_F(Keys, AUnitLearnsOverTheLinkThatItsGatewayIsRevoked) {
    start_gateway();
    start_entry();
    ASSERT_TRUE(logs("gateway", "entry holds certificate"));
    revoke("gw");
    EXPECT_TRUE(logs("entry", "certificate is revoked"));
    EXPECT_TRUE(alarms_are({"gw|revoked"}));
    entry.reset();
    remove(folder / "entry.log");
    start(entry, "railward-trackside", "entry");
    EXPECT_TRUE(logs("entry", "certificate is revoked"));
    EXPECT_THAT(read_file(folder / "entry.log", mebibyte), testing::Not(testing::HasSubstr("is in force")));
}

}  // namespace
}  // namespace railward
