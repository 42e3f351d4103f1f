#include <gmock/gmock.h>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"
#include "tools/trainer/classroom.hpp"

namespace railward::trainer {
namespace {

using simulator::crossing_diagram;
using simulator::Defect;
using testing::ElementsAre;
using testing::HasSubstr;

std::size_t part(std::string_view id) {
    return crossing_diagram().part(id);
}

class Training : public testing::Test {
protected:
    void wait(int seconds) {
        for (int i = 0; i < seconds; ++i) {
            trainer.step(1_s);
        }
    }
    void run(trainer::Run train) {
        trainer.send(train);
        wait(90);
    }
    void press(Button button) {
        trainer.press(button);
        wait(6);
    }
    void turn(Lever lever, int seconds = 10) {
        trainer.turn(lever);
        wait(seconds);
    }
    std::string probe(std::string_view circuit, std::string_view id) {
        const Reading reading = trainer.probe(crossing_diagram().state(circuit), part(id));
        return fmt::format("{:d}{:d}{}", reading.voltages.before, reading.voltages.after,
                           reading.leaks_to_earth ? " leaks" : "");
    }
    std::vector<std::string> kept(const std::string& query) const {
        return test::OutsideSql{folder / "history"}(query);
    }

    void prove_the_states() {
        wait(3);
        run(trainer::Run::from_a);
        run(trainer::Run::from_b);
        run(trainer::Run::turning_back);
        turn(Lever::point);
        run(trainer::Run::from_a);
        turn(Lever::point);
        turn(Lever::tk, 25);
        turn(Lever::crank);
        turn(Lever::tk);
        turn(Lever::crank);
        press(Button::tr_on);
        press(Button::tr_ei);
        turn(Lever::kk);
        run(trainer::Run::from_a);
        turn(Lever::kk);
        press(Button::pp);
        turn(Lever::shunt_b);
        press(Button::pp_ei);
        wait(600);
        turn(Lever::shunt_b, 50);
        press(Button::pal);
        wait(10);
    }

    test::ScratchFolder folder;
    History history{folder / "history"};
    Trainer trainer{history, 1};
};

TEST_F(Training, ProbesFollowTheCircuitToTheBreak) {
    trainer.inject(part("BP:BT"), Defect::open, true);
    trainer.inject(part("~bells"), Defect::earthed, true);
    wait(2);
    EXPECT_EQ(probe("XR", "F3"), "11");
    EXPECT_EQ(probe("XR", "XR:NA"), "10");
    EXPECT_EQ(probe("XR", "XR"), "00");
    EXPECT_EQ(probe("NA", "NA:SA"), "11") << "open, but fed from both sides";
    EXPECT_EQ(probe("NA", "NA:BP"), "10");
    EXPECT_EQ(probe("BP", "BP:BT"), "10");
    EXPECT_EQ(probe("BT", "BT"), "10");
    EXPECT_TRUE(trainer.ground().crossing.is_on("BT"));
    EXPECT_EQ(probe("BE", "~bells"), "11 leaks");
    EXPECT_REFUSED(probe("BE", "F3"), "not in this circuit");
    EXPECT_REFUSED(trainer.inject(part("F3"), Defect::welded, true), "cannot have that fault");
}

TEST_F(Training, AJuniorExerciseIsTimedCountedAndKept) {
    trainer.inject(part("boom_2"), Defect::open, true);
    trainer.begin(Level::junior, " Aino ", 1234);
    EXPECT_THAT(trainer.ground().reported(), ElementsAre("barrier"));
    trainer.speed = 5;
    wait(7);
    probe("BS", "boom_1");
    EXPECT_FALSE(trainer.name_cause(part("boom_1")));
    EXPECT_TRUE(trainer.name_cause(part("boom_2")));
    EXPECT_FALSE(trainer.attempt());
    wait(1);
    EXPECT_THAT(trainer.ground().reported(), ElementsAre());
    EXPECT_THAT(kept("SELECT * FROM attempts"), ElementsAre("1|Aino|junior|1234|7.0|3|1|solved"));
    EXPECT_THAT(kept("SELECT title, verdict FROM items"), ElementsAre("Broken: Wire along boom 2|found"));
    EXPECT_EQ(kept("SELECT text FROM steps").at(0), "Wire along boom 1: 24 V → 24 V");
    EXPECT_THAT(kept("PRAGMA user_version"), ElementsAre("1"));
}

TEST_F(Training, ASeniorExerciseHasSeveralFaultsThatShow) {
    for (int round = 0; round < 5; ++round) {
        trainer.begin(Level::senior, "Aino", 0);
        ASSERT_EQ(trainer.faults_to_find(), 3);
        EXPECT_FALSE(trainer.ground().reported().empty());
        EXPECT_TRUE(trainer.name_cause(trainer.faults().back().part));
        EXPECT_REFUSED(trainer.begin(Level::junior, "Eino", 0), "under way");
        round == 0 ? trainer.interrupt() : trainer.finish();
    }
    EXPECT_THAT(kept("SELECT outcome, count(*) FROM attempts GROUP BY 1"),
                ElementsAre("given_up|4", "interrupted|1"));
    EXPECT_THAT(kept("SELECT verdict, count(*) FROM items GROUP BY 1"),
                ElementsAre("found|5", "not_found|10"));
}

TEST_F(Training, ACommissioningPassesOnlyWhenEachStateAndFaultIsProved) {
    trainer.begin(Level::commissioning, "Aino", 0);
    prove_the_states();
    EXPECT_EQ(trainer.checklist()->outcome(), Outcome::incomplete);
    std::string_view last;
    for (const simulator::Breakdown& breakdown : simulator::crossing_breakdowns()) {
        if (std::exchange(last, breakdown.shows_as) != breakdown.shows_as) {
            trainer.toggle_test(breakdown);
            wait(20);
            run(trainer::Run::from_a);
            trainer.toggle_test(breakdown);
            wait(60);
        }
    }
    trainer.finish();
    EXPECT_THAT(kept("SELECT title, note FROM items WHERE verdict <> 'proved'"), ElementsAre());
    EXPECT_THAT(kept("SELECT outcome, (SELECT count(*) FROM items) FROM attempts"), ElementsAre("passed|30"));
}

TEST_F(Training, ACommissioningFindsWhatAnInstructorHasBroken) {
    trainer.inject(part("M1D"), Defect::stiff, true);
    trainer.inject(part("XR:TR"), Defect::welded, true);
    trainer.begin(Level::commissioning, "Aino", 0);
    prove_the_states();
    trainer.finish();
    EXPECT_THAT(kept("SELECT title FROM items WHERE verdict = 'failed'"),
                ElementsAre("TR ON starts the alarm", "The barriers lower within 10 s"));
    EXPECT_THAT(kept("SELECT outcome FROM attempts"), ElementsAre("failed"));
}

TEST(Classroom, TellsOfAHiddenFaultToTheInstructorAlone) {
    const test::ScratchFolder folder;
    Classroom classroom{folder / "history", 1, "secret"};
    const std::string at_rest = classroom.step(1_s);
    const std::string diagram = classroom.answer(R"({"action": "diagram"})", 0);
    const std::string inject = R"({"action": "inject", "part": "AP:AT", "defect": "welded", )";
    EXPECT_THAT(classroom.answer(inject + R"("hidden": true, "key": "wrong"})", 0),
                HasSubstr("Only the instructor"));
    EXPECT_THAT(classroom.answer(inject + R"("hidden": true, "key": "secret"})", 0), HasSubstr("Welded"));
    EXPECT_EQ(classroom.step(1_s), at_rest);
    EXPECT_EQ(classroom.answer(R"({"action": "diagram"})", 0), diagram);
    EXPECT_THAT(classroom.answer(R"({"action": "look"})", 0), HasSubstr("Only the instructor"));

    classroom.answer(inject + R"("hidden": false, "key": "secret"})", 0);
    EXPECT_THAT(classroom.step(1_s), HasSubstr("Welded: AT front contact in circuit AP"));
    for (const char* bad :
         {"", "[]", R"({"action": "probe", "circuit": "F3", "part": "F3"})",
          R"({"action": "begin", "level": "junior", "name": " "})", R"({"action": "finish"})",
          R"({"action": "test", "name": "broken_boom"})", R"({"action": "report", "number": 7})"}) {
        EXPECT_THAT(classroom.answer(bad, 0), HasSubstr("refusal")) << bad;
    }
}

}  // namespace
}  // namespace railward::trainer
