#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/telegram/messages.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/archive/transit.hpp"
#include "gateway/program/settings.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/places.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"

namespace railward::gateway {
namespace {

using link::Client;
using telegram::OrderKind;
using telegram::Orders;
using test::OutsideSql;
using testing::ElementsAre;
using testing::HasSubstr;

/// The trial line, whose unit "entry" reports signal N and point 1.
class Archiving : public testing::Test {
protected:
    Line keyed_line() const {
        LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
        std::ranges::find(data.units, "entry", &Unit::id)->key = key.public_key();
        return Line{data};
    }

    Bytes signed_by(const crypto::Signer& signer, const std::string& unit, const telegram::Body& body) {
        return telegram::encode({unit, telegram::fingerprint(line), epoch, ++sequence, {}, body}, signer);
    }

    Bytes entry(SignalState signal, PointPosition point = PointPosition::left) {
        return signed_by(key, "entry", TracksideState{{signal}, {point}});
    }

    static void add(Archive& archive, const Bytes& telegram, std::int64_t at_ms = 0) {
        archive.add(std::make_shared<Bytes>(telegram), at_ms);
    }

    std::vector<std::string> aspects() const {
        return OutsideSql{file}("SELECT signal, aspect, speed_kmh FROM signal_changes ORDER BY telegram");
    }

    test::ScratchFolder folder;
    std::filesystem::path file = folder / "archive.sqlite";
    crypto::SigningKey key{crypto::Secret{1}};
    Line line = keyed_line();
    telegram::Epoch epoch{0xFFFF'0000'0000'0001};
    std::uint64_t sequence = 0;
};

TEST_F(Archiving, KeepsOnlyChangesAcrossRestartsOfEitherEnd) {
    const Bytes first = entry({Aspect::stop});
    for (const Bytes& telegram : {first, entry({Aspect::stop}, PointPosition::right), first}) {
        Archive archive{file, {line}};
        add(archive, telegram, 1234);
        archive.finish();
    }
    Archive archive{file, {line}};
    epoch = telegram::Epoch{2};
    add(archive, entry({Aspect::caution, 40_kmh}, PointPosition::right));
    add(archive, signed_by(key, "M62", telegram::TrainReport{}));
    archive.finish();

    const OutsideSql sql{file};
    EXPECT_THAT(aspects(), ElementsAre("N|stop|-", "N|caution|40.0"));
    EXPECT_THAT(sql("SELECT telegram, point, position FROM point_changes"),
                ElementsAre("1|1|left", "2|1|right"));
    EXPECT_THAT(
        sql("SELECT received_ms, epoch, sequence, authentic FROM telegrams ORDER BY id"),
        ElementsAre("1234|ffff000000000001|1|1", "1234|ffff000000000001|2|1", "0|0000000000000002|3|1"));
    EXPECT_THAT(sql("SELECT hex(bytes) FROM telegrams WHERE id = 1"),
                ElementsAre(fmt::format("{:02X}", fmt::join(first, ""))));
}

TEST_F(Archiving, KeepsWhatACrossingToldTheTrains) {
    line = read_line_file(test::source_file("examples/trial/crossing-line.json"));
    Archive archive{file, {line}};
    for (const CrossingState state : {CrossingState::open, CrossingState::open, CrossingState::failed}) {
        add(archive, signed_by(key, "road", TracksideState{{}, {}, {state}}));
    }
    archive.finish();
    EXPECT_THAT(OutsideSql{file}("SELECT crossing, state FROM crossing_changes ORDER BY telegram"),
                ElementsAre("harbour_road|open", "harbour_road|failed"));
}

TEST_F(Archiving, MarksWhatItCannotNameOrBelieve) {
    Archive archive{file, {line}};
    const TracksideState clear{{{Aspect::clear}}, {}};
    add(archive, signed_by(crypto::SigningKey{crypto::Secret{2}}, "entry", clear));
    add(archive, signed_by(key, "stranger", clear));
    archive.finish();
    EXPECT_THAT(aspects(), ElementsAre("N|clear|-", "-|clear|-"));
    EXPECT_THAT(OutsideSql{file}("SELECT authentic FROM telegrams"), ElementsAre("0", "-"));
}

TEST_F(Archiving, KeepsOrdersAsTheyAreIssuedAndLifted) {
    const telegram::Order limit{
        1, OrderKind::speed_limit, {{*line.find_track("main"), {10_m, 90_m}}}, 25_kmh};
    const telegram::Order stop{.number = 2, .train = "M62", .reason = "O'Neil; --"};
    Archive archive{file, {line}};
    for (const Orders& orders : {Orders{1, {limit}}, Orders{2, {limit, stop}}, Orders{3, {stop}}}) {
        add(archive, signed_by(key, "control", orders));
    }
    archive.finish();
    EXPECT_THAT(
        OutsideSql{file}("SELECT number, change, kind, speed_kmh, train, zone ->> '$[0].track', reason"
                         " FROM order_changes"),
        ElementsAre("1|issued|speed_limit|25.0|-|main|", "2|issued|remote_stop|-|M62|-|O'Neil; --",
                    "1|lifted|speed_limit|25.0|-|main|"));
}

// Verifies SR-U9.
TEST_F(Archiving, NotesWhatItHadNoRoomFor) {
    Archive archive{file, {line}, 1};
    const OutsideSql blocker{file};
    blocker("BEGIN IMMEDIATE");
    for (const int at_ms : {10, 20, 30}) {
        add(archive, entry({Aspect::stop}), at_ms);
    }
    blocker("ROLLBACK");
    archive.finish();
    EXPECT_THAT(blocker("SELECT from_ms, to_ms, telegrams FROM gaps"), ElementsAre("20|30|2"));
}

// Verifies SR-Z5.
TEST_F(Archiving, KeepsEachChangeOnceInWhateverOrderOtherGatewaysBringThem) {
    std::vector<Change> told;
    for (const Aspect aspect : {Aspect::stop, Aspect::clear, Aspect::clear, Aspect::clear, Aspect::caution}) {
        if (told.size() == 3) {
            epoch = telegram::Epoch{2};
            sequence = 0;
        }
        told.push_back({entry({aspect}), 1000 * std::ssize(told)});
    }
    std::array<std::size_t, 5> order{0, 1, 2, 3, 4};
    const KnownLines lines{{telegram::fingerprint(line), line}};
    store::Database database{file, archive_format(), store::Access::write};
    database.transaction([&] {
        do {
            for (const std::size_t next : {order[0], order[1], order[2], order[0], order[3], order[4]}) {
                store_relayed(database, told[next], lines);
            }
            store::Statement row = database.query(
                "SELECT group_concat(received_ms || ' ' || aspect) FROM (SELECT * FROM signal_changes"
                " JOIN telegrams ON id = telegram ORDER BY received_ms)");
            ASSERT_TRUE(row.next());
            EXPECT_EQ(row.text(0), "0 stop,1000 clear,4000 caution") << testing::PrintToString(order);
            for (const char* table : {"signal_changes", "point_changes", "telegrams"}) {
                database.run(std::string{"DELETE FROM "} + table);
            }
        } while (std::ranges::next_permutation(order).found);
    });
}

TEST_F(Archiving, BoundsWhatWaitsForAnotherDepotAndNotesTheRestAsAGap) {
    store::Database database{file, archive_format(), store::Access::write};
    for (const int at_ms : {10, 20, 30, 40}) {
        put_in_transit(database, "riga", entry({Aspect::stop}), at_ms, 2);
    }
    put_in_transit(database, "valka", entry({Aspect::stop}), 50, 2);
    EXPECT_THAT(count_in_transit(database), ElementsAre(testing::Pair("riga", 2), testing::Pair("valka", 1)));
    EXPECT_THAT(OutsideSql{file}("SELECT from_ms, to_ms, telegrams FROM gaps"), ElementsAre("30|40|2"));

    end_transit(database, "riga", oldest_in_transit(database, "riga", 1));
    EXPECT_THAT(OutsideSql{file}("SELECT depot, received_ms FROM transit ORDER BY received_ms"),
                ElementsAre("riga|20", "valka|50"));
}

// Verifies SR-Z4.
TEST_F(Archiving, EndingAConsignmentTwiceSparesWhatHasComeSince) {
    store::Database database{file, archive_format(), store::Access::write};
    put_in_transit(database, "riga", entry({Aspect::stop}), 10);
    const Consignment first = oldest_in_transit(database, "riga", 1);
    end_transit(database, "riga", first);
    put_in_transit(database, "riga", entry({Aspect::clear}), 20);
    end_transit(database, "riga", first);
    EXPECT_THAT(OutsideSql{file}("SELECT received_ms FROM transit"), ElementsAre("20"));
}

TEST_F(Archiving, KeepsAnOrderOnceThroughARevisionOfTheLine) {
    store::Database database{file, archive_format(), store::Access::write};
    const auto stop = [](std::uint32_t number) {
        return telegram::Order{number, telegram::OrderKind::remote_stop};
    };
    for (const std::uint32_t revision : {1, 2}) {
        const telegram::Telegram told{"desk",
                                      telegram::Fingerprint{revision},
                                      telegram::Epoch{revision},
                                      1,
                                      {},
                                      telegram::Orders{revision, {stop(revision), stop(revision + 1)}}};
        store_changes(database, telegram::encode(told, crypto::SigningKey{crypto::Secret{1}}), revision, {});
    }
    EXPECT_THAT(OutsideSql{file}("SELECT number, change FROM order_changes ORDER BY number, telegram"),
                ElementsAre("1|issued", "1|lifted", "2|issued", "3|issued"));
}

TEST_F(Archiving, HoldsEachLineOnceHoweverManyItLearns) {
    Archive archive{file, {line}};
    LineData revised = line.data();
    revised.owner = PublicKey{1};
    archive.learn(Line{revised});
    EXPECT_EQ(archive.lines().size(), 2);
    EXPECT_EQ(&archive.lines().at(telegram::fingerprint(line)).data(), &line.data());
}

TEST_F(Archiving, NamesEquipmentByALineThatItLearnsLater) {
    Archive archive{file, {}};
    const KnownLines& before = archive.lines();
    archive.learn(line);
    add(archive, entry({Aspect::clear}));
    archive.finish();
    EXPECT_THAT(aspects(), ElementsAre("N|clear|-"));
    EXPECT_TRUE(before.empty());
}

class GatewayProgram : public Archiving {
protected:
    GatewayProgram() {
        authority::create(folder / "ca", "Test");
        write_line_file(folder / "line.json", line);
        const ProgramSettings settings{{.credentials = issue({{"gw", link::Role::gateway}, {"127.0.0.1"}})},
                                       "archive.sqlite",
                                       {"line.json"}};
        folder.write("gateway.json", to_json(settings).pretty());
    }

    link::Credentials issue(const authority::Application& application) const {
        return authority::issue(folder / "ca", application, folder / "ca");
    }

    void launch() {
        gateway.emplace(test::program("railward-gateway"), std::vector<std::string>{folder / "gateway.json"},
                        folder / "log");
    }

    void start() {
        launch();
        address = gateway->announced("listening", 30_s).value();
    }

    std::unique_ptr<Client> connect(const std::string& name, link::Role role) const {
        const auto port = static_cast<std::uint16_t>(std::stoi(address.substr(address.find(':') + 1)));
        auto client =
            std::make_unique<Client>(link::ClientSettings{"127.0.0.1", port, issue({{name, role}})});
        EXPECT_EQ(client->take(30_s).value().kind, Client::Event::Kind::connected);
        return client;
    }

    bool logs(std::string_view text) const {
        return test::eventually(
            [&] { return read_file(folder / "log", mebibyte).find(text) != std::string::npos; });
    }

    std::optional<process::Child> gateway;
    std::string address;
};

// Verifies SR-U9.
TEST_F(GatewayProgram, ForwardsWhileItsArchiveIsBlockedAndCatchesUp) {
    start();
    const auto box = connect("entry", link::Role::trackside);
    const auto train = connect("M62", link::Role::train);
    train->send(encode(telegram::Subscription{"M62", {"entry"}}));
    const OutsideSql blocker{file};
    blocker("BEGIN IMMEDIATE");
    for (const Aspect aspect : {Aspect::clear, Aspect::clear, Aspect::stop}) {
        const Bytes telegram = entry({aspect});
        box->send(telegram);
        EXPECT_EQ(train->take(30_s).value().message, telegram);
        EXPECT_TRUE(logs("database is locked"));
    }
    blocker("ROLLBACK");
    EXPECT_EQ(gateway->stop(30_s), 0);
    EXPECT_THAT(aspects(), ElementsAre("N|clear|-", "N|stop|-"));
}

// Verifies SR-U1.
TEST_F(GatewayProgram, KnowsAUnitByItsCertificateAlone) {
    start();
    const auto train = connect("M62", link::Role::train);
    train->send(entry({Aspect::clear}));
    EXPECT_TRUE(logs("a message from M62 is dropped: impersonation"));

    const std::vector<std::string> call{"s_client", "-quiet", "-connect", address};
    const process::Child nameless{"openssl", call, folder / "openssl"};
    EXPECT_TRUE(logs("is not admitted: peer did not return a certificate"));

    authority::create(folder / "other", "Test");
    const auto foreign =
        authority::issue(folder / "other", {{"entry", link::Role::trackside}}, folder / "other");
    std::vector<std::string> foreign_call = call;
    foreign_call.insert(foreign_call.end(), {"-cert", foreign.certificate, "-key", foreign.key});
    const process::Child stranger{"openssl", foreign_call, folder / "openssl"};
    EXPECT_TRUE(logs("is not admitted: its certificate is refused"));

    EXPECT_EQ(gateway->stop(30_s), 0);
    EXPECT_THAT(aspects(), testing::IsEmpty());
}

// Verifies SR-U4.
TEST_F(GatewayProgram, RefusesANewerArchiveAndFaultySettings) {
    Archive{file, {}}.finish();
    OutsideSql{file}("PRAGMA user_version = 99");
    launch();
    EXPECT_EQ(gateway->wait(30_s), 2);
    folder.write("gateway.json", R"({"archiv": "a"})");
    launch();
    EXPECT_EQ(gateway->wait(30_s), 2);
    const std::string log = read_file(folder / "log", mebibyte);
    EXPECT_THAT(log, HasSubstr("archive.sqlite: has format version 99"));
    EXPECT_THAT(log, HasSubstr("gateway.json: archiv "));
}

}  // namespace
}  // namespace railward::gateway
