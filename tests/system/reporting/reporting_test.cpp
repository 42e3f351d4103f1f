#include <gmock/gmock.h>

#include <csignal>

#include "common/base/clock.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line/lineside.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/telegram/receiver.hpp"
#include "gateway/program/settings.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loop_station.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/authority/authority.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "trackside/program/settings_file.hpp"

// The real trackside unit, dispatcher and gateway, heard by a train's receiver.
namespace railward {
namespace {

using namespace test::loop_station;
using json::Field;
using process::Child;
using test::run_railward;
using testing::HasSubstr;

constexpr std::string_view wiring = R"({
  "id": "box", "period_s": 0.2,
  "signals": [{"id": "A", "table": "plain", "lamps": {"red": 100, "green": 101}}],
  "points": [{"id": "p1", "left": 102, "right": 103}],
  "tables": {"plain": {"lamps": ["red", "green"], "longest_phase_s": 0.2, "aspects": [
    {"aspect": "stop", "steady": ["red"]}, {"aspect": "clear", "steady": ["green"]}]}}
})";
const std::vector<bool> route_set{false, true, true, false};
const std::vector<bool> at_stop{true, false, true, false};

class Reporting : public testing::Test {
protected:
    Line enrol() const {
        LineData keyed = data();
        for (const UnitIndex unit : {box, desk}) {
            Unit& entry = keyed.units[slot(unit)];
            const auto made = run_railward({"keys", "new", folder / (entry.id + ".key"), "--json"});
            entry.key = key_from_hex(Field::parse(made.output, "output")["public_key"].text());
        }
        write_line_file(folder / "line.json", Line{keyed});
        return read_line_file(folder / "line.json");
    }

    link::ClientSettings admit(const std::string& name, link::Role role) const {
        return {.port = port,
                .credentials = authority::issue(folder / "tls", {{name, role}}, folder / "tls")};
    }

    void SetUp() override {
        authority::create(folder / "tls", "Test");
        const auto credentials = authority::issue(
            folder / "tls", {{"gateway", link::Role::gateway}, {"127.0.0.1"}}, folder / "tls");
        const gateway::ProgramSettings settings{{.credentials = credentials}, folder / "archive.sqlite"};
        gateway.emplace(test::program("railward-gateway"),
                        std::vector<std::string>{folder.write("gateway.json", to_json(settings).pretty())});
        const std::string address = gateway->announced("listening", 30_s).value();
        port = static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));

        train.emplace(admit("train-1", link::Role::train));
        unit_settings = {"line.json", "box.key", module->settings(), admit("box", link::Role::trackside),
                         trackside::read_unit_settings(Field::parse(wiring, "wiring"))};
        dispatch::write_settings_file(folder / "desk.json", {"desk", "line.json", "desk.key", "orders.json",
                                                             admit("desk", link::Role::dispatcher), 0.2_s});
    }

    Child start_unit() const {
        write_settings_file(folder / "box.json", unit_settings);
        return {test::program("railward-trackside"), {folder / "box.json"}, folder / "box.log"};
    }

    Child start_serving() const {
        return {test::program("railward"),
                {"restrict", "serve", "--settings", folder / "desk.json"},
                folder / "desk.log"};
    }

    test::Finished restrict(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), "restrict");
        arguments.insert(arguments.end(), {"--settings", folder / "desk.json"});
        return run_railward(arguments);
    }

    std::string log_of(const std::string& unit) const {
        return read_file(folder / (unit + ".log"), mebibyte);
    }

    /// Plays the train until the condition holds.
    bool hears(const std::function<bool()>& condition) {
        return test::eventually([&] {
            while (const auto event = train->take()) {
                if (event->kind == link::Client::Event::Kind::connected) {
                    train->send(encode(receiver.subscription(std::array{box}, {})));
                }
                take(receiver.receive(steady_now(), event->message));
            }
            lineside.advance_to(steady_now());
            return condition();
        });
    }

    bool hears_fresh(Aspect aspect, PointPosition position = PointPosition::left) {
        return hears([&] {
            return lineside.is_fresh(box) && lineside[signal_a].aspect == aspect && lineside[p1] == position;
        });
    }

    void take(const telegram::Reception& reception) {
        if (reception.challenge) {
            train->send(*reception.challenge);
        }
        if (!reception.delivery || !reception.delivery->sampled) {
            return;
        }
        const auto& [unit, body, sampled] = *reception.delivery;
        if (unit == box) {
            lineside.report(unit, std::get<TracksideState>(body), *sampled);
        } else {
            orders = std::get<telegram::Orders>(body);
            orders_sampled = *sampled;
        }
    }

    const test::ScratchFolder folder{};
    const Line line = enrol();
    std::optional<simulator::IoModule> module{std::in_place};
    std::optional<Child> gateway;
    std::uint16_t port = 0;
    trackside::ProgramSettings unit_settings;

    std::optional<link::Client> train;
    const crypto::Ed25519Verifier verifier{};
    telegram::Receiver receiver{line, verifier, {"train-1", telegram::fingerprint(line), {}, 2_s}};
    Lineside lineside{line, 2_s};
    std::optional<telegram::Orders> orders;
    Instant orders_sampled;
};

// Verifies SR-T5.
TEST_F(Reporting, FollowsTheContactsAndTheHealthOfTheIoModule) {
    module->set_inputs(100, route_set);
    Child unit = start_unit();
    ASSERT_TRUE(hears_fresh(Aspect::clear));
    module->set_inputs(100, at_stop);
    ASSERT_TRUE(hears_fresh(Aspect::stop));
    module->set_inputs(100, route_set);
    ASSERT_TRUE(hears_fresh(Aspect::clear));

    module.reset();
    ASSERT_TRUE(hears_fresh(Aspect::stop, PointPosition::no_end_position));
    module.emplace(unit_settings.io.port).set_inputs(100, route_set);
    ASSERT_TRUE(hears_fresh(Aspect::clear));

    unit.signal(SIGINT);
    EXPECT_EQ(unit.wait(30_s), 0);
    EXPECT_THAT(log_of("box"), testing::AllOf(HasSubstr("signal A: clear"), HasSubstr("reporting Stop")));
}

// Verifies SR-H4.
TEST_F(Reporting, StopsASignalWhoseBackContactDisagreesAndKeepsItsPoint) {
    unit_settings.wiring.contacts = {{101, 104}};
    module->set_inputs(100, route_set);
    Child unit = start_unit();
    ASSERT_TRUE(hears_fresh(Aspect::clear));
    module->set_inputs(104, {true});
    ASSERT_TRUE(hears_fresh(Aspect::stop));
    module->set_inputs(104, {false});
    ASSERT_TRUE(hears_fresh(Aspect::clear));
    EXPECT_EQ(unit.stop(30_s), 0);
    EXPECT_THAT(log_of("box"), HasSubstr("input 101 disagrees with its back contact"));
}

// Verifies SR-L2.
TEST_F(Reporting, ExpiresWhenTheUnitIsKilledAndResumesWhenItIsRestarted) {
    module->set_inputs(100, route_set);
    Child killed = start_unit();
    ASSERT_TRUE(hears_fresh(Aspect::clear));
    killed.signal(SIGKILL);
    ASSERT_TRUE(hears([&] { return !lineside.is_fresh(box); }));
    Child restarted = start_unit();
    EXPECT_TRUE(hears_fresh(Aspect::clear));
    EXPECT_EQ(restarted.stop(30_s), 0);
}

TEST_F(Reporting, DoesNotStartWithAnotherUnitsKeyOrCertificate) {
    unit_settings.key = "desk.key";
    EXPECT_EQ(start_unit().wait(30_s), 2);
    EXPECT_THAT(log_of("box"), HasSubstr("box.json: the line does not hold this key"));
    unit_settings.key = "box.key";
    unit_settings.gateway = admit("block", link::Role::trackside);
    EXPECT_EQ(start_unit().wait(30_s), 2);
    EXPECT_THAT(log_of("box"), HasSubstr("gateway.certificate names block"));
}

TEST_F(Reporting, KeysAreShownAgainAndNeverOverwritten) {
    EXPECT_EQ(run_railward({"keys", "new", folder / "box.key"}).status, 2);
    EXPECT_THAT(run_railward({"keys", "show", folder / "box.key"}).output,
                HasSubstr(key_to_hex(*line[box].key)));
}

// Verifies SR-L14.
TEST_F(Reporting, OrdersReachTheTrainUntilTheyAreLifted) {
    const auto early = restrict({"add", "speed_limit", "--speed", "25", "--from", "A", "--to", "through@50"});
    EXPECT_EQ(early.status, 0);
    EXPECT_THAT(early.output,
                HasSubstr("Issued order 1: speed limit of 25 km/h\n  track west, 900 to 1000 m"));
    EXPECT_THAT(early.errors, HasSubstr("until `railward restrict serve` runs"));

    Child serving = start_serving();
    ASSERT_TRUE(hears([&] { return orders.has_value(); }));
    EXPECT_TRUE(orders->in_force.at(0).speed == 25_kmh);
    EXPECT_EQ(restrict({"serve"}).status, 2);

    EXPECT_THAT(restrict({"add", "remote_stop"}).errors, HasSubstr("say whom to stop"));
    const auto stop = restrict({"add", "remote-stop", "--all-trains", "--reason", "flood", "--json"});
    EXPECT_EQ(Field::parse(stop.output, "output")["service"].text(), "on_air");
    EXPECT_EQ(stop.errors, "");
    ASSERT_TRUE(hears([&] { return orders->in_force.size() == 2; }));

    EXPECT_EQ(restrict({"lift", "1"}).status, 0);
    ASSERT_TRUE(hears([&] { return orders->in_force.size() == 1; }));
    EXPECT_EQ(orders->in_force[0].reason, "flood");
    EXPECT_THAT(restrict({"list"}).output, HasSubstr("Order 2: remote stop of every train"));
    EXPECT_EQ(restrict({"lift", "1"}).status, 2);
    EXPECT_EQ(serving.stop(30_s), 0);
}

// Verifies SR-L15.
TEST_F(Reporting, AnOlderCopyOfTheBookLiftsNothing) {
    Child serving = start_serving();
    ASSERT_TRUE(hears([&] { return orders.has_value(); }));
    const std::string empty_book = read_file(folder / "orders.json", mebibyte);
    restrict({"add", "work_zone", "--track", "loop"});
    ASSERT_TRUE(hears([&] { return orders->in_force.size() == 1; }));
    const std::string true_book = read_file(folder / "orders.json", mebibyte);

    write_file(folder / "orders.json", empty_book);
    ASSERT_TRUE(hears([&] { return log_of("desk").find("older one") != std::string::npos; }));
    ASSERT_TRUE(hears([&] { return steady_now() - orders_sampled > 1.5_s; }));
    EXPECT_EQ(orders->in_force.size(), 1);
    EXPECT_THAT(restrict({"list"}).errors, HasSubstr("off the air"));

    write_file(folder / "orders.json", true_book);
    EXPECT_TRUE(hears([&] { return steady_now() - orders_sampled < 1_s; }));
}

}  // namespace
}  // namespace railward
