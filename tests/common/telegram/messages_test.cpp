#include "common/telegram/messages.hpp"

#include <gmock/gmock.h>

#include "common/base/error.hpp"
#include "common/line/geodesy.hpp"
#include "common/telegram/area.hpp"
#include "common/telegram/sender.hpp"
#include "tests/support/loop_station.hpp"
#include "tools/simulator/random/random.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::telegram {
namespace {

using namespace test::loop_station;

const simulator::SkippedSignatures zeros;
const TracksideState aspects{{{Aspect::clear, 60_kmh}, {Aspect::dark}}, {PointPosition::trailed}};
const TrainReport report{Area{300}, {{{TrackIndex{2}, Direction::backward}, {-0.5_m, 20_m}}}, 1.5_mps, 130_m};
const Orders orders{7,
                    {{3, OrderKind::speed_limit, {{TrackIndex{1}, {1_m, 3_m}}}, 25_kmh, {}, "ice"},
                     {4, OrderKind::remote_stop, {}, {}, "t", ""}}};

Telegram telegram_of(Body body) {
    return {"u", Fingerprint{0x0807060504030201}, Epoch{9}, 300, Stamp{1000}, std::move(body)};
}

Bytes signed_bytes(Bytes bytes, const Bytes& more = {}) {
    bytes.insert(bytes.end(), more.begin(), more.end());
    bytes.resize(bytes.size() + 64);
    return bytes;
}

// The bytes are worked out from docs/protocol.md. Units in service speak them, so they must never change.
TEST(WireFormat, OfTelegramsIsAsDocumented) {
    const auto expect_bytes = [](const Body& body, std::uint8_t kind, const Bytes& of_body) {
        const Bytes bytes = signed_bytes(
            {'R', 1, kind, 1, 'u', 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 0, 0, 0, 0, 0, 0, 0xAC, 0x02, 0xD0, 0x0F},
            of_body);
        EXPECT_EQ(encode(telegram_of(body), zeros), bytes);
        EXPECT_TRUE(decode_telegram(bytes) == telegram_of(body));
    };
    expect_bytes(aspects, 0, {2, 4, 61, 1, 0, 1, 1});
    expect_bytes(report, 1, {0xAC, 0x02, 0x96, 0x01, 0x82, 0x01, 1, 2, 1, 9, 0xCD, 0x01});
    expect_bytes(orders, 2, {7, 2, 3, 2, 26, 0, 3, 'i', 'c', 'e', 1, 1, 20, 20, 4, 0, 0, 1, 't', 0, 0});
}

// Verifies SR-K7.
TEST(WireFormat, OfCrossingsIsAThirdListThatIsLeftOutWhenEmpty) {
    const auto with_tail = [](const Bytes& tail) {
        Bytes bytes = encode(telegram_of(aspects), zeros);
        bytes.insert(bytes.end() - 64, tail.begin(), tail.end());
        return bytes;
    };
    TracksideState state = aspects;
    state.crossings = {CrossingState::closed, CrossingState::failed};
    EXPECT_EQ(encode(telegram_of(state), zeros), with_tail({2, 5, 1}));
    EXPECT_TRUE(decode_telegram(with_tail({2, 5, 1})) == telegram_of(state));
    for (const Bytes& tail : {Bytes{0}, Bytes{1, 6}, Bytes{2, 5}, Bytes{1, 5, 5}}) {
        EXPECT_FALSE(decode_telegram(with_tail(tail)));
    }
}

TEST(WireFormat, OfTheOtherMessagesIsAsDocumented) {
    const Challenge challenge{"t", "u", Nonce{5}};
    const Bytes challenge_bytes{'R', 1, 3, 1, 't', 1, 'u', 5, 0, 0, 0, 0, 0, 0, 0};
    EXPECT_EQ(encode(challenge), challenge_bytes);
    EXPECT_TRUE(decode_challenge(challenge_bytes) == challenge);

    const Answer answer{challenge, Epoch{9}, Stamp{-2}};
    const Bytes answer_bytes =
        signed_bytes({'R', 1, 4, 1, 'u', 1, 't', 5, 0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 0, 3});
    EXPECT_EQ(encode(answer, zeros), answer_bytes);
    EXPECT_TRUE(decode_answer(answer_bytes) == answer);

    const Subscription subscription{"t", {"u", "v"}, {Area{300}}};
    const Bytes subscription_bytes{'R', 1, 5, 1, 't', 2, 1, 'u', 1, 'v', 1, 0xAC, 0x02};
    EXPECT_EQ(encode(subscription), subscription_bytes);
    EXPECT_TRUE(decode_subscription(subscription_bytes) == subscription);
}

Body through_the_wire(Body body) {
    return decode_telegram(encode(telegram_of(std::move(body)), zeros))->body;
}

// Verifies SR-L11.
TEST(WireFormat, RoundsToTheSafeSide) {
    const auto train = std::get<TrainReport>(
        through_the_wire(TrainReport{{}, {{{}, {10.09_m, 20.01_m}}}, 3.001_mps, 100.1_m}));
    EXPECT_EQ(train.occupies.at(0).offsets, (Stretch{10_m, 20.1_m}));
    EXPECT_EQ(train.speed, 3.01_mps);
    EXPECT_EQ(train.stopping_distance, 101_m);

    const auto runaway =
        std::get<TrainReport>(through_the_wire(TrainReport{{}, {}, Speed{std::nan("")}, Metres::infinite()}));
    EXPECT_GT(runaway.speed, 1000_mps);
    EXPECT_GT(runaway.stopping_distance, 1e6_m);

    for (int kmh = 0; kmh <= 500; ++kmh) {
        for (const double more : {0.0, 0.9}) {
            const Body sent = TracksideState{{{Aspect::clear, from_kmh(kmh + more)}}, {}};
            ASSERT_EQ(std::get<TracksideState>(through_the_wire(sent)).signals.at(0).speed, from_kmh(kmh));
        }
    }
}

int ways_to_decode(ByteView bytes) {
    return static_cast<int>(decode_telegram(bytes).has_value()) +
           static_cast<int>(decode_answer(bytes).has_value()) +
           static_cast<int>(decode_challenge(bytes).has_value()) +
           static_cast<int>(decode_subscription(bytes).has_value());
}

std::vector<Bytes> one_of_each_kind() {
    const Challenge challenge{"t", "u", Nonce{5}};
    return {encode(telegram_of(aspects), zeros), encode(telegram_of(report), zeros),
            encode(telegram_of(orders), zeros),  encode(challenge),
            encode(Answer{challenge}, zeros),    encode(Subscription{"t", {"u"}, {Area{1}}})};
}

TEST(WireFormat, RefusesAMessageThatIsCutLengthenedOrOfANewerVersion) {
    for (Bytes bytes : one_of_each_kind()) {
        EXPECT_EQ(ways_to_decode(bytes), 1);
        for (std::size_t size = 0; size < bytes.size(); ++size) {
            EXPECT_EQ(ways_to_decode(ByteView{bytes}.first(size)), 0) << size;
        }
        bytes.push_back(0);
        EXPECT_EQ(ways_to_decode(bytes), 0);
        bytes.pop_back();
        bytes[1] = 2;
        EXPECT_EQ(ways_to_decode(bytes), 0);
        EXPECT_FALSE(peek(bytes));
    }
}

TEST(WireFormat, NeverReadsMangledBytesAsTwoKindsOrPastTheGateway) {
    simulator::Random random{1};
    const std::vector<Bytes> samples = one_of_each_kind();
    for (int round = 0; round < 30'000; ++round) {
        Bytes bytes = samples[random.below(samples.size())];
        const std::size_t start = random.below(bytes.size());
        std::fill_n(bytes.begin() + static_cast<std::ptrdiff_t>(start),
                    std::min(1 + random.below(12), bytes.size() - start),
                    static_cast<std::uint8_t>(random.bits()));
        ASSERT_LE(ways_to_decode(bytes), peek(bytes) ? 1 : 0);
    }
}

TEST(WireFormat, WillNotWriteWhatCannotBeRead) {
    EXPECT_THROW(encode(Challenge{std::string(65, 'x'), "u"}), std::length_error);
    EXPECT_THROW(encode(Subscription{"t", std::vector<std::string>(201, "u")}), std::length_error);
    EXPECT_THROW(encode(telegram_of(Orders{1, {{.reason = std::string(largest_message, 'x')}}}), zeros),
                 std::length_error);
    EXPECT_THROW((Sender{{std::string(65, 'x')}, zeros, 1_s}), InputError);
}

TEST(Sender, SendsOnEachChangeAndOnceInEachPeriod) {
    Sender sender{{"u"}, zeros, 1_s};
    const auto sequence_at = [&](Seconds time, const Body& body) {
        const std::optional<Bytes> bytes = sender.publish(Instant{} + time, body);
        return bytes ? peek(*bytes)->sequence : 0;
    };
    EXPECT_EQ(sequence_at(0_s, TracksideState{}), 1);
    EXPECT_EQ(sequence_at(0.1_s, TracksideState{}), 0);
    EXPECT_EQ(sequence_at(0.2_s, aspects), 2);
    EXPECT_EQ(sequence_at(1.1_s, aspects), 0);
    EXPECT_EQ(sequence_at(1.2_s, aspects), 3);
    sender.hasten();
    EXPECT_EQ(sequence_at(1.3_s, aspects), 4);
}

TEST(Sender, AnswersOnlyItsOwnChallenges) {
    const Sender sender{{"u"}, zeros, 1_s};
    EXPECT_TRUE(sender.answer({}, encode(Challenge{"t", "u"})));
    EXPECT_FALSE(sender.answer({}, encode(Challenge{"t", "v"})));
    EXPECT_FALSE(sender.answer({}, encode(telegram_of(aspects), zeros)));
}

bool changes_fingerprint(void (*edit)(LineData&)) {
    LineData edited = data();
    edit(edited);
    return fingerprint(Line{edited}) != fingerprint(Line{data()});
}

// Verifies SR-L3.
TEST(Fingerprint, ChangesWithWhatATelegramMeans) {
    EXPECT_TRUE(changes_fingerprint([](LineData& line) { line.name = "Another"; }));
    EXPECT_TRUE(changes_fingerprint([](LineData& line) { line.tracks[0].vertices[0].at.lon += 1e-5; }));
    EXPECT_TRUE(changes_fingerprint([](LineData& line) { line.signals[0].place.offset += 1_m; }));
    EXPECT_TRUE(changes_fingerprint([](LineData& line) { line.signals[0].directions = Directions::both; }));
    EXPECT_TRUE(
        changes_fingerprint([](LineData& line) { std::swap(line.signals[0].unit, line.signals[1].unit); }));
    EXPECT_TRUE(
        changes_fingerprint([](LineData& line) { std::swap(line.points[0].left, line.points[0].right); }));
}

// Verifies SR-K7.
TEST(Fingerprint, CoversWhichCrossingsAreWatchedWhereAndByWhom) {
    LineData line = data();
    line.crossings = {{"road", {west, 500_m}}};
    EXPECT_EQ(fingerprint(Line{line}), fingerprint(Line{data()}));
    const auto changes = [&](void (*edit)(LineData&)) {
        const Fingerprint before = fingerprint(Line{line});
        edit(line);
        return fingerprint(Line{line}) != before;
    };
    EXPECT_TRUE(changes([](LineData& edited) { edited.watched_crossings = {{"LC", box, {{"road"}}}}; }));
    EXPECT_TRUE(changes([](LineData& edited) { edited.watched_crossings[0].unit = block; }));
    EXPECT_TRUE(changes([](LineData& edited) { edited.crossings[0].place.offset += 1_m; }));
    EXPECT_FALSE(changes([](LineData& edited) { edited.watched_crossings[0].caution_speed = 10_kmh; }));
}

// Verifies SR-N10.
TEST(Fingerprint, OfALineWithAnOwnerChangesWithTheOwnerAndTheRevision) {
    const auto of = [](std::optional<PublicKey> owner, std::uint32_t revision) {
        LineData line = data();
        line.owner = owner;
        line.revision = revision;
        return fingerprint(Line{line});
    };
    EXPECT_NE(of(PublicKey{1}, 1), of(std::nullopt, 1));
    EXPECT_NE(of(PublicKey{1}, 1), of(PublicKey{2}, 1));
    EXPECT_NE(of(PublicKey{1}, 1), of(PublicKey{1}, 2));
}

TEST(Fingerprint, OutlastsNewKeysTrainsAndLimits) {
    EXPECT_FALSE(changes_fingerprint([](LineData& line) {
        line.revision = 2;
        line.tracks[0].limits.push_back({{0_m, 100_m}, 25_kmh});
        line.units[0].key = PublicKey{1};
        std::swap(line.units[slot(block)], line.units[slot(train_2)]);
        line.signals[slot(signal_b)].unit = train_2;
        line.units.push_back({"train-3", Role::train});
    }));
}

// Verifies SR-L12.
TEST(Areas, AroundAPlaceHoldEverythingWithinReach) {
    simulator::Random random{2};
    for (int round = 0; round < 20'000; ++round) {
        const double lon = round % 4 == 0 ? 179.99 : random.between(-180.0, 180.0);
        const GeoPoint here{random.between(-85.0, 85.0), lon};
        const std::vector<Area> around = areas_around(here);
        ASSERT_EQ(around.size(), 9);
        ASSERT_EQ(std::ranges::count(around, area_of(moved(here, random.between(0.0, 360.0), area_reach))),
                  1);
        ASSERT_EQ(std::ranges::count(around, area_of(moved(here, random.between(0.0, 360.0), 27'000_m))), 0);
    }
}

}  // namespace
}  // namespace railward::telegram
