#include <gmock/gmock.h>

#include "tools/simulator/crossing/driven_crossing.hpp"

// Several tracks, shared sections, points and axle counters.
namespace railward::crossing {
namespace {

using simulator::BarrierMotion;

class Site : public simulator::DrivenCrossing {
public:
    using DrivenCrossing::DrivenCrossing;

    Site& wait(Seconds time) {
        for (const Instant end = now() + time; now() < end;) {
            step(0.1_s);
        }
        return *this;
    }
    Site& occupy(std::size_t section) {
        inputs.sections[section].clear = false;
        return wait(1_s);
    }
    Site& vacate(std::size_t section) {
        inputs.sections[section].clear = true;
        return wait(1_s);
    }
    Site& count(std::size_t head, Hand towards, int axles) {
        inputs.heads[head][towards] = static_cast<std::uint16_t>(inputs.heads[head][towards] + axles);
        return wait(1_s);
    }
    bool is_red() const { return lights() == Lights::red; }
    bool is_occupied(std::size_t section) const { return logic().sections()[section].occupied; }
};

/// Sections 0, 1 and 2 on one track, and 3, 4 and 5 on the other.
Layout two_tracks() {
    Layout layout = single_track(Barriers::half);
    layout.sections.resize(6);
    layout.tracks.push_back({.road = 4, .approaches = {.a = {{3}}, .b = {{5}}}});
    return layout;
}

/// Heads 0 to 3 bound the sections 0, 1 and 2.
Layout counted() {
    Layout layout = single_track(Barriers::half);
    layout.heads = 4;
    for (std::size_t i = 0; i < 3; ++i) {
        layout.sections[i].heads = {{i}, {i + 1}};
    }
    return layout;
}

// Verifies SR-X2.
TEST(CrossingLayouts, ATrainOnTheOtherTrackKeepsItClosedAndTheBellsRinging) {
    Site site{two_tracks()};
    site.occupy(0).wait(20_s).occupy(5).wait(10_s).occupy(1);
    EXPECT_TRUE(site.bells());
    site.occupy(2).vacate(0).vacate(1).wait(10_s);
    EXPECT_TRUE(site.entry.is_down());
    EXPECT_FALSE(site.occupy(4).bells());
    EXPECT_TRUE(site.occupy(3).vacate(5).vacate(4).wait(7_s).entry.is_up());
}

// Verifies SR-X6.
TEST(CrossingLayouts, ALongAlarmDoesNotLiftTheBarriersBeforeAnotherTrain) {
    Site site{two_tracks()};
    site.occupy(0).wait(580_s).occupy(3).wait(35_s).occupy(4);
    EXPECT_TRUE(site.outputs().faults.has(Fault::long_alarm));
    EXPECT_TRUE(site.entry.is_down());
    EXPECT_EQ(site.occupy(5).vacate(3).vacate(4).wait(6_s).entry.motion(), BarrierMotion::half);
}

TEST(CrossingLayouts, TwoCrossingsShareTheSectionBetweenThem) {
    // 0 | first road 1 | 2 | second road 3 | 4. Each road section is part of the other's approach.
    Layout layout{.sections = std::vector<Section>(5)};
    layout.tracks = {{.road = 1, .approaches = {.a = {{0}}, .b = {{2}, {3}, {4}}}}};
    Site first{layout};
    layout.tracks = {{.road = 3, .approaches = {.a = {{2}}, .b = {{4}}}}};
    Site second{layout};
    std::string reds;
    for (std::size_t section = 0; section <= 5; ++section) {
        for (Site* site : {&first, &second}) {
            if (section < 5) {
                site->occupy(section);
            }
            if (section > 0) {
                site->vacate(section - 1);
            }
            reds += site->wait(30_s).is_red() ? 'R' : '-';
        }
        reds += ' ';
    }
    EXPECT_EQ(reds, "R- R- -R -R -- -- ");
}

// Verifies SR-X7.
TEST(CrossingLayouts, APointDecidesWhetherASectionLeadsToTheRoad) {
    Layout layout = single_track(Barriers::none);
    layout.points = 1;
    layout.tracks[0].approaches.a[0].leads_when = {{0, PointPosition::left}};
    for (const auto& [position, alarms] :
         {std::pair{PointPosition::left, true}, std::pair{PointPosition::right, false},
          std::pair{PointPosition::no_end_position, true}, std::pair{PointPosition::trailed, true}}) {
        Site site{layout};
        site.inputs.points[0] = position;
        EXPECT_EQ(site.occupy(0).is_red(), alarms) << name_of(position);
    }
}

// Verifies SR-X8.
TEST(AxleCounting, FollowsATrainAndSeesOneThatComesBehindADepartingOne) {
    Site site{counted()};
    EXPECT_FALSE(site.wait(1_s).is_red());
    EXPECT_TRUE(site.count(0, Hand::b, 8).wait(30_s).entry.is_down());
    EXPECT_TRUE(site.count(1, Hand::b, 8).count(2, Hand::b, 7).wait(10_s).is_red())
        << "one axle is on the road";
    EXPECT_FALSE(site.count(2, Hand::b, 1).wait(10_s).is_red());
    EXPECT_TRUE(site.count(3, Hand::a, 4).is_red());
}

// Verifies SR-X8.
TEST(AxleCounting, AMiscountLeavesTheSectionOccupiedUntilItIsReset) {
    for (const int counted_out : {7, 9}) {
        Site site{counted()};
        site.count(0, Hand::b, 8).count(0, Hand::a, counted_out).count(0, Hand::b, 1).wait(100_s);
        EXPECT_TRUE(site.is_occupied(0) && site.is_red());
        site.inputs.sections[0].reset = true;
        EXPECT_FALSE(site.wait(50_s).is_occupied(0) || site.is_red());
        EXPECT_TRUE(site.count(0, Hand::b, 2).is_occupied(0)) << "the key is still turned";
    }
}

// Verifies SR-X8.
TEST(AxleCounting, CountsWrapRoundButAModuleThatStartsAgainDisturbs) {
    Site site{counted()};
    for (int train = 0; train < 70; ++train) {
        for (std::size_t head = 0; head < 4; ++head) {
            site.count(head, Hand::b, 1000);
        }
        ASSERT_FALSE(site.is_occupied(0) || site.is_occupied(1) || site.is_occupied(2)) << train;
    }
    site.count(0, Hand::b, 8);
    site.inputs.heads.assign(4, {});
    EXPECT_TRUE(site.wait(1_s).logic().sections()[0].disturbed);
}

}  // namespace
}  // namespace railward::crossing
