#include <gmock/gmock.h>

#include "common/base/clock.hpp"
#include "tests/support/places.hpp"
#include "tools/demo/rig.hpp"
#include "tools/simulator/crossing/relay_crossing.hpp"

// The real programs in the live world, with the crossing's relays on the trackside unit's Modbus module.
namespace railward::demo {
namespace {

constexpr Metres approach = 250_m;

/// A light engine at 25 km/h. The road begins where the trial's signal stands, which is not supervised.
Trial towards_the_road() {
    const Line line = example_line();
    Trial trial = set_trial(line, {line.find_signal("N").value(), 170_m, 25_kmh}, light_engine());
    for (Signal& signal : trial.line.signals) {
        signal.unit.reset();
    }
    for (Point& point : trial.line.points) {
        point.unit.reset();
    }
    const Place edge = trial.signal_data().place;
    trial.line.crossings = {{"road", {edge.track, edge.offset + 5_m}}};
    trial.line.watched_crossings = {{"LC1", Trial::trackside, {{"road", approach, approach}}}};
    return trial;
}

// Verifies SR-K8.
TEST(CrossingFailure, ABoomThatBreaksAsTheTrainApproachesStopsItShortOfTheRoad) {
    const test::ScratchFolder folder;
    const test::ScratchFolder wiring;
    simulator::RelayCrossing crossing;
    const trackside::WatchFile watch{trackside::WatchKind::crossing,
                                     wiring.write("crossing.json", simulator::RelayCrossing::wiring_text())};
    Rig rig{towards_the_road(), {test::program("railward").parent_path(), folder / "", 0, {watch}}};

    std::vector<recorder::Event> events;
    Instant stepped = steady_now();
    const auto run_until = [&](const auto& is_done) {
        for (const Instant deadline = stepped + 90_s; !is_done(rig.world().truth()) && stepped < deadline;) {
            std::this_thread::sleep_for(std::chrono::milliseconds{10});
            const Instant before = std::exchange(stepped, steady_now());
            crossing.surroundings.train_in_a = rig.world().truth().front > 5_m - approach;
            crossing.step(stepped - before);
            rig.world().set_spare_contacts(Trial::trackside, 0, crossing.contacts());
            std::ranges::move(rig.new_events(), std::back_inserter(events));
        }
    };
    const auto first = [&](recorder::EventKind kind) {
        const auto found = std::ranges::find(events, kind, &recorder::Event::kind);
        return found == events.end() ? std::string{} : found->sentence;
    };

    // Had the crossing counted as a stop, the driver would have been warned by now.
    run_until([](const simulator::Truth& truth) { return truth.front > -130_m; });
    ASSERT_EQ(first(recorder::EventKind::warning), "");
    crossing.inject("broken_boom");
    run_until([](const simulator::Truth& truth) { return truth.speed == 0_mps; });

    const simulator::Truth truth = rig.world().truth();
    std::cout << "The train stopped " << -truth.front.si() << " m short of the road.\n";
    EXPECT_EQ(truth.speed, 0_mps);
    EXPECT_LT(truth.front.si(), 0);
    EXPECT_THAT(first(recorder::EventKind::emergency_brake),
                testing::HasSubstr("level crossing LC1 has failed"));
}

}  // namespace
}  // namespace railward::demo
