#include "gateway/cluster/relay.hpp"

#include <gmock/gmock.h>

#include <deque>
#include <random>

#include "gateway/cluster/settings.hpp"
#include "gateway/cluster/subjects.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/signatures/skipped.hpp"

// Several routers and their relays on a bus in memory.
namespace railward::cluster {
namespace {

using gateway::ConnectionId;
using telegram::Area;
using telegram::Subscription;
using testing::ElementsAre;
using testing::IsEmpty;
using Texts = std::vector<std::string>;

class Network {
public:
    struct Gateway final : Bus, Relay::Watcher {
        Gateway(Network& its_network, std::size_t number)
            : network(&its_network), name(std::to_string(number)) {}

        void publish(std::string subject, Note note) override {
            note.gateway = name;
            if (is_joined) {
                network->letters_.push_back({this, std::move(subject), encode(note)});
            }
        }
        void listen(const std::string& subject, bool wanted) override {
            if (wanted) {
                subjects.insert(subject);
            } else {
                subjects.erase(subject);
            }
        }
        void heard(const link::Identity& unit, ByteView /*telegram*/) override {
            seen.push_back("heard " + unit.name);
        }
        void gone(const std::string& unit) override { seen.push_back("gone " + unit); }

        Network* network;
        std::string name;
        gateway::Router router;
        Relay relay{*this, router, *this};
        std::set<std::string> subjects;
        bool is_joined = true;
        std::size_t notes_received = 0;
        Texts seen;
    };

    explicit Network(std::size_t size) {
        for (std::size_t number = 0; number < size; ++number) {
            gateways_.emplace_back(*this, number);
        }
    }

    Gateway& operator[](std::size_t number) { return gateways_.at(number); }

    void connect(const std::string& unit, std::size_t number) {
        disconnect(unit);
        const ConnectionId connection{names_.size()};
        names_.push_back(unit);
        places_[unit] = {number, connection};
        gateways_.at(number).router.connect(connection, unit, {std::nullopt, "serial of " + unit});
        gateways_.at(number).relay.opened(connection, {{unit}, "serial of " + unit});
    }

    void disconnect(const std::string& unit) {
        if (const auto place = places_.extract(unit)) {
            const auto [number, connection] = place.mapped();
            gateways_.at(number).router.disconnect(connection);
            gateways_.at(number).relay.closed(connection);
            settle();
        }
    }

    /// Returns who has received what, such as "train < box 3".
    Texts send(const Bytes& message) {
        now_ = now_ + 1_s;
        const auto [number, connection] = places_.at(std::string{telegram::peek(message).value().from});
        const gateway::Routed routed = gateways_.at(number).router.receive(connection, message);
        hand_out(routed.parcels);
        gateways_.at(number).relay.received(connection, message, now_);
        return settle();
    }

    Texts rejoin(std::size_t number) {
        gateways_.at(number).is_joined = true;
        gateways_.at(number).relay.rejoined(now_);
        return settle();
    }

    Texts settle() {
        for (; !letters_.empty(); letters_.pop_front()) {
            const Letter& letter = letters_.front();
            for (Gateway& to : gateways_) {
                const bool listens =
                    to.subjects.contains(letter.subject) || letter.subject == subject::gateway(to.name);
                if (&to != letter.from && to.is_joined && listens) {
                    ++to.notes_received;
                    hand_out(to.relay.take(decode_note(letter.note).value(), now_));
                }
            }
        }
        std::ranges::sort(delivered_);
        return std::exchange(delivered_, {});
    }

private:
    struct Letter {
        const Gateway* from;
        std::string subject;
        Bytes note;
    };

    void hand_out(const std::vector<gateway::Parcel>& parcels) {
        for (const gateway::Parcel& parcel : parcels) {
            const telegram::Envelope envelope = telegram::peek(*parcel.bytes).value();
            delivered_.push_back(fmt::format("{} < {} {}", names_.at(static_cast<std::size_t>(parcel.to)),
                                             envelope.from, envelope.sequence));
        }
    }

    std::deque<Gateway> gateways_;
    std::deque<Letter> letters_;
    Texts names_;
    std::map<std::string, std::pair<std::size_t, ConnectionId>> places_;
    Texts delivered_;
    Instant now_;
};

Bytes told(const std::string& unit, std::uint64_t sequence, const telegram::Body& body,
           std::uint64_t epoch = 1) {
    return telegram::encode({unit, {}, telegram::Epoch{epoch}, sequence, {}, body},
                            simulator::SkippedSignatures{});
}

Bytes state(const std::string& unit, std::uint64_t sequence, std::uint64_t epoch = 1) {
    return told(unit, sequence, TracksideState{}, epoch);
}

Bytes report(const std::string& unit, std::uint64_t sequence, std::uint32_t area) {
    return told(unit, sequence, telegram::TrainReport{Area{area}});
}

Bytes some_message(std::uint32_t deed, const std::string& unit, const std::string& other, std::uint64_t step,
                   Area area) {
    if (deed == 2) {
        return encode(telegram::Challenge{unit, other});
    }
    if (deed <= 5) {
        return encode(Subscription{unit, {other}, {area}});
    }
    return deed == 6 ? state(unit, step, step / 100)
                     : told(unit, step, telegram::TrainReport{area}, step / 100);
}

// Verifies SR-Z1.
TEST(Relaying, FourGatewaysDeliverExactlyWhatOneWouldWhileUnitsMoveBetweenThem) {
    const Texts units{"a", "b", "a.b", "*", ">", "two words", "Rīga"};
    std::size_t deliveries = 0;
    for (std::uint32_t seed = 1; seed <= 10; ++seed) {
        std::mt19937 random{seed};
        const auto pick = [&](std::size_t choices) { return static_cast<std::uint32_t>(random() % choices); };
        Network one{1};
        Network four{4};
        std::set<std::string> connected;
        for (std::uint64_t step = 1; step <= 1000; ++step) {
            const std::string& unit = units[pick(units.size())];
            const std::string& other = units[pick(units.size())];
            const std::uint32_t deed = pick(10);
            if (connected.insert(unit).second || deed == 0) {
                one.connect(unit, 0);
                four.connect(unit, pick(4));
            } else if (deed == 1) {
                connected.erase(unit);
                one.disconnect(unit);
                four.disconnect(unit);
            } else {
                const Bytes message = some_message(deed, unit, other, step, Area{pick(4)});
                const Texts expected = one.send(message);
                ASSERT_EQ(four.send(message), expected) << "seed " << seed << ", step " << step;
                deliveries += expected.size();
            }
        }
    }
    EXPECT_GT(deliveries, 5000);
}

TEST(Relaying, AGatewayHearsOnlyWhatItsUnitsWantAndForgetsItAfterwards) {
    Network network{3};
    network.connect("box", 0);
    network.connect("ahead", 0);
    network.connect("train", 1);
    network.send(encode(Subscription{"train", {"box"}, {Area{7}}}));
    EXPECT_THAT(network.send(state("box", 1)), ElementsAre("train < box 1"));
    EXPECT_THAT(network.send(report("ahead", 1, 7)), ElementsAre("train < ahead 1"));
    EXPECT_EQ(network[1].notes_received, 2);

    network.disconnect("train");
    network.send(state("box", 2));
    network.send(report("ahead", 2, 7));
    EXPECT_EQ(network[1].notes_received, 2);
    EXPECT_EQ(network[2].notes_received, 0);
    EXPECT_THAT(network[1].subjects, IsEmpty());
}

// Verifies SR-Z2.
TEST(Relaying, ASilentTrainIsFoundAlthoughTheFirstQuestionWasLost) {
    Network network{2};
    network.connect("silent", 0);
    network.send(report("silent", 1, 7));
    network.disconnect("silent");
    network.connect("train", 1);
    network[1].is_joined = false;
    EXPECT_THAT(network.send(encode(Subscription{"train", {}, {Area{7}}})), IsEmpty());
    network[1].is_joined = true;
    network[1].relay.recall_areas();
    EXPECT_THAT(network.settle(), ElementsAre("train < silent 1"));
    network[1].relay.recall_areas();
    EXPECT_THAT(network.settle(), IsEmpty());
}

// Verifies SR-Z2.
TEST(Relaying, WhatWasMissedWithoutTheBusIsMadeUpAtOnce) {
    for (const std::size_t cut_off : {0, 1}) {
        Network network{2};
        network.connect("box", 0);
        network.connect("silent", 0);
        network.connect("train", 1);
        network[cut_off].is_joined = false;
        network.send(encode(Subscription{"train", {"box"}, {Area{7}}}));
        EXPECT_THAT(network.send(state("box", 1)), IsEmpty());
        EXPECT_THAT(network.send(report("silent", 1, 7)), IsEmpty());
        network.disconnect("silent");
        EXPECT_THAT(network.rejoin(cut_off), ElementsAre("train < box 1", "train < silent 1"));
    }
}

// Verifies SR-Z2.
TEST(Relaying, AGatewayThatComesBackDoesNotBringBackAUnitsEarlierLife) {
    Network network{3};
    network.connect("box", 0);
    network.connect("train", 2);
    network.send(encode(Subscription{"train", {"box"}}));
    network.send(state("box", 90, 1));
    network[0].is_joined = false;
    network.connect("box", 1);
    EXPECT_THAT(network.send(state("box", 1, 2)), ElementsAre("train < box 1"));
    EXPECT_THAT(network.rejoin(0), IsEmpty());
    EXPECT_THAT(network[0].subjects, IsEmpty()) << "it has learnt that it no longer keeps the unit";
}

TEST(Relaying, AWatcherIsToldOfLiveTelegramsAloneAndOfTheUnitsGoing) {
    Network network{2};
    network.connect("box", 0);
    network.send(state("box", 1));
    network[1].relay.watch("box");
    network.settle();
    EXPECT_THAT(network[1].seen, IsEmpty());
    network.send(state("box", 2));
    network[1].relay.lose_touch("0");
    network.send(state("box", 3));
    network.disconnect("box");
    EXPECT_THAT(network[1].seen, ElementsAre("heard box", "gone box", "heard box", "gone box"));
}

// Verifies SR-Z6.
TEST(Relaying, ARevokedCertificatesTelegramsAreNotTakenFromAnotherGateway) {
    Network network{2};
    network.connect("box", 0);
    network.connect("train", 1);
    network.connect("later", 1);
    network.send(encode(Subscription{"train", {"box"}}));
    EXPECT_THAT(network.send(state("box", 1)), ElementsAre("train < box 1"));
    network[1].relay.disown({"serial of box"});
    EXPECT_THAT(network.send(state("box", 2)), IsEmpty());
    EXPECT_THAT(network.send(encode(Subscription{"later", {"box"}})), IsEmpty());
}

TEST(Subjects, ANameIsOneTokenWithNoWildcard) {
    EXPECT_EQ(subject::from("M62-1093_a"), "railward.1.from.M62-1093_a");
    EXPECT_EQ(subject::to("a.* >\r\n%ī"), "railward.1.to.a%2E%2A%20%3E%0D%0A%25%C4%AB");
}

TEST(Notes, HaveTheDocumentedBytesAndRefuseOthers) {
    const Bytes payload{9};
    const Bytes bytes{1, 6, 1, 'g', 1, 'u', 1, 1, 's', 0xAC, 2, 9};
    EXPECT_EQ(encode(Note{Note::Kind::piece, "g", "u", link::Role::train, "s", 300, payload}), bytes);
    EXPECT_EQ(decode_note(bytes).value().number, 300);
    for (std::size_t size = 0; size < bytes.size() - payload.size(); ++size) {
        EXPECT_FALSE(decode_note(ByteView{bytes}.first(size))) << size;
    }
    for (const std::size_t version_kind_or_role : {0, 1, 6}) {
        Bytes faulty = bytes;
        faulty[version_kind_or_role] = 16;
        EXPECT_FALSE(decode_note(faulty));
    }
}

Settings settings_with(const std::string& depots,
                       const std::string& nodes = R"({"host": "::1", "port": 4222})") {
    return read_settings(
        json::Field::parse(R"({"nodes": [)" + nodes + R"(], "depots": )" + depots + "}", "g.json"));
}

TEST(ClusterSettings, AUnitsDepotIsByItsNameOrTheLongestStartOfIt) {
    const Settings written = settings_with(R"({"riga": ["*", "M62-10*"], "valka": ["M62*", "M62-1093"]})");
    const Settings settings = read_settings(json::Field::parse(to_json(written).pretty(), "g.json"));
    EXPECT_EQ(settings.nodes.at(0).address(), "[::1]:4222");
    EXPECT_EQ(settings.depot_of("M62-1093"), "valka");
    EXPECT_EQ(settings.depot_of("M62-10934"), "riga");
    EXPECT_EQ(settings.depot_of("M62"), "valka");
    EXPECT_EQ(settings.depot_of("M6"), "riga");
}

TEST(ClusterSettings, AreRefusedUnlessEachUnitHasOneDepot) {
    EXPECT_REFUSED(settings_with(R"({"riga": ["M*"]})"), "g.json: depots leaves some units without a depot");
    EXPECT_REFUSED(settings_with(R"({"riga": ["*"], "valka": ["*"]})"), "is listed for riga already");
    EXPECT_REFUSED(settings_with(R"({"riga": ["*", "*-1"]})"), "names no unit");
    EXPECT_REFUSED(settings_with(R"({"riga": ["*"]})", ""), "nodes is empty");
    EXPECT_REFUSED(settings_with(R"({"riga": ["*"]})", R"({"host": "nats://a", "port": 1})"),
                   "without a scheme");
}

}  // namespace
}  // namespace railward::cluster
