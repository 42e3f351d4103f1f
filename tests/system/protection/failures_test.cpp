#include <gmock/gmock.h>

#include <csignal>

#include "common/base/clock.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/demo/rig.hpp"

// The real programs in the live world. A light engine runs towards signal N, which is clear.
namespace railward::demo {
namespace {

using recorder::Event;
using recorder::EventKind;
using supervision::Cause;

Trial near_the_signal() {
    const Line line = example_line();
    return set_trial(line, {line.find_signal("N").value(), 170_m, 25_kmh}, light_engine());
}

class Protection : public testing::Test {
protected:
    void SetUp() override {
        rig.world().show(trial.signal, {Aspect::clear});
        ASSERT_TRUE(records(EventKind::aspect, "clear"));
        ASSERT_FALSE(epv_is_open());
        events.clear();
    }

    void TearDown() override {
        if (HasFailure()) {
            for (const Event& event : events) {
                std::cout << event.at.si() << " s  " << event.sentence << '\n';
            }
        }
    }

    /// Whether `condition` comes true before a time that no train here needs to stop.
    bool comes_true(const std::function<bool()>& condition) {
        const Instant deadline = steady_now() + 90_s;
        while (steady_now() < deadline) {
            std::ranges::move(rig.new_events(), std::back_inserter(events));
            if (condition()) {
                return true;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds{20});
        }
        return false;
    }

    const Event* recorded(EventKind kind, std::string_view state = "") const {
        const auto found = std::ranges::find_if(events, [&](const Event& event) {
            return event.kind == kind && (state.empty() || event.state == state);
        });
        return found == events.end() ? nullptr : &*found;
    }

    bool records(EventKind kind, std::string_view state = "") {
        return comes_true([&] { return recorded(kind, state) != nullptr; });
    }

    std::string_view braked_for() {
        return records(EventKind::emergency_brake)
                   ? name_of(recorded(EventKind::emergency_brake)->reason->cause)
                   : "nothing";
    }

    simulator::Truth truth() { return rig.world().truth(); }
    bool epv_is_open() { return truth().epv_opened_at.has_value(); }
    bool reaches(Seconds time) {
        return comes_true([&] { return truth().time >= time; });
    }

    void expect_stop_before_the_signal() {
        ASSERT_TRUE(comes_true([&] { return truth().speed == 0_mps; }));
        EXPECT_LT(truth().front.si(), 0);
        EXPECT_TRUE(epv_is_open());
    }

    void expect_epv_to_open_within_a_second_of(int signal) {
        ASSERT_TRUE(reaches(0_s));
        ASSERT_FALSE(epv_is_open());
        const Seconds struck = truth().time;
        rig[Program::locomotive].signal(signal);
        ASSERT_TRUE(comes_true([&] { return epv_is_open(); }));
        const Seconds delay = *truth().epv_opened_at - struck;
        std::cout << "The EPV opened after " << delay.si() << " s.\n";
        EXPECT_LT(delay.si(), 1);
    }

    test::Finished restrict(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), "restrict");
        arguments.insert(arguments.end(), {"--settings", rig.settings_file(Program::dispatcher)});
        return test::run_railward(arguments);
    }

    const test::ScratchFolder folder{};
    const Trial trial = near_the_signal();
    Rig rig{trial, {test::program("railward").parent_path(), folder / ""}};
    std::vector<Event> events;
};

// Verifies SR-E1.
TEST_F(Protection, LetsTheTrainPassAClearSignalThatThenReturnsToStop) {
    ASSERT_TRUE(comes_true([&] { return truth().front > 30_m || epv_is_open(); }));
    EXPECT_EQ(rig.world().shown(trial.signal).aspect, Aspect::stop);
    EXPECT_FALSE(epv_is_open());
    EXPECT_FALSE(recorded(EventKind::warning));
}

// Verifies SR-E2.
TEST_F(Protection, StopsTheTrainAtAClearSignalWhenTheTracksideUnitIsKilled) {
    rig[Program::trackside].signal(SIGKILL);
    EXPECT_EQ(braked_for(), name_of(Cause::signal_expired));
    expect_stop_before_the_signal();
    EXPECT_EQ(rig.world().shown(trial.signal).aspect, Aspect::clear);
}

// Verifies SR-E2.
TEST_F(Protection, StopsTheTrainAtAClearSignalWhenTheGatewayIsKilled) {
    rig[Program::gateway].signal(SIGKILL);
    EXPECT_EQ(braked_for(), name_of(Cause::signal_expired));
    expect_stop_before_the_signal();
    EXPECT_EQ(rig.world().shown(trial.signal).aspect, Aspect::clear);
}

// Verifies SR-E3.
TEST_F(Protection, OpensTheEpvWhenTheLocomotiveUnitIsKilled) {
    expect_epv_to_open_within_a_second_of(SIGKILL);
    expect_stop_before_the_signal();
}

// Verifies SR-E3 and SR-E4.
TEST_F(Protection, OpensTheEpvWhenTheLocomotiveUnitFreezesAndKeepsItOpenWhenItWakes) {
    ASSERT_NO_FATAL_FAILURE(expect_epv_to_open_within_a_second_of(SIGSTOP));
    const Seconds opened = *truth().epv_opened_at;
    rig[Program::locomotive].signal(SIGCONT);
    EXPECT_EQ(braked_for(), name_of(Cause::epv_dropped));
    expect_stop_before_the_signal();
    EXPECT_TRUE(truth().epv_opened_at == opened) << "the circuit was closed again meanwhile";
}

// Verifies SR-E5.
TEST_F(Protection, AnswersASignalThatDropsInFrontOfTheTrain) {
    // By then the train is past the place where a warning would have begun.
    ASSERT_TRUE(comes_true([&] { return truth().front > -140_m; }));
    ASSERT_FALSE(recorded(EventKind::warning));
    const Seconds dropped = truth().time;
    rig.world().show(trial.signal, {Aspect::stop});
    EXPECT_EQ(braked_for(), name_of(Cause::signal_at_stop));
    const Event* warning = recorded(EventKind::warning);
    const Seconds delay = (warning ? warning : recorded(EventKind::emergency_brake))->at - dropped;
    std::cout << "The unit answered after " << delay.si() << " s.\n";
    EXPECT_LT(delay.si(), 1);
    expect_stop_before_the_signal();
}

// Verifies SR-E6.
TEST_F(Protection, HoldsTheTrainOnTheDispatchersOrderUntilItIsLifted) {
    ASSERT_EQ(restrict({"add", "remote_stop", "--train", trial.train.unit.id}).status, 0);
    EXPECT_EQ(braked_for(), name_of(Cause::remote_stop));
    ASSERT_TRUE(records(EventKind::standstill));
    rig.world().drive([](simulator::Handles& handles) { handles = {.brake = 1}; });

    events.clear();
    rig.world().press_acknowledge();
    ASSERT_TRUE(records(EventKind::driver_action, "acknowledge"));
    EXPECT_FALSE(recorded(EventKind::alert_ended));
    EXPECT_TRUE(epv_is_open());

    ASSERT_EQ(restrict({"lift", "1"}).status, 0);
    // Only a new press counts, and the unit does not record when the order ends.
    Seconds next_press;
    EXPECT_TRUE(comes_true([&] {
        if (truth().time > next_press) {
            rig.world().press_acknowledge();
            next_press = truth().time + 1_s;
        }
        return !epv_is_open();
    }));
}

}  // namespace
}  // namespace railward::demo
