#include <gmock/gmock.h>

#include "tests/support/rig/rig.hpp"

namespace railward::test::rig {
namespace {

using testing::ElementsAre;

/// The rig with a relay that takes its time, or fails.
class Epv : public testing::Test {
protected:
    void start(const RigPlan& plan = {}) {
        rig.emplace(plan);
        coil = is_up;
    }

    const Status& step(std::optional<Request> request = std::nullopt) {
        if (rig->contacts) {
            rig->contacts->epv_held = stuck.value_or(is_up);
        }
        const Status& status = rig->step(request);
        if (std::exchange(coil, status.coils.hold_epv) != coil) {
            coil_changed = rig->now;
            drops += coil ? 0 : 1;
        }
        if (rig->now - coil_changed >= lag) {
            is_up = coil;
        }
        if (states.empty() || states.back() != status.epv_relay) {
            states.push_back(status.epv_relay);
        }
        worst = std::max(worst, status.alert);
        return status;
    }

    const Status& run_for(Seconds time) {
        for (const Instant end = rig->now + time; rig->now < end;) {
            step();
        }
        return rig->status();
    }

    void start_proven(const RigPlan& plan = {}) {
        start(plan);
        ASSERT_EQ(run_for(1_s).epv_relay, EpvRelay::proven);
        drops = 0;
    }

    std::optional<Rig> rig;
    Seconds lag;
    std::optional<bool> stuck;
    bool is_up = true;
    bool coil = false;
    Instant coil_changed;
    int drops = 0;
    std::vector<EpvRelay> states;
    Alert worst = Alert::none;
};

// Verifies SR-H1.
TEST_F(Epv, IsPickedUpDroppedAndPickedUpAgainOnTheFirstAcknowledgement) {
    is_up = false;
    start();
    EXPECT_TRUE(run_for(5_s).awaits_acknowledgement);
    EXPECT_TRUE(step(Request::acknowledge).coils.hold_epv);
    worst = Alert::none;
    EXPECT_TRUE(run_for(60_s).coils.hold_epv);
    EXPECT_EQ(drops, 1);
    EXPECT_THAT(states, ElementsAre(EpvRelay::unproven, EpvRelay::testing, EpvRelay::proven));
    EXPECT_EQ(worst, Alert::none);
}

// Verifies SR-H1.
TEST_F(Epv, IsTestedAgainForNewTrainDataANewCabAndANewDay) {
    start_proven();
    step(Request::confirm_train_data);
    run_for(1_s);
    EXPECT_EQ(drops, 1);
    rig->contacts->cab = sensors::Cab::b;
    run_for(20_s);
    EXPECT_EQ(drops, 2);
    rig->now = rig->now + 23 * 3600_s;
    run_for(1_s);
    EXPECT_EQ(drops, 2);
    rig->now = rig->now + 3600_s;
    EXPECT_EQ(run_for(1_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(drops, 3);
    EXPECT_EQ(worst, Alert::none);
}

// Verifies SR-H3.
TEST_F(Epv, ASlowRelayPassesAlthoughTheTrainMovesOffMeanwhile) {
    lag = 0.9_s;
    start();
    run_for(0.3_s);
    rig->speed = 2_mps;
    EXPECT_EQ(run_for(3_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(worst, Alert::none);
}

// Verifies SR-H3.
TEST_F(Epv, AUnitThatStartsOnTheMoveWaitsForAProperStand) {
    start();
    for (const Speed speed : {10_mps, 0_mps, 1_mps, 0_mps}) {
        rig->speed = speed;
        EXPECT_EQ(run_for(9_s).epv_relay, EpvRelay::unproven);
    }
    EXPECT_EQ(drops, 0);
    EXPECT_EQ(run_for(2_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(drops, 1);
    EXPECT_EQ(worst, Alert::none);
}

// Verifies SR-H3.
TEST_F(Epv, AnEmergencyBrakeAndItsReleaseServeAsTheTest) {
    start();
    rig->speed = 10_mps;
    run_for(1_s);
    rig->contacts->reverser = Reverser::neutral;
    EXPECT_EQ(run_for(2_s).reason->cause, Cause::roll_away);
    rig->speed = 0_mps;
    step(Request::acknowledge);
    EXPECT_EQ(run_for(20_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(drops, 1);
}

// Verifies SR-H2.
TEST_F(Epv, AWeldedRelayRefusesTheTripUntilItHasDroppedAndPassedTheTest) {
    stuck = true;
    start();
    EXPECT_EQ(run_for(1.2_s).alert, Alert::none);
    EXPECT_EQ(step().epv_relay, EpvRelay::welded);
    EXPECT_EQ(rig->cause(), Cause::epv_welded);
    EXPECT_FALSE(step(Request::acknowledge).coils.hold_epv);
    EXPECT_FALSE(rig->status().awaits_acknowledgement);

    stuck.reset();
    EXPECT_TRUE(run_for(1_s).awaits_acknowledgement);
    EXPECT_EQ(rig->status().epv_relay, EpvRelay::welded);
    drops = 0;
    step(Request::acknowledge);
    EXPECT_EQ(run_for(1_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(drops, 1) << "a late drop proves nothing";
}

// Verifies SR-H2.
TEST_F(Epv, ARelayThatTakesOverASecondToDropNeverPasses) {
    lag = 1.3_s;
    start();
    for (int attempt = 0; attempt < 3; ++attempt) {
        EXPECT_EQ(run_for(5_s).alert, Alert::emergency_brake);
        lag = 0_s;
        step(Request::acknowledge);
        lag = 1.3_s;
    }
    EXPECT_THAT(states, testing::Not(testing::Contains(EpvRelay::proven)));
}

// Verifies SR-H2.
TEST_F(Epv, ARelayThatWeldsOnTheWayLeavesTheOtherOutputsOnAndIsNotTakenForWeakBrakes) {
    RigPlan plan;
    plan.train.traction_cut_off = true;
    plan.train.service_brake_command = true;
    start_proven(plan);
    stuck = true;
    rig->speed = 20_mps;
    rig->contacts->reverser = Reverser::neutral;
    EXPECT_EQ(run_for(1.5_s).epv_relay, EpvRelay::welded);
    EXPECT_EQ(run_for(40_s).coils, (Coils{false, true, true}));
    EXPECT_EQ(rig->cause(), Cause::roll_away);
    EXPECT_FALSE(rig->status().weak_brakes);
    rig->speed = 0_mps;
    EXPECT_EQ(step(Request::acknowledge).coils, (Coils{false, true, true}));
}

// Verifies SR-H2.
TEST_F(Epv, ARelayThatDoesNotPickUpIsShownAsOpenAndCanBeTriedAgain) {
    start();
    run_for(0.2_s);
    stuck = false;
    EXPECT_EQ(run_for(2_s).epv_relay, EpvRelay::open);
    EXPECT_EQ(rig->cause(), Cause::epv_unproven);
    stuck.reset();
    step(Request::acknowledge);
    EXPECT_EQ(run_for(1_s).epv_relay, EpvRelay::proven);
}

TEST_F(Epv, TheWatchdogsDoingIsLatchedButNotBlamedOnTheRelay) {
    start_proven();
    run_for(2_s);
    stuck = false;
    EXPECT_EQ(run_for(2_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(rig->cause(), Cause::epv_dropped);
}

// Verifies SR-H3.
TEST_F(Epv, TimeInWhichTheUnitSawNothingIsNotHeldAgainstTheRelay) {
    start_proven();
    rig->speed = 20_mps;
    rig->contacts->reverser = Reverser::neutral;
    while (step().coils.hold_epv) {
    }
    rig->now = rig->now + 5_s;
    stuck = true;
    step();
    stuck.reset();
    EXPECT_EQ(run_for(2_s).epv_relay, EpvRelay::proven);
}

// Verifies SR-S15.
TEST_F(Epv, AFreezeDuringTheTestLatchesTheBrake) {
    start();
    ASSERT_FALSE(run_for(0.2_s).coils.hold_epv);
    rig->now = rig->now + 2_s;
    EXPECT_FALSE(run_for(2_s).coils.hold_epv);
    EXPECT_EQ(rig->cause(), Cause::epv_unproven);
}

// Verifies SR-S15.
TEST_F(Epv, AModuleThatFallsSilentDuringTheTestLatchesTheBrake) {
    start();
    run_for(0.2_s);
    rig->contacts.reset();
    EXPECT_EQ(run_for(2_s).epv_relay, EpvRelay::unproven);
    EXPECT_EQ(rig->cause(), Cause::epv_dropped);
}

// Verifies SR-H2.
TEST_F(Epv, IsolationMovesATrainWithAWeldedRelayButDoesNotClearTheFault) {
    stuck = true;
    start();
    run_for(2_s);
    rig->contacts->isolated = true;
    EXPECT_EQ(run_for(20_s).alert, Alert::none);
    EXPECT_EQ(rig->status().epv_relay, EpvRelay::welded);
    rig->speed = 10_mps;
    rig->contacts->isolated = false;
    EXPECT_EQ(step().reason->cause, Cause::epv_welded);
}

// Verifies SR-H1.
TEST_F(Epv, IsTestedWhenIsolationEndsEvenIfTheSwitchHadCutItsSupply) {
    start_proven();
    rig->contacts->isolated = true;
    stuck = false;
    EXPECT_EQ(run_for(20_s).epv_relay, EpvRelay::unproven);
    rig->contacts->isolated = false;
    run_for(0.5_s);
    stuck.reset();
    EXPECT_EQ(run_for(1_s).epv_relay, EpvRelay::proven);
    EXPECT_EQ(drops, 1);
    EXPECT_EQ(worst, Alert::none);
}

// Verifies SR-H3.
TEST_F(Epv, IsLeftAloneInShadowModeAndInTheReplayOfAnOlderTrip) {
    stuck = true;
    for (const Settings& settings : {Settings{.shadow = true}, Settings{.prove_epv = false}}) {
        start({.settings = settings});
        step(Request::confirm_train_data);
        run_for(20_s);
    }
    EXPECT_EQ(drops, 0);
    EXPECT_THAT(states, ElementsAre(EpvRelay::unproven));
    EXPECT_EQ(worst, Alert::none);
}

}  // namespace
}  // namespace railward::test::rig
