#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <random>

#include "common/distribution/messages.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/release/release.hpp"
#include "common/telegram/messages.hpp"
#include "common/upload/messages.hpp"
#include "gateway/cluster/probe.hpp"
#include "gateway/monitoring/listener.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tests/support/shell.hpp"
#include "tools/authority/authority.hpp"
#include "tools/authority/roll.hpp"
#include "tools/local_cluster/local_cluster.hpp"
#include "tools/simulator/signatures/skipped.hpp"

// Real gateways and nats-servers, with bare links for units.
namespace railward::cluster {
namespace {

using namespace demo;
using link::Client;
using telegram::Subscription;
using test::eventually;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using upload::Receipt;
using enum Server;

class Clustered : public testing::Test {
protected:
    LocalCluster::Plan plan() {
        authority::create(folder / "ca", "Test");
        return {.programs = test::program("railward-gateway").parent_path(),
                .folder = folder / "",
                .certify = [this](const std::string& name, const std::filesystem::path& into) {
                    return authority::issue(folder / "ca", {{name, link::Role::gateway}, {"127.0.0.1"}},
                                            into);
                }};
    }

    const link::Credentials& papers_of(const link::Identity& unit) {
        if (!papers.contains(unit.name)) {
            papers[unit.name] = authority::issue(folder / "ca", {unit}, folder / "units");
        }
        return papers[unit.name];
    }

    std::unique_ptr<Client> connect(const std::string& name, link::Role role, Server gateway) {
        auto client = std::make_unique<Client>(
            link::ClientSettings{"127.0.0.1", cluster.port(gateway), papers_of({name, role})});
        EXPECT_EQ(client->take(30_s).value().kind, Client::Event::Kind::connected);
        return client;
    }

    Bytes told(const std::string& unit, const telegram::Body& body) {
        return telegram::encode({unit, {}, telegram::Epoch{1}, ++sequence, {}, body}, signer);
    }

    Bytes aspect(Aspect shown) { return told("box", TracksideState{{{shown}}, {}}); }
    static Bytes next(Client& client) { return client.take(30_s).value().message; }

    static Receipt upload_from(Client& client) {
        const Bytes packed = pack(upload::Batch{upload::Stream{7}, 1, {{records::Kind::unit_started, 1}}});
        const std::size_t half = packed.size() / 2;
        client.send(encode(upload::Piece{1, packed.size(), 0, ByteView{packed}.first(half)}));
        const Receipt first = upload::decode_receipt(next(client)).value();
        if (first.verdict != Receipt::Verdict::go_on) {
            return first;
        }
        client.send(encode(upload::Piece{2, packed.size(), half, ByteView{packed}.subspan(half)}));
        return upload::decode_receipt(next(client)).value();
    }

    std::vector<std::string> rows(Server gateway, const std::string& query) const {
        return test::OutsideSql{cluster.file(gateway, "sqlite")}(query);
    }

    bool shows(Server gateway, const std::string& metric, std::int64_t value) const {
        return eventually([&] {
            const auto metrics = cluster.metrics(gateway);
            return metrics.contains(metric) && metrics.at(metric) == value;
        });
    }

    void restart(Server gateway, const std::function<void(gateway::ProgramSettings&)>& amend) {
        gateway::ProgramSettings settings = gateway::read_program_settings(cluster.file(gateway, "json"));
        amend(settings);
        write_file(cluster.file(gateway, "json"), to_json(settings).pretty());
        EXPECT_EQ(cluster[gateway].stop(30_s), 0);
        cluster.start(gateway);
    }

    static bool holds(const std::filesystem::path& log, std::string_view text) {
        return eventually([&] { return read_file(log, mebibyte).find(text) != std::string::npos; });
    }

    test::ScratchFolder folder;
    LocalCluster cluster{plan()};
    std::map<std::string, link::Credentials> papers;
    simulator::SkippedSignatures signer;
    std::uint64_t sequence = 0;
};

// Verifies SR-Z1.
TEST_F(Clustered, CarriesEveryKindOfMessageBetweenUnitsOfAnyName) {
    const std::string odd = "Rīga a.b * >";
    const auto box = connect(odd, link::Role::trackside, gateway_2);
    const auto desk = connect("desk", link::Role::dispatcher, gateway_2);
    const auto ahead = connect("ahead", link::Role::train, gateway_2);
    const auto train = connect("train", link::Role::train, gateway_1);
    const Bytes first = told(odd, TracksideState{});
    box->send(first);
    ASSERT_TRUE(shows(gateway_2, "link_received_messages_total", 1));

    train->send(encode(Subscription{"train", {"desk", odd}, {telegram::Area{7}}}));
    EXPECT_EQ(next(*train), first);
    const telegram::Challenge challenge{"train", odd, telegram::Nonce{5}};
    train->send(encode(challenge));
    EXPECT_EQ(next(*box), encode(challenge));
    for (const auto& [sender, message] :
         {std::pair{box.get(), encode(telegram::Answer{challenge}, signer)},
          std::pair{box.get(), told(odd, TracksideState{})},
          std::pair{desk.get(), told("desk", telegram::Orders{})},
          std::pair{ahead.get(), told("ahead", telegram::TrainReport{telegram::Area{7}})}}) {
        sender->send(message);
        EXPECT_EQ(next(*train), message);
    }
}

// Verifies SR-Z4 and SR-Z5.
TEST_F(Clustered, RecordsWaitForTheirDepotThroughTheDeathOfBothGateways) {
    auto box = connect("box", link::Role::trackside, gateway_2);
    cluster.kill(gateway_1);
    for (const Aspect shown : {Aspect::stop, Aspect::clear, Aspect::clear, Aspect::caution}) {
        box->send(aspect(shown));
    }
    EXPECT_EQ(upload_from(*box).verdict, Receipt::Verdict::refused);
    const std::string in_transit = R"(cluster_changes_in_transit{depot="gateway-1"})";
    ASSERT_TRUE(shows(gateway_2, in_transit, 3));
    cluster.kill(gateway_2);

    // The unit reaches the depot before its earlier changes do.
    cluster.start(gateway_1);
    box = connect("box", link::Role::trackside, gateway_1);
    box->send(aspect(Aspect::caution));
    ASSERT_TRUE(eventually([&] { return rows(gateway_1, "SELECT 1 FROM signal_changes").size() == 1; }));
    cluster.start(gateway_2);
    ASSERT_TRUE(eventually([&] { return rows(gateway_2, "SELECT 1 FROM transit").empty(); }));
    EXPECT_THAT(rows(gateway_1,
                     "SELECT aspect FROM signal_changes JOIN telegrams ON id = telegram ORDER BY sequence"),
                ElementsAre("stop", "clear", "caution"));

    ASSERT_TRUE(eventually([&] { return cluster.is_whole(); }));
    for (const Server gateway : {gateway_2, gateway_1, gateway_2}) {
        box = connect("box", link::Role::trackside, gateway);
        EXPECT_EQ(upload_from(*box), (Receipt{2, Receipt::Verdict::committed, 1, 65'536}));
        EXPECT_THAT(rows(gateway_1, "SELECT unit, records FROM streams"), ElementsAre("box|1"));
    }
    EXPECT_THAT(rows(gateway_2, "SELECT unit FROM streams UNION SELECT unit FROM telegrams"), IsEmpty());
}

// Verifies SR-Z5.
TEST_F(Clustered, ALargeRecordingArrivesWholeAndOnceAlthoughItsNodeIsKilledHalfWay) {
    std::mt19937 random{1};
    Bytes sound(500'000);
    std::ranges::generate(sound, [&] { return static_cast<std::uint8_t>(random()); });
    const Bytes packed =
        pack(upload::Batch{upload::Stream{7}, 1, {{records::Kind::circuit_passage, 1, sound}}});
    const auto box = connect("box", link::Role::trackside, gateway_2);
    constexpr std::size_t piece = 16'384;
    std::size_t offset = 0;
    Receipt receipt;
    for (std::uint64_t serial = 1; receipt.verdict != Receipt::Verdict::committed; ++serial) {
        ASSERT_LT(serial, 100'000);
        if (serial == 15) {
            cluster.kill(cluster.node_of(gateway_1).value());
        }
        const ByteView bytes = ByteView{packed}.subspan(offset, std::min(piece, packed.size() - offset));
        box->send(encode(upload::Piece{serial, packed.size(), offset, bytes}));
        receipt = upload::decode_receipt(next(*box)).value();
        offset = receipt.verdict == Receipt::Verdict::go_on ? offset + piece : 0;
    }
    // Noise is no passage, so the archive keeps it as it came.
    EXPECT_TRUE(rows(gateway_1, "SELECT hex(payload) FROM unfiled_records") ==
                std::vector{fmt::format("{:02X}", fmt::join(sound, ""))});
}

// Verifies SR-Z6.
TEST_F(Clustered, ARoleMaySendAndReadNoMoreThroughAnotherGateway) {
    const auto box = connect("box", link::Role::trackside, gateway_1);
    const auto train = connect("train", link::Role::train, gateway_1);
    const auto ahead = connect("ahead", link::Role::train, gateway_2);
    box->send(encode(Subscription{"box", {"ahead"}}));
    train->send(encode(Subscription{"train", {"ahead"}}));
    ASSERT_TRUE(shows(gateway_1, "link_received_messages_total", 2));
    ahead->send(told("ahead", telegram::TrainReport{telegram::Area{7}}));
    next(*train);

    ahead->send(told("ahead", TracksideState{}));
    ahead->send(encode(telegram::Answer{{"box", "ahead", telegram::Nonce{1}}}, signer));
    const Bytes report = told("ahead", telegram::TrainReport{telegram::Area{7}});
    const Bytes challenge = encode(telegram::Challenge{"ahead", "box", telegram::Nonce{2}});
    ahead->send(report);
    ahead->send(challenge);
    EXPECT_EQ(next(*train), report);
    EXPECT_EQ(next(*box), challenge);
}

// Verifies SR-Z9.
TEST_F(Clustered, AReleaseAtOneGatewayIsOfferedAtAnotherUntilItIsWithdrawn) {
    const auto owner = crypto::SigningKey::generate();
    LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
    data.owner = owner.public_key();
    data.revision = 8;
    for (std::uint8_t high = 0; high < 30; ++high) {
        for (std::uint8_t low = 0; low < 100; ++low) {
            data.units.push_back(
                {fmt::format("{}-{}", high, low), Role::train, crypto::sha256(Bytes{high, low})});
        }
    }
    const Line line{data};
    const release::Release held = release::sign(line, owner, true);
    const release::Release published = release::sign(line, owner);
    ASSERT_GT(held.packed.size(), 65'536) << "so that it travels in several parts";
    const std::filesystem::path file = folder / "releases/8.release";
    create_directory(file.parent_path());
    restart(gateway_1, [&](gateway::ProgramSettings& settings) { settings.releases = file.parent_path(); });

    std::unique_ptr<Client> train;
    const auto is_offered = [&](const Bytes& heading) {
        return eventually([&] {
            const auto offer = distribution::decode_offer(train->take().value_or(Client::Event{}).message);
            return offer && offer->heading == heading;
        });
    };
    const auto enquire = [&] {
        train = connect("M62", link::Role::train, gateway_2);
        const auto lineage = static_cast<std::uint64_t>(release::lineage_of(data.name, owner.public_key()));
        train->send(encode(distribution::Enquiry{.lineage = lineage, .in_use = 7}));
    };
    enquire();
    write_release(file, held);
    EXPECT_TRUE(is_offered(held.heading.bytes));
    write_release(file, published);
    EXPECT_TRUE(is_offered(published.heading.bytes));

    cluster.kill(gateway_1);
    cluster.kill(gateway_2);
    cluster.start(gateway_2);
    enquire();
    EXPECT_TRUE(is_offered(published.heading.bytes));
    remove(file);
    cluster.start(gateway_1);
    EXPECT_TRUE(is_offered({}));
}

TEST_F(Clustered, CriteriaReachAUnitAtAnotherGatewayOnce) {
    const auto box = connect("box", link::Role::trackside, gateway_2);
    cluster.kill(gateway_1);
    rows(gateway_1, R"(INSERT INTO circuits (id, unit, name) VALUES (1, 'box', 'T1');
        INSERT INTO circuit_updates VALUES (1, 1, 1, 'desk', '{}', 0, x'520108', 0, 'u', 'waiting', NULL, NULL))");
    cluster.start(gateway_1);
    EXPECT_THAT(next(*box), ElementsAre('R', 1, 8));
    const std::int64_t notes = cluster.metrics(gateway_2)["cluster_received_notes_total"];
    ASSERT_TRUE(
        eventually([&] { return cluster.metrics(gateway_2)["cluster_received_notes_total"] > notes + 4; }));
    EXPECT_EQ(cluster.metrics(gateway_2)["link_sent_messages_total"], 1);
}

// Verifies SR-Z3.
TEST_F(Clustered, LeavesAFrozenNodeAndForwardsLocallyWhileAllAreFrozen) {
    const auto box = connect("box", link::Role::trackside, gateway_2);
    const auto near = connect("near", link::Role::train, gateway_2);
    const auto far = connect("far", link::Role::train, gateway_1);
    near->send(encode(Subscription{"near", {"box"}}));
    far->send(encode(Subscription{"far", {"box"}}));
    cluster[cluster.node_of(gateway_2).value()].signal(SIGSTOP);
    Bytes newest = aspect(Aspect::stop);
    box->send(newest);
    EXPECT_EQ(next(*near), newest);
    EXPECT_EQ(next(*far), newest);

    for (const Server node : nats_nodes) {
        cluster[node].signal(SIGSTOP);
    }
    // Enough to fill the socket to the node.
    for (int count = 0; count < 1000; ++count) {
        newest = told("box", TracksideState{std::vector<SignalState>(4000), {}});
        box->send(newest);
        ASSERT_EQ(next(*near), newest);
    }
    ASSERT_TRUE(shows(gateway_2, "gateway_ready", 0));
    EXPECT_EQ(http_get(cluster.side_port(gateway_2), "/health").status, 200);
    EXPECT_EQ(http_get(cluster.side_port(gateway_2), "/ready").body, "no NATS node has been joined\n");

    for (const Server node : nats_nodes) {
        cluster[node].signal(SIGCONT);
    }
    EXPECT_TRUE(eventually([&] { return far->take().value_or(Client::Event{}).message == newest; }));
    EXPECT_TRUE(shows(gateway_2, "gateway_ready", 1));
}

// Verifies SR-Z6.
TEST_F(Clustered, NatsAdmitsNoTrainAsAClientOrAsANode) {
    const Node node{.port = cluster.port(nats_1)};
    const Settings patient{.silence = 10_s};
    const gateway::ProgramSettings own = gateway::read_program_settings(cluster.file(gateway_2, "json"));
    EXPECT_EQ(probe(patient, own.listen.credentials, node), std::nullopt);
    EXPECT_THAT(probe(patient, own.listen.credentials, {"localhost", node.port}).value_or(""),
                HasSubstr("TLS has failed"));
    const link::Credentials train = papers_of({"M62", link::Role::train});
    EXPECT_THAT(probe(patient, train, node).value_or(""), HasSubstr("does not admit"));

    cluster.kill(nats_3);
    std::filesystem::copy_file(train.certificate, folder / "cluster-keys/nats.crt",
                               std::filesystem::copy_options::overwrite_existing);
    std::filesystem::copy_file(train.key, folder / "cluster-keys/nats.tls.key",
                               std::filesystem::copy_options::overwrite_existing);
    cluster.start(nats_3);
    EXPECT_TRUE(holds(cluster.file(nats_3, "log"), "Authorization Violation"));
}

// Verifies SR-Z6.
TEST_F(Clustered, ARevocationAtOneGatewayEndsTheConnectionAtAnother) {
    const auto train = connect("M62", link::Role::train, gateway_2);
    restart(gateway_1, [&](gateway::ProgramSettings& settings) {
        settings.listen.credentials.revocations = authority::revocation_file(folder / "ca");
    });
    authority::revoke(folder / "ca", "M62");
    EXPECT_EQ(train->take(30_s).value().kind, Client::Event::Kind::disconnected);
    EXPECT_TRUE(holds(cluster.file(gateway_2, "log"), "its certificate is revoked"));
}

// Verifies SR-Z4.
TEST_F(Clustered, GatewaysThatDisagreeOnDepotsSaySoAndFileNothing) {
    restart(gateway_1,
            [](gateway::ProgramSettings& settings) { settings.cluster->depots["box"] = "gateway-2"; });
    EXPECT_TRUE(shows(gateway_2, "cluster_gateways_at_odds", 1));
    EXPECT_TRUE(holds(cluster.file(gateway_2, "log"), "gateway-1 has other cluster.depots"));
    EXPECT_EQ(upload_from(*connect("box", link::Role::trackside, gateway_2)).verdict,
              Receipt::Verdict::refused);
}

TEST_F(Clustered, TheDoctorTriesEachNode) {
    cluster.kill(nats_3);
    const test::Finished doctor = test::run_railward({"doctor", cluster.file(gateway_1, "json")});
    EXPECT_EQ(doctor.status, 1);
    EXPECT_THAT(doctor.output, HasSubstr(fmt::format(":{}: it admits this gateway", cluster.port(nats_1))));
    EXPECT_THAT(doctor.output, HasSubstr(fmt::format(":{}: it does not answer", cluster.port(nats_3))));
}

TEST_F(Clustered, AGatewayAloneIsMonitoredAndCountsWhatItDrops) {
    restart(gateway_1, [](gateway::ProgramSettings& settings) { settings.cluster.reset(); });
    const auto train = connect("M62", link::Role::train, gateway_1);
    train->send(aspect(Aspect::clear));
    EXPECT_TRUE(shows(gateway_1, R"(link_dropped_messages_total{reason="impersonation"})", 1));
    EXPECT_TRUE(shows(gateway_1, R"(link_units{role="train"})", 1));
    EXPECT_FALSE(cluster.metrics(gateway_1).contains("cluster_joined"));
    EXPECT_EQ(http_get(cluster.side_port(gateway_1), "/ready").status, 200);
    EXPECT_EQ(http_get(cluster.side_port(gateway_1), "/").status, 404);
}

// Verifies SR-Z7.
TEST(Monitoring, IsUnhealthyWhileTheForwardingThreadDoesNotAnswer) {
    const ReservedPort port;
    std::mutex mutex;
    std::vector<std::function<void()>> held_up;
    bool hangs = true;
    const auto post = [&](std::function<void()> work) {
        const std::scoped_lock lock{mutex};
        hangs ? held_up.push_back(std::move(work)) : work();
    };
    const monitoring::Listener listener{{.port = port.number()}, post, [] {
                                            monitoring::Report report;
                                            report.metrics.gauge("a", "Help.", "of", {{"\"\\\n", 3}});
                                            return report;
                                        }};
    EXPECT_THAT(listener.url(), testing::StartsWith("http://127.0.0.1:"));
    EXPECT_EQ(http_get(port.number(), "/health").status, 503);
    EXPECT_EQ(http_get(port.number(), "/ready").status, 503);
    EXPECT_THAT(http_get(port.number(), "/metrics").body, HasSubstr("\nrailward_gateway_healthy 0\n"));
    {
        const std::scoped_lock lock{mutex};
        ASSERT_EQ(held_up.size(), 1);
        held_up[0]();
        hangs = false;
    }
    EXPECT_EQ(http_get(port.number(), "/health").status, 200);
    EXPECT_THAT(http_get(port.number(), "/metrics").body,
                testing::StartsWith("# HELP railward_a Help.\n# TYPE railward_a gauge\n"
                                    R"(railward_a{of="\"\\\n"} 3)"));
}

}  // namespace
}  // namespace railward::cluster
