#include "common/telegram/receiver.hpp"

#include <gmock/gmock.h>

#include <set>

#include "common/crypto/ed25519.hpp"
#include "common/line/lineside.hpp"
#include "common/telegram/area.hpp"
#include "common/telegram/sender.hpp"
#include "tests/support/loop_station.hpp"

namespace railward::telegram {
namespace {

using namespace test::loop_station;
using testing::ElementsAre;

const TracksideState proceed{{{Aspect::clear}}, {PointPosition::right}};
const TracksideState stop{{{Aspect::stop}}, {PointPosition::right}};

/// Train 1 and the units that it hears, with real signatures. The test plays the gateway.
class Link : public testing::Test {
protected:
    static crypto::SigningKey key_of(UnitIndex unit) {
        return crypto::SigningKey{crypto::Secret{static_cast<std::uint8_t>(unit)}};
    }

    static Line keyed_line() {
        LineData keyed = data();
        for (const UnitIndex each : {box, block, train_1, train_2, desk}) {
            keyed.units[slot(each)].key = key_of(each).public_key();
        }
        keyed.units.push_back({"keyless", Role::train});
        return Line{keyed};
    }

    Sender start(UnitIndex who, std::uint64_t epoch = 1) {
        return {{line[who].id, fingerprint(line), Epoch{epoch}}, keys.at(slot(who)), 1_s};
    }

    Receiver start_train(std::uint8_t secret) {
        return {line, verifier, {"train-1", fingerprint(line), {secret}}};
    }

    void wait(Seconds time) {
        now = now + time;
        unit_now = unit_now + time;
    }

    Reception deliver(ByteView message) {
        Reception reception = train.receive(now, message);
        if (reception.delivery && std::holds_alternative<TracksideState>(reception.delivery->body)) {
            const Delivery& got = *reception.delivery;
            lineside.report(got.unit, std::get<TracksideState>(got.body), got.sampled.value());
        }
        return reception;
    }

    /// Delivers a telegram, and at once the challenge and the answer that it calls for.
    Reception exchange(Sender& sender, const Body& body) {
        const Reception reception = deliver(sender.send(unit_now, body));
        return reception.challenge ? deliver(sender.answer(unit_now, *reception.challenge).value())
                                   : reception;
    }

    Aspect aspect() {
        lineside.advance_to(now);
        return lineside[signal_a].aspect;
    }

    const Line line = keyed_line();
    const std::vector<crypto::SigningKey> keys{key_of(box), key_of(block), key_of(train_1), key_of(train_2),
                                               key_of(desk)};
    const crypto::Ed25519Verifier verifier{};
    Instant now = Instant{} + 100_s;
    Instant unit_now = Instant{} + 90'000_s;
    Sender unit = start(box);
    Receiver train = start_train(1);
    Lineside lineside{line, 6_s};
};

// Verifies SR-L6.
TEST_F(Link, DatesAnAspectFromTheChallengeAndNotFromItsArrival) {
    const Bytes telegram = unit.send(unit_now, proceed);
    const Instant sampled = now;
    wait(0.5_s);
    const Reception heard = deliver(telegram);
    EXPECT_FALSE(heard.delivery);
    wait(0.4_s);
    const Bytes answer = *unit.answer(unit_now, heard.challenge.value());
    wait(0.5_s);
    const Reception proven = deliver(answer);
    EXPECT_NEAR((sampled - proven.delivery.value().sampled.value()).si(), 0.4, 0.002);
    EXPECT_EQ(aspect(), Aspect::clear);
}

// Verifies SR-L1.
TEST_F(Link, RefusesARepeatedProceed) {
    exchange(unit, stop);
    const Bytes old_proceed = unit.send(unit_now, proceed);
    deliver(old_proceed);
    EXPECT_EQ(deliver(old_proceed).refusal, Refusal::out_of_order);
    exchange(unit, stop);
    EXPECT_EQ(deliver(old_proceed).refusal, Refusal::out_of_order);
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-L1.
TEST_F(Link, RefusesARepeatedProceedAfterTheUnitRestarts) {
    const Bytes old_answer = *unit.answer(unit_now, *deliver(unit.send(unit_now, proceed)).challenge);
    deliver(old_answer);
    const Bytes withheld_proceed = unit.send(unit_now, proceed);
    wait(3_s);
    unit = start(box, 2);
    exchange(unit, stop);
    EXPECT_FALSE(deliver(withheld_proceed).delivery);
    EXPECT_EQ(deliver(old_answer).refusal, Refusal::unasked_answer);
    EXPECT_EQ(aspect(), Aspect::stop);

    wait(1_s);
    exchange(unit, proceed);
    EXPECT_EQ(aspect(), Aspect::clear);
}

// Verifies SR-L1.
TEST_F(Link, RefusesARepeatedProceedAfterTheTrainRestarts) {
    const Bytes old_proceed = unit.send(unit_now, proceed);
    const Bytes old_answer = *unit.answer(unit_now, *deliver(old_proceed).challenge);
    wait(60_s);
    train = start_train(2);
    const Reception heard = deliver(old_proceed);
    EXPECT_EQ(deliver(old_answer).refusal, Refusal::unasked_answer);
    EXPECT_EQ(aspect(), Aspect::stop);
    deliver(*unit.answer(unit_now, heard.challenge.value()));
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_GE(lineside.age(box), 60_s);
}

// Verifies SR-L1.
TEST_F(Link, RefusesARepeatedProceedAfterAFloodOfOldEpochs) {
    exchange(unit, stop);
    const Bytes old_proceed = unit.send(unit_now, proceed);
    exchange(unit, stop);
    for (std::uint64_t epoch = 2; epoch < 40; ++epoch) {
        wait(0.1_s);
        EXPECT_FALSE(deliver(start(box, epoch).send(unit_now, proceed)).delivery);
    }
    EXPECT_EQ(deliver(old_proceed).refusal, Refusal::out_of_order);
}

// Verifies SR-L2.
TEST_F(Link, LetsAProceedExpireWhenTheStopIsDropped) {
    exchange(unit, proceed);
    unit.send(unit_now, stop);
    wait(5.9_s);
    EXPECT_EQ(aspect(), Aspect::clear);
    wait(0.11_s);
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-L3.
TEST_F(Link, IsNotMovedByATelegramOfAnotherSignalOrLine) {
    exchange(unit, stop);
    Sender neighbour = start(block);
    EXPECT_EQ(exchange(neighbour, TracksideState{{{Aspect::clear}}, {}}).delivery.value().unit, block);
    const Telegram elsewhere{"box", Fingerprint{7}, Epoch{1}, 9, Stamp{90'000'000}, proceed};
    EXPECT_EQ(deliver(encode(elsewhere, key_of(box))).refusal, Refusal::other_line);
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-L4.
TEST_F(Link, RefusesAProceedThatArrivesAfterANewerStop) {
    exchange(unit, stop);
    const Bytes late = unit.send(unit_now, proceed);
    exchange(unit, stop);
    EXPECT_EQ(deliver(late).refusal, Refusal::out_of_order);
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-L4.
TEST_F(Link, RefusesAProceedThatArrivesAfterTheStopOfAnEpochNotYetProven) {
    exchange(unit, stop);
    const Bytes late = unit.send(unit_now, proceed);
    wait(1_s);
    deliver(start(box, 2).send(unit_now, stop));
    EXPECT_FALSE(deliver(late).delivery);
}

// Verifies SR-L4.
TEST_F(Link, IsNotLedBackToADeadEpochByAWithheldAnswer) {
    const Bytes first_challenge = *deliver(unit.send(unit_now, stop)).challenge;
    wait(2_s);
    const Bytes withheld_answer = *unit.answer(unit_now, *deliver(unit.send(unit_now, stop)).challenge);
    const Bytes withheld_proceed = unit.send(unit_now, proceed);
    wait(0.5_s);
    unit = start(box, 2);
    deliver(unit.send(unit_now, stop));
    deliver(*unit.answer(unit_now, first_challenge));
    deliver(withheld_answer);
    EXPECT_FALSE(deliver(withheld_proceed).delivery);
}

// Verifies SR-L5.
TEST_F(Link, RefusesEverySingleFlippedBit) {
    const auto expect_only_intact_is_taken = [&](const Bytes& message) {
        for (std::size_t bit = 0; bit < 8 * message.size(); ++bit) {
            Bytes corrupt = message;
            corrupt[bit / 8] ^= static_cast<std::uint8_t>(1U << (bit % 8));
            const Reception reception = deliver(corrupt);
            ASSERT_TRUE(reception.refusal && !reception.delivery) << "bit " << bit;
        }
        EXPECT_TRUE(deliver(message).delivery);
    };
    expect_only_intact_is_taken(*unit.answer(unit_now, *deliver(unit.send(unit_now, stop)).challenge));
    expect_only_intact_is_taken(unit.send(unit_now, proceed));
}

// Verifies SR-L6.
TEST_F(Link, ExpiresUnderASlowlyGrowingDelayAlthoughTelegramsKeepComing) {
    exchange(unit, proceed);
    for (int sent = 1; sent < 1000; ++sent) {
        wait(1.01_s);
        const Seconds delay = 0.01_s * sent;
        const Reception reception = deliver(unit.send(unit_now - delay, proceed));
        ASSERT_TRUE(reception.delivery);
        if (reception.challenge) {
            deliver(*unit.answer(unit_now, *reception.challenge));
        }
        if (delay < 5.9_s || delay > 6_s) {
            ASSERT_EQ(aspect(), delay > 6_s ? Aspect::stop : Aspect::clear) << delay.si();
        }
    }
}

// Verifies SR-L7.
TEST_F(Link, TakesAnAspectFromNobodyButItsUnit) {
    exchange(unit, stop);
    const auto claim = [&](const std::string& id, const crypto::SigningKey& key) {
        return deliver(encode(Telegram{id, fingerprint(line), Epoch{1}, 9, Stamp{90'000'000}, proceed}, key))
            .refusal;
    };
    const crypto::SigningKey gateway_key{crypto::Secret{99}};
    EXPECT_EQ(claim("box", gateway_key), Refusal::bad_signature);
    EXPECT_EQ(claim("box", key_of(train_2)), Refusal::bad_signature);
    EXPECT_EQ(claim("gateway", gateway_key), Refusal::unknown_unit);
    EXPECT_EQ(claim("keyless", gateway_key), Refusal::unknown_unit);
    EXPECT_EQ(claim("train-2", key_of(train_2)), Refusal::wrong_role);
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_EQ(claim("box", key_of(box)), std::nullopt);
    EXPECT_EQ(aspect(), Aspect::clear);
}

// Verifies SR-L7.
TEST_F(Link, TakesOrdersFromNobodyButADispatcher) {
    EXPECT_EQ(deliver(start(train_2).send(unit_now, Orders{})).refusal, Refusal::wrong_role);
    EXPECT_EQ(deliver(unit.send(unit_now, Orders{})).refusal, Refusal::wrong_role);
}

TEST_F(Link, RefusesABodyThatDoesNotFitTheLine) {
    constexpr TrackIndex nowhere{5};
    EXPECT_EQ(deliver(unit.send(unit_now, TracksideState{})).refusal, Refusal::malformed);
    const TracksideState with_a_crossing{stop.signals, stop.points, {CrossingState::closed}};
    EXPECT_EQ(deliver(unit.send(unit_now, with_a_crossing)).refusal, Refusal::malformed);
    EXPECT_EQ(deliver(start(train_2).send(unit_now, TrainReport{.occupies = {{{nowhere}}}})).refusal,
              Refusal::malformed);
    EXPECT_EQ(deliver(start(desk).send(unit_now, Orders{1, {{.zone = {{nowhere}}}}})).refusal,
              Refusal::malformed);
}

// Verifies SR-L8.
TEST_F(Link, DeliversOrdersAndTrainReportsBeforeTheirAgeIsProven) {
    for (const auto& [from, body] : {std::pair{desk, Body{Orders{1, {{1}}}}}, {train_2, TrainReport{}}}) {
        Sender sender = start(from);
        const Bytes telegram = sender.send(unit_now, body);
        const Reception heard = deliver(telegram);
        EXPECT_TRUE(heard.delivery.value().body == body);
        EXPECT_FALSE(heard.delivery->sampled);
        EXPECT_EQ(deliver(telegram).refusal, Refusal::out_of_order);

        const Reception proven = deliver(*sender.answer(unit_now, *heard.challenge));
        EXPECT_TRUE(proven.delivery.value().body == body);
        EXPECT_TRUE(proven.delivery->sampled == now);
    }
}

// Verifies SR-L9.
TEST_F(Link, AsksWithNoncesThatDependOnItsSecretAndNeverRepeat) {
    std::set<Nonce> nonces;
    for (std::uint8_t secret = 1; secret <= 2; ++secret) {
        train = start_train(secret);
        for (int attempt = 0; attempt < 20; ++attempt) {
            wait(2_s);
            nonces.insert(decode_challenge(deliver(unit.send(unit_now, stop)).challenge.value())->nonce);
        }
    }
    EXPECT_EQ(nonces.size(), 40);
}

// Verifies SR-L9.
TEST_F(Link, RefusesAnAnswerThatWasGivenToAnotherTrain) {
    Challenge challenge = *decode_challenge(*deliver(unit.send(unit_now, proceed)).challenge);
    challenge.asker = "train-2";
    EXPECT_EQ(deliver(*unit.answer(unit_now, encode(challenge))).refusal, Refusal::unasked_answer);
}

// Verifies SR-L10.
TEST_F(Link, DistrustsAStampFromTheFutureUntilItHasAskedAgain) {
    exchange(unit, stop);
    unit_now = unit_now + 3600_s;
    EXPECT_FALSE(deliver(unit.send(unit_now, proceed)).delivery);
    wait(2_s);
    exchange(unit, proceed);
    EXPECT_EQ(aspect(), Aspect::clear);
    wait(6.01_s);
    EXPECT_EQ(aspect(), Aspect::stop);
}

TEST_F(Link, ChallengesOnceAMinuteWhileAllIsWell) {
    int challenges = 0;
    for (int second = 0; second < 600; ++second, wait(1_s)) {
        if (const auto challenge = deliver(unit.send(unit_now, proceed)).challenge) {
            ++challenges;
            deliver(*unit.answer(unit_now, *challenge));
        }
        ASSERT_EQ(aspect(), Aspect::clear);
    }
    EXPECT_EQ(challenges, 10);
}

TEST_F(Link, KeepsAGoodProofWhenALaterChallengeIsHeldUp) {
    exchange(unit, proceed);
    wait(60_s);
    const Bytes challenge = deliver(unit.send(unit_now, proceed)).challenge.value();
    wait(20_s);
    deliver(*unit.answer(unit_now, challenge));
    deliver(unit.send(unit_now, proceed));
    EXPECT_EQ(aspect(), Aspect::clear);
}

TEST_F(Link, AsksAgainAtOnceWhenItsFirstChallengeWasHeldUp) {
    const Bytes challenge = *deliver(unit.send(unit_now, proceed)).challenge;
    wait(20_s);
    deliver(*unit.answer(unit_now, challenge));
    EXPECT_EQ(aspect(), Aspect::stop);
    exchange(unit, proceed);
    deliver(unit.send(unit_now, proceed));
    EXPECT_EQ(aspect(), Aspect::clear);
}

// Verifies SR-L12.
TEST_F(Link, FollowsATrainByNameUntilItIsSeenToLeave) {
    const GeoPoint here = line.where({west, 0_m});
    const std::vector ahead{box, block, box};
    EXPECT_THAT(train.subscription(ahead, here).units, ElementsAre("desk", "box", "block"));
    EXPECT_EQ(train.subscription(ahead, here).areas, areas_around(here));

    Sender other = start(train_2);
    exchange(other, TrainReport{area_of(here)});
    EXPECT_THAT(train.subscription({}, here).units, ElementsAre("desk", "train-2"));
    exchange(other, TrainReport{area_of({58, 24})});
    EXPECT_THAT(train.subscription({}, here).units, ElementsAre("desk"));
}

}  // namespace
}  // namespace railward::telegram
