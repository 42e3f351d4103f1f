#include "gateway/routing/router.hpp"

#include <gmock/gmock.h>

#include "common/telegram/sender.hpp"
#include "tools/simulator/signatures/skipped.hpp"

namespace railward::gateway {
namespace {

using namespace telegram;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

constexpr ConnectionId box{1};
constexpr ConnectionId first{2};
constexpr ConnectionId second{3};
const TracksideState proceed{{{Aspect::clear}}, {}};
const TracksideState stop{{{Aspect::stop}}, {}};

class Routing : public testing::Test {
protected:
    Routing() {
        router.connect(box, "box");
        router.connect(first, "first");
        router.connect(second, "second");
    }

    std::vector<std::pair<ConnectionId, Bytes>> route(ConnectionId from, const Bytes& message) {
        std::vector<std::pair<ConnectionId, Bytes>> sent;
        for (const Parcel& parcel : router.receive(from, message).parcels) {
            sent.emplace_back(parcel.to, *parcel.bytes);
        }
        return sent;
    }

    auto first_asks_for(std::vector<std::string> units, std::vector<Area> areas = {}) {
        return route(first, encode(Subscription{"first", std::move(units), std::move(areas)}));
    }

    const simulator::SkippedSignatures zeros{};
    Router router{2};
    Sender unit{{"box"}, zeros, 1_s};
    Sender train{{"second"}, zeros, 1_s};
};

TEST_F(Routing, ForwardsUnchangedToSubscribersAlone) {
    EXPECT_THAT(first_asks_for({"box"}), IsEmpty());
    const Bytes telegram = unit.send({}, proceed);
    EXPECT_THAT(route(box, telegram), ElementsAre(Pair(first, telegram)));
    first_asks_for({"elsewhere"});
    EXPECT_THAT(route(box, unit.send({}, stop)), IsEmpty());
}

TEST_F(Routing, HandsTheNewestToANewSubscriberOnce) {
    const Bytes older = unit.send({}, proceed);
    const Bytes newest = unit.send({}, stop);
    route(box, newest);
    EXPECT_EQ(router.receive(box, older).rejection, Rejection::out_of_order);
    EXPECT_EQ(router.receive(box, newest).rejection, Rejection::out_of_order);
    EXPECT_THAT(first_asks_for({"box"}), ElementsAre(Pair(first, newest)));
    EXPECT_THAT(first_asks_for({"box", "elsewhere"}), IsEmpty());
}

TEST_F(Routing, TakesARestartedUnitFromItsFirstTelegram) {
    first_asks_for({"box"});
    unit.send({}, proceed);
    route(box, unit.send({}, proceed));
    const Bytes restarted = Sender{{"box", {}, Epoch{2}}, zeros, 1_s}.send({}, proceed);
    const Routed routed = router.receive(box, restarted);
    EXPECT_EQ(routed.parcels.size(), 1);
    EXPECT_TRUE(routed.to_archive);
}

TEST_F(Routing, ArchivesChangesAlone) {
    const Bytes telegram = unit.send({}, proceed);
    EXPECT_THAT(router.receive(box, telegram).to_archive, testing::Pointee(telegram));
    EXPECT_FALSE(router.receive(box, unit.send(Instant{} + 1_s, proceed)).to_archive);
    EXPECT_TRUE(router.receive(box, unit.send(Instant{} + 2_s, stop)).to_archive);
}

TEST_F(Routing, SendsATrainReportOnceToEachOtherTrainThatWantsIt) {
    route(second, encode(Subscription{"second", {"second"}, {Area{5}}}));
    for (const std::vector<std::string>& by_name : {std::vector<std::string>{}, {"second"}}) {
        first_asks_for(by_name, {Area{5}});
        const Bytes report = train.send({}, TrainReport{Area{5}});
        EXPECT_THAT(route(second, report), ElementsAre(Pair(first, report)));
    }
    first_asks_for({}, {Area{5}});
    EXPECT_THAT(route(second, train.send({}, TrainReport{Area{6}})), IsEmpty());
}

// Verifies SR-L12.
TEST_F(Routing, StillShowsATrainThatHasGoneSilentWhereItLastWas) {
    route(second, train.send({}, TrainReport{Area{5}}));
    const Bytes last = train.send({}, TrainReport{Area{6}});
    route(second, last);
    router.disconnect(second);
    EXPECT_THAT(first_asks_for({}, {Area{5}}), IsEmpty());
    EXPECT_THAT(first_asks_for({}, {Area{6}}), ElementsAre(Pair(first, last)));
    EXPECT_THAT(first_asks_for({"second"}, {Area{6}}), IsEmpty());
}

TEST_F(Routing, CarriesAChallengeAndItsAnswerBetweenTheTwoAlone) {
    route(second, encode(Subscription{"second", {"box"}}));
    const Bytes challenge = encode(Challenge{"first", "box"});
    EXPECT_THAT(route(first, challenge), ElementsAre(Pair(box, challenge)));
    const Bytes answer = *unit.answer({}, challenge);
    EXPECT_THAT(route(box, answer), ElementsAre(Pair(first, answer)));
    router.disconnect(box);
    EXPECT_THAT(route(first, challenge), IsEmpty());
}

// Verifies SR-L13.
TEST_F(Routing, LetsAConnectionSpeakOnlyForItsOwnUnit) {
    first_asks_for({"box"});
    const Bytes challenge = encode(Challenge{"first", "box"});
    for (const Bytes& message :
         {unit.send({}, proceed), challenge, *unit.answer({}, challenge), encode(Subscription{"first"})}) {
        const Routed routed = router.receive(second, message);
        EXPECT_EQ(routed.rejection, Rejection::impersonation);
        EXPECT_TRUE(routed.parcels.empty() && !routed.to_archive);
    }
}

TEST_F(Routing, ReplacesTheConnectionOfAUnitThatComesBack) {
    constexpr ConnectionId again{4};
    first_asks_for({"box"});
    EXPECT_EQ(router.connect(again, "first"), first);
    EXPECT_EQ(router.receive(first, encode(Subscription{"first"})).rejection, Rejection::not_connected);
    router.disconnect(first);
    EXPECT_THAT(route(box, unit.send({}, stop)), IsEmpty());
    const Bytes challenge = encode(Challenge{"second", "first"});
    EXPECT_THAT(route(second, challenge), ElementsAre(Pair(again, challenge)));
}

TEST_F(Routing, RejectsRubbishAndKeepsTheSubscription) {
    first_asks_for({"box"});
    Bytes cut = encode(Subscription{"first", {"elsewhere"}});
    cut.pop_back();
    EXPECT_EQ(router.receive(first, cut).rejection, Rejection::malformed);
    EXPECT_EQ(router.receive(first, Bytes{}).rejection, Rejection::malformed);
    Bytes huge = unit.send({}, stop);
    huge.resize(largest_message + 1);
    EXPECT_EQ(router.receive(box, huge).rejection, Rejection::malformed);
    EXPECT_EQ(route(box, unit.send({}, stop)).size(), 1);
}

// Verifies SR-Y1.
TEST_F(Routing, LetsEachRoleSendOnlyWhatIsItsOwn) {
    const auto allowed = [&](Role role) {
        router.connect(box, "box", {role});
        std::string verdicts;
        for (const Bytes& message :
             {unit.send({}, stop), unit.send({}, TrainReport{}), unit.send({}, Orders{}),
              encode(Subscription{"box"}), encode(Challenge{"box", "first"}),
              *unit.answer({}, encode(Challenge{"first", "box"}))}) {
            const Routed routed = router.receive(box, message);
            verdicts += routed.rejection == Rejection::forbidden ? '-' : 'y';
            EXPECT_TRUE(!routed.rejection || (routed.parcels.empty() && !routed.to_archive));
        }
        return verdicts;
    };
    first_asks_for({"box"});
    EXPECT_EQ(allowed(Role::trackside), "y----y");
    EXPECT_EQ(allowed(Role::train), "-y-yyy");
    EXPECT_EQ(allowed(Role::dispatcher), "--yyyy");

    router.connect(first, "first", {Role::trackside});
    EXPECT_THAT(route(box, *unit.answer({}, encode(Challenge{"first", "box"}))), IsEmpty());
    EXPECT_EQ(route(box, encode(Challenge{"box", "first"})).size(), 1);
}

// Verifies SR-Y2.
TEST_F(Routing, HandsOutNothingThatCameByARevokedCertificate) {
    router.connect(box, "box", {Role::trackside, "0A"});
    router.connect(second, "second", {Role::train, "0B"});
    const Bytes kept = unit.send({}, proceed);
    route(box, kept);
    route(second, train.send({}, TrainReport{Area{5}}));
    router.disown({"0B"});
    EXPECT_EQ(router.receive(second, train.send({}, TrainReport{Area{5}})).rejection,
              Rejection::not_connected);
    EXPECT_THAT(first_asks_for({"box", "second"}, {Area{5}}), ElementsAre(Pair(first, kept)));

    router.connect(second, "second", {Role::train, "0C"});
    EXPECT_EQ(route(second, train.send({}, TrainReport{Area{5}})).size(), 1);
}

TEST_F(Routing, KeepsNoMoreUnitsThanItsLimit) {
    route(box, unit.send({}, stop));
    route(second, train.send({}, TrainReport{}));
    EXPECT_EQ(router.receive(first, Sender{{"first"}, zeros, 1_s}.send({}, TrainReport{})).rejection,
              Rejection::full);
    EXPECT_FALSE(router.receive(box, unit.send({}, proceed)).rejection);
}

}  // namespace
}  // namespace railward::gateway
