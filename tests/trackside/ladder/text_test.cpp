#include <gmock/gmock.h>

#include <random>

#include "tests/support/heap/allocations.hpp"
#include "tests/support/refusal.hpp"
#include "tests/trackside/ladder/running.hpp"

namespace railward::ladder {
namespace {

std::string program(std::string_view body, std::string_view declarations = "") {
    return fmt::format("PROGRAM P VAR A, B, C, X, Y : BOOL; N : INT; {} END_VAR\n{}\nEND_PROGRAM",
                       declarations, body);
}

Running timer(std::string_view type) {
    return Running{program("T(IN := A, PT := T#30ms); X := T.Q;", fmt::format("T : {};", type))};
}

// The timing diagrams are those of IEC 61131-3, with one digit for each scan of 10 ms.

TEST(LadderBlocks, AnOnDelayIsNotTrueOnItsFirstCall) {
    EXPECT_EQ(timer("TON").trace({{"A", "111110110111100"}}, "X"), "000110000000100");
}

TEST(LadderBlocks, AnOffDelayStartsDownAndIsHeldUpByANewInput) {
    EXPECT_EQ(timer("TOF").trace({{"A", "00100000100100000"}}, "X"), "00111100111111100");
}

TEST(LadderBlocks, APulseIsRestartedNeitherByAHeldInputNorByANewOne) {
    EXPECT_EQ(timer("TP").trace({{"A", "011111111010100100000"}}, "X"), "011100000011100111000");
}

TEST(LadderBlocks, ElapsedTimeStopsAtThePresetAndReturnsToZero) {
    EXPECT_EQ(timer("TON").trace({{"A", "111110"}}, "T.ET"),
              "0"
              "10"
              "20"
              "30"
              "30"
              "0");
    EXPECT_EQ(timer("TOF").trace({{"A", "1000001"}}, "T.ET"),
              "0"
              "0"
              "10"
              "20"
              "30"
              "30"
              "0");
    EXPECT_EQ(timer("TP").trace({{"A", "101110"}}, "T.ET"),
              "0"
              "10"
              "20"
              "30"
              "30"
              "0");
}

TEST(LadderBlocks, CountersCountRisingEdgesOnly) {
    const std::string up = program("K(CU := A, R := B, PV := 2);", "K : CTU;");
    const std::string down = program("K(CD := A, LD := B, PV := 2);", "K : CTD;");
    const std::map<std::string, std::string> inputs{{"A", "0111001010110"}, {"B", "1000000000100"}};
    EXPECT_EQ(Running{up}.trace(inputs, "K.CV"), "0111112233000");
    EXPECT_EQ(Running{up}.trace(inputs, "K.Q"), "0000001111000");
    EXPECT_EQ(Running{down}.trace(inputs, "K.CV"), "2111110000222");
    EXPECT_EQ(Running{down}.trace(inputs, "K.Q"), "0000001111000");
}

TEST(LadderBlocks, ACounterStopsAtTheLargestInteger) {
    Running logic{program("A := NOT A; K(CU := A, PV := 1);", "K : CTU;")};
    for (int i = 0; i < 70'000; ++i) {
        logic.engine.scan({});
    }
    EXPECT_EQ(logic["K.CV"], 32767);
}

TEST(LadderBlocks, TriggersFireForOneScanAndAFallingOneNotAtTheStart) {
    const std::string text = program("R(CLK := A); F(CLK := A);", "R : R_TRIG; F : F_TRIG;");
    EXPECT_EQ(Running{text}.trace({{"A", "110010"}}, "R.Q"), "100010");
    EXPECT_EQ(Running{text}.trace({{"A", "001100"}}, "F.Q"), "000010");
}

TEST(LadderBlocks, LatchesDifferInWhichInputWins) {
    const std::string text = program("L(S1 := A, R := B); M(S := A, R1 := B);", "L : SR; M : RS;");
    const std::map<std::string, std::string> inputs{{"A", "0100010"}, {"B", "0001010"}};
    EXPECT_EQ(Running{text}.trace(inputs, "L.Q1"), "0110011");
    EXPECT_EQ(Running{text}.trace(inputs, "M.Q1"), "0110000");
}

TEST(StructuredText, ComparesIntegersAndTimes) {
    for (const auto& [sign, result] : std::map<std::string, std::string>{
             {"=", "010"}, {"<>", "101"}, {"<", "100"}, {"<=", "110"}, {">", "001"}, {">=", "011"}}) {
        EXPECT_EQ(Running{program("X := N " + sign + " 2;")}.trace({{"N", "123"}}, "X"), result) << sign;
        EXPECT_EQ(Running{program("X := D " + sign + " T#2ms;", "D : TIME;")}.trace({{"D", "123"}}, "X"),
                  result);
    }
}

TEST(StructuredText, BindsOperatorsAsTheStandardDoes) {
    const std::map<std::string, std::string> all{{"A", "00001111"}, {"B", "00110011"}, {"C", "01010101"}};
    for (const auto& [expression, result] :
         std::map<std::string, std::string>{{"A OR B AND C", "00011111"},
                                            {"A XOR B & C", "00011110"},
                                            {"A OR B XOR C", "01101111"},
                                            {"NOT A AND B", "00110000"},
                                            {"NOT (A OR NOT B)", "00110000"},
                                            {"A AND B = C", "00001001"},
                                            {"NOT A OR NOT B", "11111100"},
                                            {"A <> B", "00111100"},
                                            {"A = 0", "11110000"},
                                            {"A <> FALSE", "00001111"},
                                            {"1 < 2 = A", "00001111"}}) {
        EXPECT_EQ(Running{program("X := " + expression + ";")}.trace(all, "X"), result) << expression;
    }
}

TEST(StructuredText, TakesOneBranchEvenIfItChangesItsCondition) {
    Running logic{program("IF X THEN X := FALSE; N := 1; ELSIF A THEN X := B; N := 2; ELSE N := 3; END_IF;")};
    EXPECT_EQ(logic.trace({{"A", "01111"}, {"B", "10111"}}, "N"), "32212");
}

TEST(StructuredText, ABlockThatIsNotCalledStandsStillAndKeepsItsInputs) {
    Running logic{
        program("IF B THEN K(CU := A, PV := 9); END_IF; IF C THEN K(R := FALSE); END_IF;", "K : CTU;")};
    EXPECT_EQ(logic.trace({{"A", "1010101"}, {"B", "1001001"}, {"C", "0110010"}}, "K.CV"), "1111112");
}

TEST(StructuredText, KeepsInitialValuesInEverySpelling) {
    const Running logic{program("",
                                "Up : BOOL := TRUE; One : BOOL := 1; I : INT := -1_000; H : WORD := 16#FF; "
                                "J : DINT := DINT#-7; D : TIME := time#1m_30s250MS; E : TIME := T#0.5s;")};
    for (const auto& [name, value] : std::map<std::string, int>{{"up", 1},
                                                                {"ONE", 1},
                                                                {"I", -1000},
                                                                {"H", 255},
                                                                {"J", -7},
                                                                {"D", 90'250},
                                                                {"E", 500},
                                                                {"A", 0}}) {
        EXPECT_EQ(logic[name], value) << name;
    }
}

TEST(StructuredText, ProgramsShareGlobalsAcrossFilesAndKeepTheirOwnLocals) {
    const std::vector<Source> sources{
        {"a.st", "program First var Own : bool; end_var 1ks := 24KMP; own := TRUE; end_program"},
        {"b.st",
         "VAR_GLOBAL 24KMP, 1KS, 1Z : BOOL; END_VAR // relays\n"
         "PROGRAM Second VAR_EXTERNAL 1KS : BOOL; END_VAR VAR Own : BOOL; END_VAR 1Z := 1KS AND NOT Own; "
         "END_PROGRAM"}};
    Running logic{parse_logic(sources)};
    EXPECT_EQ(logic.trace({{"24kmp", "010"}}, "1Z"), "010");
    EXPECT_EQ(logic["First.Own"], 1);
    EXPECT_EQ(logic["second.own"], 0);
    EXPECT_REFUSED(logic.id("Own"), "did you mean First.Own or Second.Own?");
    EXPECT_FALSE(logic.engine.logic().variables[logic.id("24KMP")].is_driven);
    EXPECT_TRUE(logic.engine.logic().variables[logic.id("1KS")].is_driven);
}

TEST(StructuredText, AConfigurationOrdersTheProgramsAndSaysWhichDoNotRun) {
    Running logic{R"(PROGRAM Late Y := X; END_PROGRAM PROGRAM Early X := A; END_PROGRAM
        PROGRAM Spare Y := TRUE; END_PROGRAM
        CONFIGURATION C VAR_GLOBAL A, X, Y : BOOL; END_VAR RESOURCE R ON PLC
            TASK Low(INTERVAL := T#20ms, PRIORITY := 1); TASK High(INTERVAL := T#20ms, PRIORITY := 0);
            PROGRAM I WITH Low : Late; PROGRAM J WITH High : Early; END_RESOURCE END_CONFIGURATION)"};
    EXPECT_EQ(logic.trace({{"A", "010"}}, "Y"), "010");
    EXPECT_THAT(logic.engine.logic().notes,
                testing::ElementsAre("test: line 2: the program Spare is in no task, and does not run"));
}

TEST(StructuredText, NamesAtOneAddressAreOneVariable) {
    Running logic{
        program("X := Alias; %QX0.1 := %ix0.0;", "Button AT %IX0.0 : BOOL; Alias AT %IX0.0 : BOOL;")};
    EXPECT_EQ(logic.trace({{"Button", "010"}}, "X"), "010");
    EXPECT_EQ(logic.trace({{"Button", "010"}}, "%QX0.1"), "010");
}

TEST(StructuredText, IsDrawnAsContactsThroughItsTimers) {
    const Running logic{program(R"(T(IN := NOT (A OR B) AND (X OR C), PT := T#700ms); X := T.Q AND N >= 3;
        IF A THEN Y := TRUE; ELSIF B THEN Y := FALSE; END_IF; C := U.Q; U(IN := A XOR B, PT := T#1s);)",
                                "T : TOF; U : TON;")};
    EXPECT_EQ(logic.equations(),
              "X = TOF700[/A./B.(X + C)].comparison[N >= 3]; set Y = A; reset Y = /A.B; C = U.Q; "
              "U.Q = TON1000[(A./B + /A.B)]; ");
    EXPECT_EQ(logic.engine.logic().rungs.back().place, "test: line 3");
}

// Verifies SR-G1.
TEST(StructuredText, RefusesWhatItCannotRunByNameAndPlace) {
    for (const auto& [body, message] : std::map<std::string, std::string>{
             {"N := N + 1;", "the operator + cannot be run"},
             {"FOR N := 1 TO 2 DO END_FOR;", "FOR cannot be run"},
             {"X := SEL(A, B, C);", "the function SEL cannot be run"},
             {"X := Bee;", "Bee is not declared"},
             {"X := N > 1.5;", "the value 1.5 cannot be used"},
             {"T(PT := T#1500us);", "the value T#1500us cannot be used"},
             {"X := N;", "N is an integer, but a BOOL is needed"},
             {"N := 40000;", "40000 may not fit in N"},
             {"T(IN := A, PT := 5);", "5 is an integer, but PT needs TIME"},
             {"T(INN := A);", "a TON has no input INN"},
             {"T.Q := A;", "T.Q is a block's output"},
             {"X := T;", "T is a TON, not a variable"},
             {"X := T.PT > T.ET;", "T.PT is not an output"},
             {"X := N < T.ET;", "N is an integer and T.ET is TIME"},
             {"A(IN := B);", "A is called, but is not a block"},
             {"X := A B;", R"("B" stands where ";" should be)"},
             {"ELSE X := A;", R"("ELSE" stands where "END_PROGRAM" should be)"},
             {"{inline C}", "the pragma {inline C} cannot be run"},
             {"(* X := A;", "this comment never ends"},
             {"X := " + std::string(100'000, '('), "this is nested more than 60 deep"}}) {
        EXPECT_REFUSED(parse_logic(program(body, "T : TON;"), "test"), "test: line 2: " + message);
    }
    for (const auto& [declaration, message] : std::map<std::string, std::string>{
             {"R : REAL := 1.5;", "R is of the type REAL, which cannot be run"},
             {"K : CTUD;", "K is of the type CTUD"},
             {"R : ARRAY[1..2] OF BOOL;", "R is of the type ARRAY"},
             {"S : SINT := 200;", "the initial value of S does not fit"},
             {"a : BOOL;", "a is declared twice"},
             {"END_VAR VAR_EXTERNAL G : BOOL;", "G is external, but no file declares it"}}) {
        EXPECT_REFUSED(parse_logic(program("", declaration), "test"), "test: line 1: " + message);
    }
    EXPECT_REFUSED(parse_logic(program("K := 1;", "END_VAR VAR CONSTANT K : INT := 2;"), "test"),
                   "K is a constant");
    EXPECT_REFUSED(parse_logic("FUNCTION_BLOCK Latch END_FUNCTION_BLOCK", "test"),
                   "FUNCTION_BLOCK Latch cannot be run");
    EXPECT_REFUSED(parse_logic(" (* nothing *) ", "test"), "test: holds no program");
}

TEST(StructuredText, RefusesARungThatWouldGrowWithoutBound) {
    std::string parity = "X := A";
    for (int i = 0; i < 100; ++i) {
        parity += " XOR B";
    }
    EXPECT_REFUSED(parse_logic(program(parity + ";"), "test"), "this rung has more than 20000 contacts");
}

TEST(StructuredText, DamagedTextIsRefusedOrRuns) {
    const std::string sound =
        program("IF A AND N > 2 THEN T(IN := NOT (B XOR C), PT := T#1s, Q => X); END_IF;", "T : TP;");
    std::mt19937 random{1};
    int refused = 0;
    for (int i = 0; i < 3000; ++i) {
        std::string text = sound;
        text.replace(random() % text.size(), random() % 4,
                     sound.substr(random() % sound.size(), random() % 6));
        refused += test::refusal([&] { Running{text}.scan(); }) == "accepted" ? 0 : 1;
    }
    EXPECT_THAT(refused, testing::AllOf(testing::Gt(2000), testing::Lt(3000)));
}

// The engine fuses and reorders its steps. It must still give what reading the rungs one by one gives.
TEST(LadderEngine, ScansAsIfRungByRung) {
    std::mt19937 random{3};
    const auto contact = [&] {
        return std::string{names("A", "B", "C", "X", "Y", "NOT A", "NOT X", "NOT Y").at(random() % 8)};
    };
    std::string body;
    for (int i = 0; i < 400; ++i) {
        const std::array<std::string, 4> contacts{contact(), contact(), contact(), contact()};
        const std::string_view coil = names("B", "C", "X", "Y").at(random() % 4);
        body += fmt::format("R{0} := ({1} OR {2}) AND {3} OR A AND {4}; {5} := {5} XOR R{0};", i, contacts[0],
                            contacts[1], contacts[2], contacts[3], coil);
        body += i % 50 == 0 ? "N := 1;" : "";
    }
    std::string declarations;
    for (int i = 0; i < 400; ++i) {
        declarations += fmt::format("R{} : BOOL;", i);
    }
    Running logic{program(body, declarations)};
    std::vector<bool> states(logic.engine.logic().variables.size());
    for (int scan = 0; scan < 40; ++scan) {
        states[logic.id("A")] = random() % 2 == 0;
        logic.scan({{"A", states[logic.id("A")] ? 1 : 0}});
        for (const Rung& rung : logic.engine.logic().rungs) {
            states[rung.variable] = conducts(rung.network, [&](VariableId id) -> bool { return states[id]; });
        }
        for (const Rung& rung : logic.engine.logic().rungs) {
            ASSERT_EQ(logic.engine.is_up(rung.variable), states[rung.variable]);
        }
    }
}

TEST(LadderEngine, AForcedVariableHoldsAgainstCoilsBlocksAndWrites) {
    Running logic{program("X := A; Y := X; T(IN := A, PT := T#0s); C := T.Q; N := 4;", "T : TON;")};
    logic.engine.force(logic.id("X"), 1);
    logic.engine.force(logic.id("T.Q"), 0);
    logic.engine.force(logic.id("N"), 7);
    EXPECT_EQ(logic.trace({{"A", "010"}, {"X", "000"}}, "Y"), "111");
    EXPECT_EQ(logic.trace({{"A", "010"}}, "C"), "000");
    EXPECT_EQ(logic["N"], 7);
    logic.engine.force(logic.id("X"), 0);
    EXPECT_EQ(logic.trace({{"A", "010"}}, "Y"), "000");
    logic.engine.release(logic.id("X"));
    logic.engine.release(logic.id("N"));
    EXPECT_EQ(logic.trace({{"A", "010"}}, "Y"), "010");
    EXPECT_EQ(logic["N"], 4);
}

TEST(LadderEngine, ACopyRunsOnByItselfAndNeitherCopyingNorScanningAllocates) {
    Running first = timer("TON");
    first.trace({{"A", "11"}}, "X");
    Running second = first;
    EXPECT_TRUE(second.engine.stands_as(first.engine));
    EXPECT_EQ(first.trace({{"A", "00"}}, "X"), "00");
    EXPECT_EQ(second.trace({{"A", "11"}}, "X"), "01");
    EXPECT_FALSE(second.engine.stands_as(first.engine));

    const std::size_t before = test::allocations();
    first.engine = second.engine;
    first.engine.scan({90'000'000'000});
    EXPECT_EQ(test::allocations(), before);
}

}  // namespace
}  // namespace railward::ladder
