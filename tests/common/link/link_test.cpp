#include <gmock/gmock.h>

#include <atomic>
#include <future>
#include <thread>

#include "common/base/clock.hpp"
#include "common/link/client.hpp"
#include "common/link/server.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/authority/authority.hpp"

namespace railward::link {
namespace {

using test::eventually;
using Kind = Client::Event::Kind;

enum : std::uint8_t { ask_for_flood = 0xF1, make_it_throw = 0xF2, freeze_it = 0xF3 };

/// Greets a peer with its role and name, and sends each message back.
class Echo final : public Server::Handler {
public:
    explicit Echo(const ServerSettings& settings)
        : server(settings), thread_([this](const std::stop_token& stop) { server.run(*this, stop); }) {}
    ~Echo() override {
        frozen = false;
        thread_.request_stop();
        thread_.join();
    }

    void opened(ConnectionId connection, const Identity& peer) override {
        ++admitted;
        const std::string greeting = fmt::format("{} {}", name_of(peer.role), peer.name);
        server.send(connection, {greeting.begin(), greeting.end()});
    }

    void received(ConnectionId connection, ByteView message) override {
        const int command = message.size() == 1 ? message[0] : 0;
        if (command == make_it_throw) {
            throw std::runtime_error{"asked to"};
        }
        frozen = command == freeze_it;
        eventually([&] { return !frozen; });
        for (int i = 0; i < (command == ask_for_flood ? 100'000 : 1); ++i) {
            server.send(connection, {message.begin(), message.end()});
        }
    }

    void closed(ConnectionId /*connection*/) noexcept override { ++gone; }

    Server::Figures figures() {
        const auto answer = std::make_shared<std::promise<Server::Figures>>();
        server.post([this, answer] { answer->set_value(server.figures()); });
        return answer->get_future().get();
    }

    Server server;
    std::atomic<int> admitted = 0;
    std::atomic<int> gone = 0;
    std::atomic<bool> frozen = false;

private:
    std::jthread thread_;
};

class Link : public testing::Test {
protected:
    Link() {
        authority::create(folder / "ours", "Ours");
        authority::create(folder / "theirs", "Theirs");
        listening.credentials = issue("ours", {{"gw", Role::gateway}, {"127.0.0.1"}});
        calling.credentials = issue("ours", {{"ТЭ10 № 7", Role::train}});
    }

    Credentials issue(std::string_view by, const authority::Application& application) const {
        return authority::issue(folder / by, application, folder / by);
    }

    void start() {
        echo.emplace(listening);
        calling.port = listening.port = echo->server.port();
    }

    static Bytes next(Client& client, Kind kind) {
        const Client::Event event = client.take(30_s).value();
        EXPECT_EQ(event.kind, kind);
        return event.message;
    }

    static std::string greeting(Client& client) {
        next(client, Kind::connected);
        const Bytes text = next(client, Kind::message);
        return {text.begin(), text.end()};
    }

    static bool has_trouble(const Client& client, std::string_view part) {
        return eventually([&] { return client.trouble().find(part) != std::string::npos; });
    }

    void expect_turned_away(std::string_view why) {
        Client client{calling};
        EXPECT_TRUE(has_trouble(client, why)) << client.trouble();
        EXPECT_FALSE(client.take());
        EXPECT_EQ(echo->admitted, 0);
    }

    test::ScratchFolder folder;
    ServerSettings listening;
    ClientSettings calling;
    std::optional<Echo> echo;
};

TEST_F(Link, NamesThePeerAndCarriesMessagesWholeAndInOrder) {
    start();
    Client client{calling};
    EXPECT_EQ(greeting(client), "train ТЭ10 № 7");
    EXPECT_EQ(client.identity(), (Identity{"ТЭ10 № 7", Role::train}));
    const std::vector<Bytes> messages{{}, {0, 0xFF, 0}, Bytes(65'536, 7), {1}, {2}};
    for (const Bytes& message : messages) {
        EXPECT_TRUE(client.send(message));
    }
    for (const Bytes& message : messages) {
        EXPECT_EQ(next(client, Kind::message), message);
    }
    EXPECT_FALSE(client.send(Bytes(65'537)));
}

// Verifies SR-U1.
TEST_F(Link, AUnitRefusesAGatewayOfAnotherAuthority) {
    listening.credentials = issue("theirs", {{"stranger", Role::gateway}, {"127.0.0.1"}});
    start();
    expect_turned_away("certificate is refused");
}

// Verifies SR-U1.
TEST_F(Link, TheGatewayRefusesAnExpiredUnit) {
    calling.credentials = issue("ours", {{"old", Role::train}, {}, -1});
    start();
    expect_turned_away("certificate expired");
}

// Verifies SR-U1.
TEST_F(Link, AUnitRefusesAGatewayCertifiedForAnotherHost) {
    listening.credentials = issue("ours", {{"far", Role::gateway}, {"gateway.example"}});
    start();
    expect_turned_away("mismatch");
}

TEST_F(Link, FindsTheGatewayByName) {
    listening.credentials = issue("ours", {{"near", Role::gateway}, {"localhost"}});
    start();
    calling.host = "localhost";
    Client client{calling};
    next(client, Kind::connected);
}

TEST_F(Link, RefusesUnusableCredentialsAndAddressesAtOnce) {
    const auto with = [&](auto Credentials::* member, const std::filesystem::path& file) {
        ClientSettings wrong = calling;
        wrong.credentials.*member = file;
        return wrong;
    };
    EXPECT_REFUSED(Client{with(&Credentials::key, listening.credentials.key)}, "not the key of its");
    EXPECT_REFUSED(Client{with(&Credentials::key, folder / "absent")}, "absent: cannot be read");
    EXPECT_REFUSED(Client{with(&Credentials::certificate, folder.write("x", "hello"))}, "x: holds no cert");
    EXPECT_REFUSED(Client{with(&Credentials::authority, folder / "theirs/authority.crt")}, "not issued by");
    EXPECT_REFUSED(Server{{.credentials = calling.credentials}}, "is for the role train");
    start();
    EXPECT_REFUSED(Server{listening}, "cannot listen on 127.0.0.1 port");
}

// Verifies SR-U2.
TEST_F(Link, ReconnectsUnaidedAndSendsNothingStale) {
    start();
    Client client{calling};
    greeting(client);
    echo.reset();
    next(client, Kind::disconnected);
    EXPECT_FALSE(client.connected());
    EXPECT_FALSE(client.send({1}));

    start();
    greeting(client);
    EXPECT_EQ(client.trouble(), "");
    client.send({2});
    EXPECT_EQ(next(client, Kind::message), Bytes{2});
}

// Verifies SR-U2.
TEST_F(Link, NoticesAGatewayThatHasFallenSilent) {
    start();
    calling.limits.silence = 2_s;
    Client client{calling};
    greeting(client);
    EXPECT_FALSE(client.take(3_s)) << "pings must keep an idle link up";
    client.send({freeze_it});
    next(client, Kind::disconnected);
    EXPECT_EQ(client.trouble(), "nothing was heard for 2 s");
}

// Verifies SR-U2.
TEST_F(Link, GivesUpAHandshakeThatStallsAndTriesAgain) {
    const test::MutePort mute;
    calling.port = mute.port();
    calling.limits.handshake = 0.3_s;
    const Client client{calling};
    EXPECT_TRUE(has_trouble(client, "TLS handshake took too long"));
    EXPECT_TRUE(test::is_hung_up(mute.accept()));
    EXPECT_TRUE(mute.accept().is_open());
}

// Verifies SR-U3.
TEST_F(Link, HangsUpOnCallersThatStallOrSpeakNoTls) {
    listening.limits.handshake = 0.3_s;
    start();
    EXPECT_TRUE(test::is_hung_up(test::connect_to_loopback(calling.port)));
    const Descriptor browser = test::connect_to_loopback(calling.port);
    test::write_text(browser, "GET /link/1 HTTP/1.1\r\nHost: x\r\n\r\n");
    EXPECT_TRUE(test::is_hung_up(browser));
    EXPECT_EQ(echo->admitted, 0);
}

// Verifies SR-U3.
TEST_F(Link, CutsOffOnlyThePeerThatBreaksALimit) {
    listening.limits.longest_message = 1024;
    start();
    Client bystander{calling};
    greeting(bystander);
    Client client{calling};
    for (const Bytes& fault : {Bytes(1025), Bytes{ask_for_flood}, Bytes{make_it_throw}}) {
        greeting(client);
        client.send(fault);
        while (client.take(30_s).value().kind != Kind::disconnected) {
        }
        bystander.send({5});
        EXPECT_EQ(next(bystander, Kind::message), Bytes{5});
    }
    EXPECT_TRUE(eventually([&] { return echo->gone == 3; }));
}

// Verifies SR-U3.
TEST_F(Link, AClientThatTakesNothingDoesNotHoardMessages) {
    start();
    calling.limits.longest_queue = 4096;
    Client client{calling};
    EXPECT_TRUE(eventually([&] {
        client.send(Bytes(1000));
        return echo->gone > 0;
    }));
}

// Verifies SR-U3.
TEST_F(Link, AdmitsNoMoreThanItsLimitUntilOneLeaves) {
    listening.most_connections = 1;
    start();
    std::optional<Client> first{calling};
    greeting(*first);
    Client second{calling};
    EXPECT_TRUE(eventually([&] { return !second.trouble().empty(); }));
    EXPECT_EQ(echo->admitted, 1);
    first.reset();
    next(second, Kind::connected);
}

// Verifies SR-U3.
TEST_F(Link, CutsOffAPeerThatFloodsIt) {
    start();
    Client bystander{calling};
    greeting(bystander);
    Client flooder{calling};
    greeting(flooder);
    EXPECT_TRUE(eventually([&] {
        for (int i = 0; i < 100; ++i) {
            flooder.send({1});
            flooder.take();
        }
        return echo->gone > 0;
    }));
    bystander.send({5});
    EXPECT_EQ(next(bystander, Kind::message), Bytes{5});
    EXPECT_GE(echo->figures().cut_off, 1);
    EXPECT_GE(echo->figures().received, 2000);
}

TEST_F(Link, RevocationEndsALiveConnectionAtEitherEndAndBarsTheNext) {
    start();
    Client client{calling};
    greeting(client);
    echo->server.disown({client.certificate().serial});
    next(client, Kind::disconnected);
    EXPECT_TRUE(eventually([&] { return echo->figures().not_admitted > 0; }));
    EXPECT_EQ(echo->admitted, 1);

    echo->server.disown({});
    EXPECT_TRUE(eventually([&] { return echo->admitted == 2; }));
    client.disown({echo->server.own_certificate().serial});
    EXPECT_TRUE(has_trouble(client, "revoked"));
    EXPECT_FALSE(client.connected());
}

TEST_F(Link, DialsOnlyThroughTheInterfaceOfItsBearer) {
    start();
    calling.bearer.interface = "absent0";
    expect_turned_away("No such device");
    calling.bearer.interface = "lo";
    Client client{calling};
    next(client, Kind::connected);
}

class TwoRoutes : public Link {
protected:
    void SetUp() override {
        spare.emplace(listening);
        start();
        calling.bearer.age_limit = 2_s;
        calling.fallbacks = {{"127.0.0.1", spare->server.port()}};
        client.emplace(calling);
        ASSERT_TRUE(moves_to(0));
        ASSERT_TRUE(eventually([&] { return spare->figures().on_standby == 1; }));
    }

    /// Without ever being left with no link.
    bool moves_to(std::size_t route) {
        for (auto event = client->take(30_s); event && event->kind != Kind::disconnected;
             event = client->take(30_s)) {
            if (event->kind == Kind::connected && event->route == route) {
                next(*client, Kind::message);
                client->send({7});
                return next(*client, Kind::message) == Bytes{7};
            }
        }
        return false;
    }

    std::optional<Echo> spare;
    std::optional<Client> client;
};

TEST_F(TwoRoutes, AUnitLeavesAGatewayThatEndsAndReturnsOnceItHasProvedItself) {
    EXPECT_EQ(spare->admitted, spare->gone) << "a handler knows nothing of a standby";
    echo.reset();
    ASSERT_TRUE(moves_to(1));
    const Instant restarted = steady_now();
    start();
    ASSERT_TRUE(moves_to(0));
    EXPECT_GE((steady_now() - restarted).si(), 2);
}

TEST_F(TwoRoutes, AUnitLeavesARouteThatStallsButOnlyForOneThatAnswers) {
    client->send({freeze_it});
    ASSERT_TRUE(moves_to(1));
    echo->frozen = false;
    ASSERT_TRUE(moves_to(0));

    spare.reset();
    client->send({freeze_it});
    EXPECT_FALSE(client->take(1.5_s));
    echo->frozen = false;
    EXPECT_EQ(next(*client, Kind::message), Bytes{freeze_it});
}

TEST(LinkSettings, HoldSeveralRoutes) {
    const auto read = [](const std::string& fallback) {
        return read_client_settings(json::Field::parse(
            R"({"host": "a", "port": 1, "authority": "/a", "certificate": "/c", "key": "/k", "bearer": "LTE",
                "age_limit_s": 3, "fallbacks": [)" +
                fallback + "]}",
            "s.json"));
    };
    const ClientSettings given = read(R"({"host": "b", "port": 2, "interface": "ppp0"})");
    const auto routes = read_client_settings(json::Field::parse(to_json(given).pretty(), "again")).routes();
    ASSERT_EQ(routes.size(), 2);
    EXPECT_EQ(routes[0].bearer.age_limit, 3_s);
    EXPECT_EQ(routes[1].bearer.interface, "ppp0");
    EXPECT_EQ(routes[1].bearer.age_limit, std::nullopt);
    EXPECT_REFUSED(read(R"({"host": "b", "port": 2, "age_limit": 6})"), "age_limit_s");
}

TEST(LinkSettings, AreReadAndWritten) {
    const auto read = [](const std::string& more) {
        return read_client_settings(json::Field::parse(
            R"({"host": "gw", "authority": "/a", "certificate": "/c", "key": "/k", )" + more + "}",
            "s.json"));
    };
    const ClientSettings given = read(R"("port": 7443, "limits": {"silence_s": 30}, "first_retry_s": 5)");
    const ClientSettings again = read_client_settings(json::Field::parse(to_json(given).pretty(), "again"));
    EXPECT_EQ(again.port, 7443);
    EXPECT_EQ(again.credentials.key, "/k");
    EXPECT_EQ(again.limits.silence, 30_s);
    EXPECT_EQ(again.longest_retry, 5_s);

    EXPECT_REFUSED(read(R"("port": 0)"), "s.json: port");
    EXPECT_REFUSED(read(R"("port": 1, "limits": {"silence": 3})"), "silence_s");
    EXPECT_REFUSED(read(R"("port": 1, "limits": {"queue_bytes": 4096})"), "raise queue_bytes to 131072");
}

}  // namespace
}  // namespace railward::link
