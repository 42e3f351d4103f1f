#include <gmock/gmock.h>

#include <random>

#include "common/line_file/line_file.hpp"
#include "common/records/alarm.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tools/simulator/signatures/skipped.hpp"
#include "trackside/frame/frame_watch.hpp"
#include "trackside/frame/locking_file.hpp"
#include "trackside/frame/wiring.hpp"

namespace railward::frame {
namespace {

using namespace trackside;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Stand reversed(std::initializer_list<int> levers) {
    LeverSet set;
    for (const int lever : levers) {
        set.set(lever);
    }
    return Stand::with_reversed(set);
}

/// The levers that keep `lever` from moving, while those in `pulled` are reversed.
std::vector<int> holders(const Locking& locking, int lever, std::initializer_list<int> pulled) {
    const Stand stand = reversed(pulled);
    const Setting move{static_cast<Lever>(lever),
                       stand.reversed[lever] ? Position::normal : Position::reversed};
    std::vector<int> numbers;
    for (const Lock& lock : locking.holding(move, stand)) {
        numbers.push_back(number(lock.needs.lever));
    }
    return numbers;
}

Locking sheet(const std::string& rows) {
    return parse_locking("lever,released_by,locks_normal,locks_both_ways,when\n" + rows + "\n2\n3\n",
                         "sheet.csv");
}

TEST(LockingSheet, AReleaseLocksBack) {
    const Locking locking = sheet("1,2");
    EXPECT_THAT(holders(locking, 1, {}), ElementsAre(2));
    EXPECT_THAT(holders(locking, 1, {2}), IsEmpty());
    EXPECT_THAT(holders(locking, 2, {1, 2}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 2, {2}), IsEmpty());
}

TEST(LockingSheet, LockingNormalIsMutual) {
    const Locking locking = sheet("1,,2");
    EXPECT_THAT(holders(locking, 2, {1}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 1, {2}), ElementsAre(2));
    EXPECT_THAT(holders(locking, 1, {1}), IsEmpty());
}

TEST(LockingSheet, BothWaysHoldsALeverWhereverItStands) {
    const Locking locking = sheet("1,,,2");
    EXPECT_THAT(holders(locking, 1, {}), IsEmpty());
    EXPECT_THAT(holders(locking, 1, {2}), IsEmpty());
    EXPECT_THAT(holders(locking, 2, {1}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 2, {1, 2}), ElementsAre(1));
}

TEST(LockingSheet, AConditionalLockAppliesOneWayAndHoldsItsThirdLever) {
    const Locking locking = sheet("1,,2,,3R");
    EXPECT_THAT(holders(locking, 2, {1}), IsEmpty());
    EXPECT_THAT(holders(locking, 2, {1, 3}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 1, {2, 3}), ElementsAre(2));
    EXPECT_THAT(holders(locking, 3, {1, 3}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 3, {1, 2}), ElementsAre(1));
    EXPECT_THAT(holders(locking, 3, {1}), IsEmpty());
}

TEST(LockingSheet, ALockLetsGoOnlyWhenItsLeverArrives) {
    Stand stand = reversed({});
    stand.put(Lever{1}, std::nullopt);
    EXPECT_EQ(sheet("1,,2").holding({Lever{2}, Position::reversed}, stand).size(), 1);
}

TEST(LockingFile, TakesListsAsPeopleWriteThem) {
    for (const std::string list : {"2 3", "\"2, 3\"", "2.3", "2r 3 R"}) {
        EXPECT_THAT(holders(sheet("1," + list), 1, {}), ElementsAre(2, 3)) << list;
    }
    EXPECT_THAT(holders(sheet("1,2.0"), 1, {}), ElementsAre(2));
    const Locking plain = parse_locking(
        "West box\r\nLever;Kind;To pull needs;To replace needs\r\n1;Signal;2 r;-\r\n2;Point;;1n\r\n", "x");
    EXPECT_THAT(holders(plain, 1, {}), ElementsAre(2));
    EXPECT_THAT(holders(plain, 2, {1, 2}), ElementsAre(1));
}

TEST(LockingFile, RefusesWhatItCannotBeSureOf) {
    EXPECT_REFUSED(sheet("1,9"), "line 2, column released_by names lever 9, which has no row");
    EXPECT_REFUSED(sheet("1,2 or 3"), "is \"2 or 3\", but must list levers");
    EXPECT_REFUSED(sheet("1,2N"), "must list levers");
    EXPECT_REFUSED(sheet("1,2,,,3"), "column when is \"3\"");
    EXPECT_REFUSED(sheet("1,1"), "makes lever 1 depend on itself");
    EXPECT_REFUSED(sheet("256"), "from 1 to 255");
    EXPECT_REFUSED(parse_locking("lever,released_by,locks_nromal\n1,,\n", "x"), "column \"locks_nromal\"");
    EXPECT_REFUSED(parse_locking("lever,kind\n1,signal\n", "x"), "must have either");
    EXPECT_REFUSED(parse_locking("lever,kind,to_pull_needs,to_replace_needs\n1,signal\n1,spare\n", "x"),
                   "second row for lever 1");
    EXPECT_REFUSED(parse_locking("lever,locks_normal,locks\n1,2,3\n2\n3\n", "x"),
                   "both the columns locks_normal and locks");
    EXPECT_REFUSED(parse_locking("lever,kind,to_pull_needs,to_replace_needs\n1,points\n2,,1N\n", "x"),
                   "line 3 gives lever 2 no kind");
}

/// The example frame, working signal N and point 1 of the trial line through a whole unit.
class WatchedFrame : public testing::Test {
protected:
    static constexpr Input distant = 0;
    static constexpr Input home = 1;
    static constexpr Input starter = 2;
    static constexpr Input shunt_out = 3;
    static constexpr Input points_normal = 4;
    static constexpr Input points_reversed = 5;
    static constexpr Input shunt_in = 6;

    void SetUp() override { run(0.5_s); }

    std::unique_ptr<Watch> edited(std::string_view from, std::string_view to) const {
        std::string text = read_file(example, mebibyte);
        text.replace(text.find(from), from.size(), to);
        folder.write("locking.csv", read_file(test::source_file("examples/frame/locking.csv"), mebibyte));
        return make_watch(json::Field::read(folder.write("watch.json", text)), site);
    }

    void run(Seconds time) {
        for (const Instant end = now + time; now < end; now = now + 0.01_s) {
            Report report;
            watch->scan({now, 0, contacts}, report);
            unit.step(now, contacts, report.findings);
            for (const records::Record& record : report.records) {
                const records::Alarm alarm = *records::decode_alarm(record.payload);
                alarms.push_back((alarm.raised ? "" : "end of ") + alarm.fault + ": " + alarm.subject);
                sentence = alarm.raised ? alarm.sentence : sentence;
            }
        }
    }

    /// With 20 ms of bounce.
    void flip(Input reed) {
        const bool to = !contacts[reed];
        for (const bool closed : {to, random() % 2 == 0}) {
            contacts[reed] = closed;
            run(0.01_s);
        }
        contacts[reed] = to;
        run(0.3_s);
    }

    void throw_points() {
        const bool was_normal = contacts[points_normal];
        flip(was_normal ? points_normal : points_reversed);
        flip(was_normal ? points_reversed : points_normal);
    }

    Aspect aspect() const { return unit.state().signals.at(0).aspect; }
    PointPosition point() const { return unit.state().points.at(0); }

    const test::ScratchFolder folder{};
    const std::filesystem::path example = test::source_file("examples/frame/watch.json");
    const Line line = read_line_file(test::source_file("examples/trial/line.json"));
    const Site site{line, *line.find_unit("entry")};
    std::unique_ptr<Watch> watch = make_watch(json::Field::read(example), site);
    const simulator::SkippedSignatures signer{};
    TracksideUnit unit{line, {}, {"entry"}, signer, {}, watch->charge()};

    std::mt19937 random{6};
    Instant now;
    Contacts contacts{false, false, false, false, true, false, false};
    std::vector<std::string> alarms;
    std::string sentence;
};

TEST_F(WatchedFrame, LeversGiveAspectsAndPointPositions) {
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_EQ(point(), PointPosition::left);
    flip(home);
    EXPECT_EQ(aspect(), Aspect::caution);
    flip(starter);
    EXPECT_EQ(aspect(), Aspect::clear);
    flip(home);
    EXPECT_EQ(aspect(), Aspect::stop);
    flip(points_normal);
    EXPECT_EQ(point(), PointPosition::no_end_position);
    flip(points_reversed);
    EXPECT_EQ(point(), PointPosition::right);
    EXPECT_THAT(alarms, IsEmpty());
}

// Verifies SR-F1.
TEST_F(WatchedFrame, StopComesAfterTheBounceTimeAndProceedAfterItsProof) {
    contacts[home] = true;
    run(0.2_s);
    EXPECT_EQ(aspect(), Aspect::stop);
    run(0.05_s);
    EXPECT_EQ(aspect(), Aspect::caution);
    contacts[home] = false;
    run(0.03_s);  // scans at 0, 10 and 20 ms
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-F4.
TEST_F(WatchedFrame, WarnsOfEachLeverThatGivesAnAspectThroughOneReed) {
    EXPECT_THAT(single_reed_warnings(read_wiring(json::Field::read(example), site)),
                ElementsAre(HasSubstr("lever 2"), HasSubstr("lever 3")));
    edited(R"("lever": 2,)", R"("lever": 2, "normal": 7,)");
    EXPECT_THAT(single_reed_warnings(read_wiring(json::Field::read(folder / "watch.json"), site)),
                ElementsAre(HasSubstr("lever 3")));
}

// Verifies SR-F4.
TEST_F(WatchedFrame, ASecondReedShowsThatTheFirstHasWelded) {
    constexpr Input home_normal = 7;
    watch = edited(R"("lever": 2,)", R"("lever": 2, "normal": 7,)");
    contacts.push_back(true);
    run(0.5_s);
    flip(home_normal);
    flip(home);
    ASSERT_EQ(aspect(), Aspect::caution);
    flip(home_normal);  // the lever is back, but its other reed stays closed
    run(5_s);
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_THAT(alarms, ElementsAre("both_reeds_closed: West box lever 2"));
}

// Verifies SR-F1.
TEST_F(WatchedFrame, UnreadableOrContradictoryReedsPermitNothing) {
    flip(home);
    const Contacts before = std::exchange(contacts, {});
    run(0.01_s);
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_EQ(point(), PointPosition::no_end_position);
    contacts = before;
    flip(home);
    flip(points_reversed);
    EXPECT_EQ(point(), PointPosition::no_end_position);
    flip(points_reversed);
    EXPECT_THAT(alarms, ElementsAre("both_reeds_closed: West box lever 5",
                                    "end of both_reeds_closed: West box lever 5"));
}

TEST_F(WatchedFrame, AThousandLawfulRoutesRaiseNoAlarm) {
    for (int route = 0; route < 1000; ++route) {
        if (random() % 2 == 0) {
            for (const Input lever : {home, starter, distant, distant, starter, home}) {
                flip(lever);
            }
        } else {
            flip(starter);
            throw_points();
            for (const Input lever : {shunt_in, shunt_in, shunt_out, shunt_out, starter}) {
                flip(lever);
            }
            throw_points();
        }
    }
    EXPECT_THAT(alarms, IsEmpty());
}

// Verifies SR-F2.
TEST_F(WatchedFrame, PointsThatMoveUnderASignalStopItUntilItIsPutBack) {
    flip(home);
    flip(points_normal);
    EXPECT_THAT(alarms, ElementsAre("impossible_move: West box lever 5"));
    EXPECT_THAT(sentence,
                HasSubstr("lever 5 (points) left its normal position, which the locking should prevent: "
                          "lever 2 (home) must be normal."));
    flip(points_normal);
    EXPECT_EQ(aspect(), Aspect::stop);
    flip(home);
    EXPECT_THAT(alarms, ElementsAre(testing::_, "end of impossible_move: West box lever 5"));
    flip(home);
    EXPECT_EQ(aspect(), Aspect::caution);
}

// Verifies SR-F2.
TEST_F(WatchedFrame, ASignalPulledAgainstItsLockIsNeverReportedClear) {
    throw_points();
    flip(home);
    EXPECT_EQ(aspect(), Aspect::stop);
    EXPECT_THAT(alarms, ElementsAre("impossible_move: West box lever 2"));
}

TEST_F(WatchedFrame, MovesMadeWhileTheUnitWasBlindAreJudgedOnlyByWhereTheyEnd) {
    flip(home);
    now = now + 5_s;
    contacts = {false, false, false, true, false, true, false};
    run(1_s);
    EXPECT_THAT(alarms, IsEmpty());

    now = now + 5_s;
    contacts = {false, true, false, false, false, true, false};
    run(1_s);
    EXPECT_THAT(alarms, ElementsAre("unheld: West box lever 2"));
    EXPECT_EQ(aspect(), Aspect::stop);
}

// Verifies SR-F1.
TEST_F(WatchedFrame, RefusesWiringInWhichACutWireCouldPermitSomething) {
    EXPECT_REFUSED(edited(R"("normal": 4, )", ""),
                   "lever 5 (points) being normal, which a cut wire could feign");
    EXPECT_REFUSED(edited("2R 3R", "2R 4N"), "lever 4 (shunt out) being normal");
    EXPECT_REFUSED(edited("2R 3R", "5N"), "must have a lever reversed whose kind");
    EXPECT_REFUSED(edited(R"({ "lever": 1, "reversed": 0 },)", ""), "lacks lever 1 (distant)");
    EXPECT_REFUSED(edited(R"("id": "N")", R"("id": "N1")"), "gives unit entry no such signal");
}

// Verifies SR-F3.
TEST_F(WatchedFrame, AUnitTakesEachStateFromOneSourceAndOnlyForOneScan) {
    Charge twice = watch->charge();
    twice.signals.push_back(twice.signals.front());
    EXPECT_REFUSED((TracksideUnit{line, {}, {"entry"}, signer, {}, twice}), "signal \"N\" is read twice");

    const SignalIndex signal = twice.signals.front();
    unit.step(now, contacts, {.signals = {{signal, {Aspect::clear}}}});
    EXPECT_EQ(aspect(), Aspect::clear);
    unit.step(now, contacts, {.held_at_stop = {signal}, .signals = {{signal, {Aspect::clear}}}});
    EXPECT_EQ(aspect(), Aspect::stop);
    unit.step(now, contacts, {.signals = {{signal, {Aspect::clear}}}});
    EXPECT_TRUE(unit.step(now, contacts).has_value());
    EXPECT_EQ(aspect(), Aspect::stop);
}

}  // namespace
}  // namespace railward::frame
