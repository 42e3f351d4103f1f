#include <gmock/gmock.h>

#include "locomotive/program/line_change.hpp"
#include "tests/support/rig/rig.hpp"

namespace railward {
namespace {

using namespace test::rig;

/// A supervisor on the bench, whose line has an owner and a dispatcher, while the next revision waits.
class TakingUp : public testing::Test {
protected:
    TakingUp() {
        rig.contacts->reverser = Reverser::neutral;
        rig.order({});
    }

    RigPlan plan() const {
        RigPlan made;
        made.with_dispatcher().line.units[slot(desk)].key = dispatcher.public_key();
        made.line.owner = PublicKey{1, 2, 3};
        return made;
    }

    bool is_due_after(Seconds time) {
        for (const Instant end = rig.now + time; rig.now < end;) {
            const Status& status = rig.step();
            estimate.motion.standstill = rig.speed == 0_mps;
            change.observe(rig.now, status, estimate, rig.contacts);
        }
        return change.is_due(&waiting);
    }

    Bytes orders(telegram::Fingerprint line, std::uint32_t serial, const crypto::Signer& signer) const {
        return telegram::encode(
            {rig.line[desk].id, line, {}, serial, {}, telegram::Orders{serial, {{.number = 1}}}}, signer);
    }

    const crypto::SigningKey dispatcher{crypto::Secret{1}};
    const crypto::Ed25519Verifier verifier{};
    Rig rig{plan()};
    position::Estimate estimate{.gnss = position::GnssHealth::trusted};
    locomotive::LineChange change{rig.line, verifier};
    distribution::Waiting waiting{2, telegram::Fingerprint{2}, rig.line.data().units};
};

// Verifies SR-Y9.
TEST_F(TakingUp, WaitsUntilTheTrainHasStoodInNeutralForThreeSeconds) {
    rig.contacts->reverser = Reverser::forward;
    EXPECT_FALSE(is_due_after(5_s));
    rig.contacts->reverser = Reverser::neutral;
    EXPECT_FALSE(is_due_after(2.5_s));
    EXPECT_TRUE(is_due_after(1_s));
    EXPECT_FALSE(change.is_due(nullptr));
    rig.speed = 0.1_mps;
    EXPECT_FALSE(is_due_after(0.1_s));
    EXPECT_FALSE(is_due_after(4_s));
}

// Verifies SR-Y9.
TEST_F(TakingUp, ForgetsNeitherABrakeNorRunningOnSight) {
    rig.contacts->reverser = Reverser::forward;
    rig.show(signal_n, {Aspect::stop});
    rig.place(3900_m, 20_mps);
    rig.run_to(4100_m);
    rig.stop();
    rig.contacts->reverser = Reverser::neutral;
    EXPECT_FALSE(is_due_after(5_s));
    EXPECT_EQ(rig.status().mode, Mode::trip);
    rig.step(Request::acknowledge);
    EXPECT_FALSE(is_due_after(5_s));
    EXPECT_EQ(rig.status().mode, Mode::recovery);
    EXPECT_EQ(rig.status().alert, Alert::none);
}

// Verifies SR-Y9.
TEST_F(TakingUp, KeepsTheSpeedOfASignalThatItHasPassed) {
    rig.contacts->reverser = Reverser::forward;
    rig.show(signal_n, {Aspect::clear, 40_kmh});
    rig.place(3900_m, 5_mps);
    rig.run_to(4100_m);
    rig.stop();
    rig.contacts->reverser = Reverser::neutral;
    EXPECT_FALSE(is_due_after(5_s));
    EXPECT_EQ(rig.status().mode, Mode::full);
    EXPECT_EQ(rig.status().alert, Alert::none);
}

// Verifies SR-Y9.
TEST_F(TakingUp, KeepsTheOrdersOfABookThatWasBegunAnew) {
    const telegram::Fingerprint present = telegram::fingerprint(rig.line);
    change.hear(telegram::encode({rig.line[desk].id, present, {}, 1, {}, telegram::Orders{40}}, dispatcher),
                nullptr);
    EXPECT_TRUE(is_due_after(4_s));
    change.hear(orders(present, 1, dispatcher), nullptr);
    EXPECT_FALSE(change.is_due(&waiting));
}

// Verifies SR-Y9.
TEST_F(TakingUp, KeepsAPositionThatItCouldNotFindAgain) {
    estimate.hypotheses.push_back(rig.lying_on(main_track));
    EXPECT_TRUE(is_due_after(4_s));
    estimate.gnss = position::GnssHealth::absent;
    EXPECT_FALSE(is_due_after(4_s));
}

// Verifies SR-Y9.
TEST_F(TakingUp, WaitsUntilOrdersInForceAreHeardForTheNextRevision) {
    change.hear(orders(telegram::fingerprint(rig.line), 7, dispatcher), nullptr);
    change.hear(orders(waiting.fingerprint, 6, dispatcher), &waiting);
    change.hear(orders(waiting.fingerprint, 7, crypto::SigningKey{crypto::Secret{2}}), &waiting);
    EXPECT_FALSE(is_due_after(4_s));
    const Bytes anew = orders(waiting.fingerprint, 7, dispatcher);
    change.hear(anew, &waiting);
    EXPECT_TRUE(change.is_due(&waiting));
    EXPECT_THAT(change.orders(), testing::Contains(anew));
}

}  // namespace
}  // namespace railward
