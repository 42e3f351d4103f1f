#include <gmock/gmock.h>

#include "common/base/clock.hpp"
#include "common/link/client.hpp"
#include "common/telegram/messages.hpp"
#include "common/upload/messages.hpp"
#include "tests/support/crowd/crowd.hpp"
#include "tests/support/eventually.hpp"
#include "tools/simulator/signatures/skipped.hpp"

// The real gateway, with a trackside unit and a train that must go on being served.
namespace railward::gateway {
namespace {

using link::Client;
using link::Role;
using test::Crowd;

const simulator::SkippedSignatures no_signature;

Bytes state_of(const std::string& unit, std::uint64_t sequence, std::size_t signals = 1) {
    return encode(
        telegram::Telegram{unit, {}, {}, sequence, {}, TracksideState{std::vector<SignalState>(signals), {}}},
        no_signature);
}

/// Throws if the client has lost its connection.
Bytes next_message(Client& client) {
    Client::Event event = client.take(30_s).value();
    if (event.kind != Client::Event::Kind::message) {
        throw std::runtime_error{"the connection has ended: " + client.trouble()};
    }
    return std::move(event.message);
}

class Limits : public testing::Test {
protected:
    void start(const link::ServerSettings& listen = {}) {
        gateway.emplace(listen);
        box.emplace(gateway->admit({"box", Role::trackside}));
        train.emplace(gateway->admit({"train", Role::train}));
        box->take(30_s);
        train->take(30_s);
        train->send(encode(telegram::Subscription{"train", {"box"}}));
        ASSERT_TRUE(forwards());
    }

    bool forwards(std::size_t signals = 1) {
        const Bytes state = state_of("box", ++sequence, signals);
        return box->send(state) && next_message(*train) == state;
    }

    /// A hundred at a time, with a telegram for the bystander between them.
    void expect_cut_off_for(const std::function<void(Crowd&)>& send_one) {
        Crowd flooder{*gateway};
        flooder.join({"flooder", Role::trackside});
        const auto flood = [&] {
            for (int i = 0; i < 100; ++i) {
                send_one(flooder);
            }
            flooder.serve(0);
            return !forwards();
        };
        EXPECT_THROW(test::eventually(flood), Crowd::HungUp);
        EXPECT_TRUE(gateway->logs("it sends over 200 messages a second"));
        EXPECT_TRUE(forwards());
    }

    /// While the train goes on being served.
    void expect_hung_up(Crowd& crowd) {
        const auto serve = [&] {
            crowd.serve(0);
            return !forwards();
        };
        EXPECT_THROW(test::eventually(serve), Crowd::HungUp);
        EXPECT_TRUE(forwards());
    }

    std::optional<test::Forwarder> gateway;
    std::optional<Client> box;
    std::optional<Client> train;
    std::uint64_t sequence = 0;
};

// Verifies SR-J1.
TEST_F(Limits, AFloodOfTelegramsIsCutOff) {
    start();
    std::uint64_t sent = 0;
    expect_cut_off_for([&](Crowd& flooder) { flooder.publish(0, state_of("flooder", ++sent)); });
    EXPECT_GE(sent, 2000) << "ten seconds' worth may come at once";
}

// Verifies SR-J1.
TEST_F(Limits, AFloodOfPingsIsCutOff) {
    start();
    expect_cut_off_for([](Crowd& flooder) { flooder.ping(0); });
}

// Verifies SR-J1.
TEST_F(Limits, AFloodOfAnswersToNoChallengeIsCutOff) {
    start();
    const Bytes answer = encode(telegram::Answer{{"nobody", "flooder"}}, no_signature);
    expect_cut_off_for([&](Crowd& flooder) { flooder.publish(0, answer); });
}

// Verifies SR-J2.
TEST_F(Limits, ATrainThatReadsNothingIsCutOffAndTheOthersMissNothing) {
    start({.limits = {.silence = 600_s, .messages_per_second = 100'000}});
    Crowd deaf{*gateway};
    deaf.subscribe(deaf.join({"deaf", Role::train}), {"box"});
    bool has_subscribed = false;
    ASSERT_TRUE(test::eventually([&] {
        deaf.serve(0, [&](ByteView /*state*/) { has_subscribed = true; });
        return has_subscribed;
    }));
    // 16 MB, which is more than the kernel holds for a socket.
    for (int i = 0; i < 1000; ++i) {
        ASSERT_TRUE(forwards(8000));
    }
    EXPECT_TRUE(gateway->logs("the other end takes messages too slowly"));
}

// Verifies SR-J3. Older units send each piece as soon as they have the last one's receipt.
TEST_F(Limits, AnUploadAtFullSpeedIsSlowedAndNotCutOff) {
    constexpr std::size_t rate = 110;
    constexpr std::size_t pieces = 12 * rate;
    start({.limits = {.messages_per_second = rate}});
    const Bytes part(8192);
    const Instant began = steady_now();
    for (std::uint64_t serial = 1; serial <= pieces; ++serial) {
        box->send(encode(upload::Piece{serial, 2 * part.size(), 0, part}));
        ASSERT_EQ(upload::decode_receipt(next_message(*box)).value().serial, serial);
    }
    EXPECT_GT((steady_now() - began).si(), 1.9) << "twelve seconds' worth, of which ten may come at once";
    EXPECT_TRUE(forwards());
}

// Verifies SR-J4.
TEST_F(Limits, AUnitMayAnswerFarMoreChallengesThanItsOwnRate) {
    constexpr std::size_t trains = 8;
    constexpr std::size_t challenges_each = 100;
    start();
    Crowd askers{*gateway};
    for (std::size_t i = 0; i < trains; ++i) {
        askers.join({std::to_string(i), Role::train});
    }
    for (std::size_t answers = 0, round = 1; round <= 10; ++round) {
        for (std::size_t i = 0; i < trains * challenges_each; ++i) {
            askers.publish(i % trains, encode(telegram::Challenge{std::to_string(i % trains), "box"}));
        }
        askers.serve(0);
        for (std::size_t i = 0; i < trains * challenges_each; ++i) {
            const auto challenge = telegram::decode_challenge(next_message(*box));
            box->send(encode(telegram::Answer{challenge.value()}, no_signature));
        }
        ASSERT_TRUE(test::eventually([&] {
            askers.serve(0, [&](ByteView /*answer*/) { ++answers; });
            return answers == round * trains * challenges_each;
        }));
    }
    EXPECT_TRUE(forwards());
}

// Verifies SR-J5.
TEST_F(Limits, ASubscriptionPastItsLimitsIsDroppedAndTheLastOneHolds) {
    // As docs/protocol.md has it, since `encode` would refuse. 200 is C8 01.
    const auto subscription = [](std::uint8_t units, std::uint8_t areas) {
        Bytes bytes{'R', 1, 5, 5, 't', 'r', 'a', 'i', 'n', units, 1};
        for (int i = 0; i < units; ++i) {
            bytes.insert(bytes.end(), {1, 'u'});
        }
        bytes.insert(bytes.end(), std::size_t{1} + areas, areas);
        return bytes;
    };
    EXPECT_TRUE(telegram::decode_subscription(subscription(200, 32)));
    start();
    train->send(subscription(201, 0));
    train->send(subscription(200, 33));
    EXPECT_TRUE(gateway->logs("malformed (2 so far)"));
    EXPECT_TRUE(forwards());
}

// Verifies SR-J5.
TEST_F(Limits, CallersAreLetInNoFasterThanTheSettingAllows) {
    start({.connections_per_second = 5});
    Crowd callers{*gateway};
    const Instant began = steady_now();
    for (int i = 0; i < 6; ++i) {
        callers.join({std::to_string(i), Role::train});
        EXPECT_TRUE(forwards());
    }
    EXPECT_GE((steady_now() - began).si(), 1);
}

// Verifies SR-U3.
TEST_F(Limits, ACallerThatFallsSilentAfterItsTlsHandshakeIsCutOff) {
    start({.limits = {.handshake = 2_s}});
    Crowd caller{*gateway};
    caller.join({"mute", Role::train}, Crowd::Greeting::none);
    expect_hung_up(caller);
    EXPECT_TRUE(gateway->logs("the WebSocket handshake took too long"));
}

// Verifies SR-J5.
TEST_F(Limits, AUnitHasAtMostSixteenConnectionsOnStandby) {
    start({.limits = {.silence = 600_s}});
    Crowd allowed{*gateway};
    for (int i = 0; i < 16; ++i) {
        allowed.join({"greedy", Role::train}, Crowd::Greeting::to_stand_by);
    }
    allowed.join({"another", Role::train}, Crowd::Greeting::to_stand_by);
    Crowd extra{*gateway};
    extra.join({"greedy", Role::train}, Crowd::Greeting::to_stand_by);
    expect_hung_up(extra);
    EXPECT_NO_THROW(allowed.serve(0));
}

// Verifies SR-U3.
TEST_F(Limits, AMessageOfTheLongestSizeIsTakenAndOneByteMoreEndsTheConnection) {
    start({.limits = {.longest_message = 1024}});
    Client talker{gateway->admit({"talker", Role::trackside})};
    talker.take(30_s);
    talker.send(Bytes(1024));
    EXPECT_TRUE(gateway->logs("a message from talker is dropped"));
    EXPECT_FALSE(talker.take());
    talker.send(Bytes(1025));
    EXPECT_EQ(talker.take(30_s).value().kind, Client::Event::Kind::disconnected);
    EXPECT_TRUE(forwards());
}

}  // namespace
}  // namespace railward::gateway
