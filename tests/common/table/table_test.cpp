#include "common/table/table.hpp"

#include <gmock/gmock.h>

#include "tests/support/refusal.hpp"

namespace railward::table {
namespace {

using testing::ElementsAre;

Table parse(std::string_view text) {
    return Table::parse(text, "profile.csv", {"start_m", "permil"});
}

std::vector<double> numbers(std::string_view text) {
    const Table table = parse(text);
    std::vector<double> found;
    for (const Row& row : table.rows()) {
        found.push_back(row[table.column({"start_m"})].number(0, 1e7));
        found.push_back(row[table.column({"permil"})].number());
    }
    return found;
}

TEST(Table, IsTheSameHoweverItWasSaved) {
    for (const char* text : {
             "start_m,permil\n0,-2.5\n1500,4\n",
             "Start (m);PERMIL\n0;-2,5\n1.500;4",
             "permil\tstart m\tnote\n\u22122.5\t0\n+4\t1 500\tbridge\n",
             "sep=;\nLine 7, up;;\n;;\nstart_m;permil;\n0;-2,5;\n\n;;\nstart_m;permil\n1\u00A0500;4,0;\n",
             "\"start_m\", \"permil\"\n# from the 1987 survey, \"sheet 2\n 0 , \"-2.5\"\n\"1,500\",4e0\n",
             "start_m,permil\n0,\"-2,5\"\n1500,4\n",
             ",start_m,permil\n1,0,-2.5\n2,1'500.0,4\n",
         }) {
        EXPECT_THAT(numbers(text), ElementsAre(0, -2.5, 1500, 4)) << text;
    }
}

// Verifies SR-D6.
TEST(Table, RefusesANumberThatCouldBeReadTwoWays) {
    EXPECT_REFUSED(numbers("start_m;permil\n1.500;4\n"), "line 2, column start_m is 1.500, in which '.' may");
    EXPECT_REFUSED(numbers("start_m,permil\n\"1,500\",4\n"), "decimals or thousands");
    EXPECT_REFUSED(numbers("start_m;permil\n1,500;4,5\n2;4.5\n"), "decimals or thousands");
    EXPECT_REFUSED(numbers("start_m,permil\n0,2,5\n"), "line 2 has 3 cells, but the header has 2");
    EXPECT_THAT(numbers("start_m;permil\n1,500;4,5\n"), ElementsAre(1.5, 4.5));
    EXPECT_THAT(numbers("start_m,permil\n0,1.500\n"), ElementsAre(0, 1.5));
}

TEST(Table, RefusesWhatIsNoNumber) {
    for (const std::string cell : {"nan", "inf", "1e999", "--1", "1.2.3", "4 %", "0x10", "1 5", "-", "."}) {
        EXPECT_REFUSED(numbers("start_m,permil\n0," + cell), "must be a number") << cell;
    }
}

TEST(Table, NamesTheLineAndTheColumn) {
    EXPECT_REFUSED(numbers("Title\nStart (m),permil,note\n0,1,\"two\nlines\"\n\n-5,1\n"),
                   "profile.csv: line 6, column Start (m) is -5, but must be from 0");
    EXPECT_REFUSED(numbers("start_m,permil\n0\n"), "line 2, column permil is empty");
    EXPECT_REFUSED(numbers("start_m,slope\n0,1\n"), "line 1 has no column permil");
    EXPECT_REFUSED(numbers("start_m,permil,Permil\n0,1,2\n"), "the column permil twice");
    EXPECT_REFUSED(numbers("start_m,permil\n0,\"1\n5,2\n"), "line 2 opens a quote");
    EXPECT_REFUSED(numbers("0,1\n"), "has no header row");
    EXPECT_REFUSED(numbers(""), "has no header row");
}

TEST(Table, KeepsTextAsItWasWritten) {
    const Table table = parse("permil,Name\n1,\"a \"\"b\"\", c\"\n2,5\" gauge\n3\n");
    const std::optional<Column> name = table.find({"label", "name"});
    EXPECT_EQ(table.rows().at(0).find(name)->text(), "a \"b\", c");
    EXPECT_EQ(table.rows().at(1).find(name)->text(), "5\" gauge");
    EXPECT_FALSE(table.rows().at(2).find(name));
    EXPECT_THAT(table.other_headings({"permil"}), ElementsAre("Name"));
}

}  // namespace
}  // namespace railward::table
