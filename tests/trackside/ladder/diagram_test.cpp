#include <gmock/gmock.h>

#include <random>

#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/trackside/ladder/running.hpp"

namespace railward::ladder {
namespace {

using Wires = std::vector<std::string>;  // "3", or "3 Q" from a block's pin
const std::string rail = "0";

/// Writes a PLCopen file, with each symbol on a line of its own from line 2.
class Sheet {
public:
    int y = 0;

    std::string contact(std::string_view name, const Wires& from, std::string_view marks = "") {
        return add("contact", marks, fmt::format("{}<variable>{}</variable>", input(from), name));
    }
    std::string coil(std::string_view name, const Wires& from, std::string_view marks = "") {
        return add("coil", marks, fmt::format("{}<variable>{}</variable>", input(from), name));
    }
    std::string value(std::string_view text) {
        return add("inVariable", "", fmt::format("<expression>{}</expression>", text));
    }
    std::string block(std::string_view type, std::string_view instance,
                      const std::map<std::string, std::string>& inputs,
                      const std::vector<std::string>& outputs) {
        std::string pins = "<inputVariables>";
        for (const auto& [pin, from] : inputs) {
            pins += fmt::format("<variable formalParameter='{}'>{}</variable>", pin, input({from}));
        }
        pins += "</inputVariables><outputVariables>";
        for (const std::string& pin : outputs) {
            pins += fmt::format("<variable formalParameter='{}'/>", pin);
        }
        return add("block", fmt::format("typeName='{}' instanceName='{}'", type, instance),
                   pins + "</outputVariables>");
    }
    std::string add(std::string_view kind, std::string_view marks, std::string_view content) {
        body_ += fmt::format("\n<{0} localId='{1}' {2}><position x='0' y='{3}'/>{4}</{0}>", kind, ++last_id_,
                             marks, y, content);
        return std::to_string(last_id_);
    }
    static std::string input(const Wires& from) {
        std::string text = "<connectionPointIn>";
        for (const std::string& wire : from) {
            const std::size_t space = std::min(wire.find(' '), wire.size());
            text += fmt::format("<connection refLocalId='{}' formalParameter='{}'/>", wire.substr(0, space),
                                wire.substr(space));
        }
        return text + "</connectionPointIn>";
    }

    std::string xml(std::string_view more_variables = "") const {
        std::string variables{more_variables};
        for (const char name : std::string_view{"ABCDXYZ"}) {
            variables += fmt::format("<variable name='{}'><type><BOOL/></type></variable>", name);
        }
        return fmt::format(
            "<project><types><pous><pou name='P' pouType='program'><interface><localVars>{}<variable "
            "name='N'><type><INT/></type></variable>"
            "<variable name='K'><type><derived name='CTU'/></type></variable></localVars></interface>"
            "<body><LD><leftPowerRail localId='0'/>{}</LD></body></pou></pous></types></project>",
            variables, body_);
    }
    Running run() const { return Running{xml()}; }

private:
    std::string body_;
    int last_id_ = 0;
};

TEST(LadderDiagram, RunsEveryKindOfContact) {
    for (const auto& [marks, result] : std::map<std::string, std::string>{{"", "0110010"},
                                                                          {"negated='true'", "1001101"},
                                                                          {"edge='rising'", "0100010"},
                                                                          {"edge='falling'", "0001001"}}) {
        Sheet sheet;
        sheet.coil("X", {sheet.contact("a", {rail}, marks)});
        EXPECT_EQ(sheet.run().trace({{"A", "0110010"}}, "X"), result) << marks;
    }
}

TEST(LadderDiagram, AnEdgeContactFollowsItsVariableWhileItHasNoPower) {
    Sheet sheet;
    sheet.coil("X", {sheet.contact("A", {sheet.contact("B", {rail})}, "edge='rising'")});
    EXPECT_EQ(sheet.run().trace({{"A", "01101"}, {"B", "00111"}}, "X"), "00001");
    EXPECT_EQ(sheet.run().equations(), "X = B.rising[A]; ");
}

TEST(LadderDiagram, RunsEveryKindOfCoil) {
    for (const auto& [marks, result] : std::map<std::string, std::string>{{"", "0110010"},
                                                                          {"negated='true'", "1001101"},
                                                                          {"storage='set'", "0111111"},
                                                                          {"edge='rising'", "0100010"},
                                                                          {"edge='falling'", "0001001"}}) {
        Sheet sheet;
        sheet.coil("X", {sheet.contact("A", {rail})}, marks);
        EXPECT_EQ(sheet.run().trace({{"A", "0110010"}}, "X"), result) << marks;
    }
    Sheet sheet;
    sheet.coil("Up", {sheet.contact("A", {rail})}, "storage='reset'");
    Running logic{
        sheet.xml("<variable name='Up'><type><BOOL/></type><initialValue><simpleValue "
                  "value='TRUE'/></initialValue></variable>")};
    EXPECT_EQ(logic.trace({{"A", "00100"}}, "Up"), "11000");
}

TEST(LadderDiagram, AContactThatTwoCoilsShareIsReadOnce) {
    Sheet sheet;
    const std::string shared = sheet.contact("X", {rail});
    sheet.coil("X", {shared}, "storage='reset'");
    sheet.coil("Y", {shared});
    Running logic = sheet.run();
    logic.scan({{"X", 1}});
    EXPECT_EQ(logic["X"], 0);
    EXPECT_EQ(logic["Y"], 1);
}

TEST(LadderDiagram, ParallelBranchesAreAnOrAndWhatTheyShareIsDrawnOnce) {
    Sheet sheet;
    const Wires first{sheet.contact("A", {rail}), sheet.contact("B", {rail})};
    sheet.coil("X", {sheet.contact("C", first), sheet.contact("D", {first[1], first[0]}, "negated='true'")});
    EXPECT_EQ(sheet.run().trace({{"A", "010101"}, {"B", "001011"}, {"C", "111000"}, {"D", "011011"}}, "X"),
              "011100");
    EXPECT_EQ(sheet.run().equations(), "X = (A + B).(C + /D); ");
}

TEST(LadderDiagram, CoilsInSeriesPassOnTheirPowerAndNotTheirState) {
    Sheet sheet;
    sheet.coil("Z", {sheet.coil("Y", {sheet.coil("X", {sheet.contact("A", {rail})}, "negated='true'")},
                                "storage='set'")});
    EXPECT_EQ(sheet.run().trace({{"A", "010"}}, "Y"), "011");
    EXPECT_EQ(sheet.run().trace({{"A", "010"}}, "Z"), "010");
}

TEST(LadderDiagram, RungsRunFromTheTopOfTheSheetUnlessTheyAreNumbered) {
    for (const bool is_numbered : {false, true}) {
        Sheet sheet;
        sheet.y = 200;
        sheet.coil("Y", {sheet.contact("X", {rail})}, is_numbered ? "executionOrderId='1'" : "");
        sheet.y = 100;
        sheet.coil("X", {sheet.contact("A", {rail})}, is_numbered ? "executionOrderId='2'" : "");
        EXPECT_EQ(sheet.run().trace({{"A", "0100"}}, "Y"), is_numbered ? "0010" : "0100");
    }
}

TEST(LadderDiagram, ABlockRunsThoughNothingIsWiredToItsOutputsAndOnlyWhileEnabled) {
    Sheet sheet;
    sheet.block(
        "CTU", "K",
        {{"EN", sheet.contact("B", {rail})}, {"CU", sheet.contact("A", {rail})}, {"PV", sheet.value("3")}},
        {"ENO", "Q", "CV"});
    EXPECT_EQ(sheet.run().trace({{"A", "1010101"}, {"B", "1111001"}}, "K.CV"), "1122223");
}

TEST(LadderDiagram, ComparesACountAndStoresIt) {
    Sheet sheet;
    const std::string counter = sheet.block(
        "CTU", "K", {{"CU", sheet.contact("A", {rail})}, {"RESET", sheet.contact("B", {rail})}}, {"Q", "CV"});
    const std::string compared = sheet.block(
        "GE", "", {{"EN", sheet.contact("C", {rail})}, {"IN1", counter + " CV"}, {"IN2", sheet.value("2")}},
        {"ENO", "OUT"});
    sheet.coil("X", {compared + " OUT"});
    sheet.add("outVariable", "", Sheet::input({counter + " CV"}) + "<expression>N</expression>");
    const std::map<std::string, std::string> inputs{{"A", "101000"}, {"B", "000001"}, {"C", "111011"}};
    EXPECT_EQ(sheet.run().trace(inputs, "X"), "001010");
    EXPECT_EQ(sheet.run().trace(inputs, "N"), "112220");
}

TEST(LadderDiagram, ComparesInTheOrderOfThePinsNamesAndNotOfTheFile) {
    // The sheet lists capitals first, and IN10 before IN9.
    for (const auto& [first, second] : {std::pair{"in1", "IN2"}, std::pair{"IN9", "IN10"}}) {
        Sheet sheet;
        sheet.coil("X",
                   {sheet.block("GT", "", {{first, sheet.value("N")}, {second, sheet.value("2")}}, {"OUT"})});
        Running logic = sheet.run();
        logic.scan({{"N", 3}});
        EXPECT_EQ(logic["X"], 1) << first;
        logic.scan({{"N", 1}});
        EXPECT_EQ(logic["X"], 0) << first;
    }
}

TEST(LadderDiagram, FollowsConnectorsAndBooleanBlocks) {
    Sheet sheet;
    const std::string either =
        sheet.block("XOR", "", {{"IN1", sheet.value("A")}, {"IN2", sheet.value("B")}}, {"OUT"});
    sheet.add("connector", "name='W'", Sheet::input({sheet.block("NOT", "", {{"IN", either}}, {"OUT"})}));
    sheet.coil("X", {sheet.add("continuation", "name='w'", "")});
    EXPECT_EQ(sheet.run().trace({{"A", "0011"}, {"B", "0101"}}, "X"), "1001");
}

// Random wiring, bridges included, against power traced wire by wire. The drawn rung must agree too.
TEST(LadderDiagram, RandomDiagramsRunAndAreDrawnAsTheyAreWired) {
    struct Contact {
        unsigned variable;
        bool closed;
        std::vector<std::size_t> from;
    };
    const std::array<std::string, 4> inputs{"A", "B", "C", "D"};
    std::mt19937 random{7};
    for (int round = 0; round < 300; ++round) {
        Sheet sheet;
        std::vector<Contact> contacts;
        for (std::size_t i = 1; i <= 8; ++i) {
            const Contact& added = contacts.emplace_back(Contact{
                static_cast<unsigned>(random() % 4), random() % 2 == 0, {random() % i, random() % i}});
            sheet.contact(inputs.at(added.variable),
                          {std::to_string(added.from[0]), std::to_string(added.from[1])},
                          added.closed ? "negated='1'" : "");
        }
        sheet.coil("X", {"7", "8"});
        Running logic = sheet.run();
        for (unsigned states = 0; states < 16; ++states) {
            const auto is_up = [&](unsigned variable) { return ((states >> variable) & 1U) != 0; };
            std::vector<bool> power{true};
            for (const Contact& contact : contacts) {
                power.push_back((power[contact.from[0]] || power[contact.from[1]]) &&
                                is_up(contact.variable) != contact.closed);
            }
            logic.scan({{"A", is_up(0)}, {"B", is_up(1)}, {"C", is_up(2)}, {"D", is_up(3)}});
            ASSERT_EQ(logic["X"] == 1, power[7] || power[8]) << sheet.xml();
            ASSERT_EQ(conducts(logic.engine.logic().rungs.at(0).network,
                               [&](VariableId id) { return logic.engine.is_up(id); }),
                      power[7] || power[8]);
        }
    }
}

// Verifies SR-G1.
TEST(LadderDiagram, RefusesWhatItCannotRunByNameAndPlace) {
    const auto refusal_of = [](auto draw) {
        Sheet sheet;
        draw(sheet);
        return test::refusal([&] { sheet.run(); });
    };
    using testing::StartsWith;
    EXPECT_THAT(refusal_of([](Sheet& s) { s.block("ADD", "", {}, {"OUT"}); }),
                StartsWith("test: line 2: the block ADD cannot be run"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.add("jump", "label='End'", ""); }),
                StartsWith("test: line 2: <jump> (localId 1) cannot be run"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.add("vendorElement", "", ""); }),
                StartsWith("test: line 2: <vendorElement>"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.coil("X", {}); }),
                StartsWith("test: line 2: the <coil> X (localId 1) has no wire"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.coil("X", {"9"}); }),
                StartsWith("test: line 2: this wire comes from localId 9"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.coil("X", {s.contact("A", {"2"})}); }),
                StartsWith("test: line 3: this <coil> is wired back into itself"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.coil("N", {rail}); }),
                StartsWith("test: line 2: N is an integer, but a coil needs a BOOL"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.coil("X", {rail}, "negated='true' storage='set'"); }),
                StartsWith("test: line 2: this <coil> is both negated and set"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.contact("Missing", {rail}); }),
                StartsWith("test: line 2: Missing is not declared"));
    EXPECT_THAT(refusal_of([](Sheet& s) { s.block("TON", "K", {}, {}); }),
                StartsWith("test: line 2: K is drawn as a TON but declared as a CTU"));
    EXPECT_THAT(refusal_of([](Sheet& s) {
                    std::string last = rail;
                    for (int i = 0; i < 5000; ++i) {
                        last = s.contact("A", {last});
                    }
                    s.coil("X", {last});
                }),
                testing::HasSubstr("more than 1000 symbols in a row"));
    EXPECT_REFUSED(
        Running{Sheet{}.xml("<variable name='T'><type><derived "
                            "name='TON'/></type><initialValue><structValue/></initialValue></variable>")},
        "the initial value of T is a <structValue>");
    EXPECT_REFUSED(Running{"<gpx/>"}, "<gpx> does not begin a PLCopen project");
}

std::string project_of_two(std::string_view second_interval) {
    return fmt::format(R"(<p:project xmlns:p="http://www.plcopen.org/xml/tc6_0201"><p:types><p:pous>
        <p:pou name="Copy" pouType="program"><p:body><p:ST><xhtml:p><![CDATA[Y := GVL.X;]]></xhtml:p></p:ST></p:body></p:pou>
        <p:pou name="Flip" pouType="program"><p:body><p:ST><xhtml>X := NOT X &amp; TRUE;</xhtml></p:ST></p:body></p:pou>
        </p:pous></p:types><p:instances><p:task name="T" interval="PT0.02S"><p:pouInstance name="Flip" typeName=""/></p:task>
        <p:task name="U" interval="{}"><p:pouInstance name="C" typeName="copy"/></p:task><p:globalVars name="GVL">
        <p:variable name="X"><p:type><p:BOOL/></p:type></p:variable><p:variable name="Y"><p:type><p:BOOL/></p:type></p:variable>
        </p:globalVars></p:instances></p:project>)",
                       second_interval);
}

TEST(Plcopen, RunsSeveralProgramsInTheOrderOfTheirTasks) {
    EXPECT_EQ(Running{project_of_two("T#20ms")}.trace({{"Y", "000"}}, "Y"), "101");
    EXPECT_REFUSED(Running{project_of_two("T#1s")}, "line 5: C is to run every 1000 ms and Flip every 20 ms");
}

Running sample(std::string_view name) {
    const std::filesystem::path file = test::real_data(fmt::format("ladder/{}.xml", name));
    return Running{read_logic({&file, 1})};
}

TEST(Plcopen, RunsTheSamplesThatHaveNoTrace) {
    SKIP_WITHOUT_REAL_DATA();
    EXPECT_EQ(sample("coil_fanout").trace({{"Toggle_Switch", "010"}}, "Coil_4"), "010");

    Running coils = sample("negated_coil");
    coils.scan();
    EXPECT_EQ(coils["PB2"], 0);
    EXPECT_EQ(coils["LED"], 1);

    Running codesys = sample("codesys_ton_ctu");
    EXPECT_EQ(codesys.trace({{"Sensor3", std::string(502, '1')}}, "CTU_0.CV"), std::string(500, '0') + "11");
    EXPECT_EQ(codesys.trace({{"PowerOff", "1"}}, "CTU_0.CV"), "0");
    EXPECT_EQ(
        codesys.equations(),
        "set PowerOn = (Sensor1 + sensor3)./Sensor2; reset PowerOff = CTU10[TON5000[PowerOn], PowerOff]; ");
}

// Verifies SR-G1.
TEST(Plcopen, RefusesTheSamplesThatAreNotPlainLadderLogic) {
    SKIP_WITHOUT_REAL_DATA();
    EXPECT_REFUSED(sample("traffic_light_sfc_ld"), "line 1260: the program main_program is written in FBD");
    EXPECT_REFUSED(sample("valves_no_namespace"),
                   "valves_handler0 is of the type valves_handler, which cannot be run");
    EXPECT_THAT(sample("vc999").engine.logic().notes,
                testing::ElementsAre(testing::HasSubstr("TP_WITH_RESET is not used")));
}

}  // namespace
}  // namespace railward::ladder
