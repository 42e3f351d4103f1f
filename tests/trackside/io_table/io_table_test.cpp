#include "trackside/io_table/io_table.hpp"

#include <gmock/gmock.h>

#include "common/table/cell_text.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"

namespace railward::trackside {
namespace {

using testing::ElementsAre;

const std::string header = "kind,id,table,contact,input,back_input,inverted,note\n";
const std::string signal_n = "signal,N,two,red,0\nsignal,N,two,green,1\n";

struct Wired {
    /// The settings themselves wire point 9, on inputs 90 and 91.
    explicit Wired(const std::string& text) {
        const auto settings =
            json::Field::parse(R"({"id": "box", "points": [{"id": "9", "left": 90, "right": 91}],
            "tables": {"one": {"lamps": ["red"], "aspects": []}, "two": {"lamps": ["red", "green"], "aspects": []}}})",
                               "unit");
        const test::ScratchFolder scratch;
        unit = read_unit_settings(settings);
        add_io_table(scratch.write("io.csv", text), read_aspect_tables(settings), unit, map);
    }

    UnitSettings unit;
    FieldMap map;
};

TEST(IoTable, WiresSignalsAndPointsInAnyOrderAsASpreadsheetSavesIt) {
    const Wired wired{
        "Box at the halt;;\r\nKind;Id;Table;Contact;Input;Back input;Inverted;Note\r\n"
        "Signal;N;Two;Green;7;17;;rack 2\r\npoint;1;;right;4,0;;WAHR\r\n;;;;\r\n"
        "point;1;;Left;3;;no\r\nsignal;N;two;red; 2 \r\npoint;1;;trailed;5\r\n"};
    ASSERT_EQ(wired.unit.signals.size(), 1);
    EXPECT_EQ(wired.unit.signals[0].table->name, "two");
    EXPECT_THAT(wired.unit.signals[0].lamps, ElementsAre(2, 7));
    EXPECT_THAT(inputs_of(wired.unit.points.at(1)), ElementsAre(3, 4, 5));
    EXPECT_THAT(wired.map.contacts,
                ElementsAre(io::Contact{7, 17}, io::Contact{.front = 4, .inverted = true}));
}

// Verifies SR-V2.
TEST(IoTable, GuessesNothing) {
    EXPECT_REFUSED(Wired{header + "signal,N,two,red,0\nsignal,N,two,green,,,,a note\n"},
                   "io.csv: line 3 has no input (1 of 2 rows have none)");
    EXPECT_REFUSED(Wired{header + "signal,N,two,red,0\n"},
                   "signal N, which has no row for its contact green");
    EXPECT_REFUSED(Wired{header + "point,1,,left,0\n"}, "no row for its contact right");
    EXPECT_REFUSED(Wired{header + "signal,N,,red,0\n"}, "column table is empty");
    EXPECT_REFUSED(Wired{header + "signal,N,three,red,0\n"}, "must be one or two");
    EXPECT_REFUSED(Wired{header + "signal,N,two,yellow,0\n"}, "must be red or green");
    EXPECT_REFUSED(Wired{header + "signal,N,one,red,0\nsignal,N,two,green,1\n"}, "another table");
    EXPECT_REFUSED(Wired{header + "signal,N,one,red,0.5\n"}, "whole number");
    EXPECT_REFUSED(Wired{header + "signal,N,one,red,-1\n"}, "from 0 to 65535");
    EXPECT_REFUSED(Wired{header + "signal,N,one,red,0,,perhaps\n"}, "column inverted");
    EXPECT_REFUSED(Wired{"kind,id,table,contact,input,invertd\n"}, "did you mean inverted?");
}

// Verifies SR-V2.
TEST(IoTable, RefusesWhatIsGivenTwice) {
    EXPECT_REFUSED(Wired{header + signal_n + "signal,N,two,red,2\n"}, "is given twice for signal N");
    EXPECT_REFUSED(Wired{header + signal_n + "signal,M,one,red,1\n"},
                   "line 4, column input is 1, which is wired");
    EXPECT_REFUSED(Wired{header + signal_n + "signal,M,one,red,2,0\n"},
                   "column back_input is 0, which is wired");
    EXPECT_REFUSED(Wired{header + "signal,M,one,red,91\n"}, "is 91, which is wired");
    EXPECT_REFUSED(Wired{header + "point,9,,left,0\npoint,9,,right,1\n"}, "which the settings wire too");
}

TEST(IoTable, KeepsAnIdThatASpreadsheetWouldRun) {
    EXPECT_EQ(table::csv_row({"=1+1", "a;@b", "N-1"}), "'=1+1,\"a;'@b\",N-1\r\n");
    for (const std::string id : {"=1+1", "-5", "a;+b", "'=", "''", "Ā, \"B\"", " N", "# 1"}) {
        EXPECT_EQ(Wired{header + table::csv_row({"signal", id, "one", "red", "0"})}.unit.signals.at(0).id,
                  id);
    }
}

}  // namespace
}  // namespace railward::trackside
