#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"

namespace railward {
namespace {

using testing::HasSubstr;

/// A trace of another implementation, split into our inputs and the output that we owe.
struct Trace {
    std::string inputs;
    std::string watch;
    std::string outputs;
};

Trace split_trace(const std::filesystem::path& file) {
    Trace trace;
    std::ifstream lines{file};
    std::vector<bool> is_output;
    std::string previous;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream cells{line.substr(0, line.find('\r'))};
        std::string time;
        std::getline(cells, time, ',');
        std::string inputs;
        std::string outputs;
        std::size_t column = 0;
        for (std::string cell; std::getline(cells, cell, ','); ++column) {
            if (time == "t_ms") {
                is_output.push_back(cell.starts_with("out:"));
            }
            (is_output.at(column) ? outputs : inputs) += "," + cell.substr(cell.find(':') + 1);
        }
        trace.inputs += time + inputs + "\n";
        trace.outputs += outputs == previous ? "" : time + outputs + "\n";
        trace.watch = time == "t_ms" ? outputs.substr(1) : trace.watch;
        previous = outputs;
    }
    return trace;
}

TEST(LadderRun, ReproducesThreeTracesOfMatiec) {
    SKIP_WITHOUT_REAL_DATA();
    const test::ScratchFolder folder;
    for (const std::string name : {"xor_xnor", "vc999", "dancing_lights"}) {
        const std::filesystem::path recorded = test::real_data("ladder/" + name + ".trace.csv");
        const Trace trace = split_trace(recorded);
        ASSERT_GT(std::ranges::count(trace.outputs, '\n'), 100);
        for (const std::filesystem::path& inputs : {folder.write("inputs.csv", trace.inputs), recorded}) {
            const test::Finished run =
                test::run_railward({"ladder", "run", test::real_data("ladder/" + name + ".xml"), "--inputs",
                                    inputs, "--period-ms", "20", "--watch", trace.watch});
            EXPECT_EQ(run.status, 0) << run.errors;
            EXPECT_TRUE(run.output == trace.outputs) << name;
        }
    }
}

test::Finished run_example(std::string_view inputs, const std::vector<std::string>& options = {}) {
    const test::ScratchFolder folder;
    std::vector<std::string> arguments{
        "ladder", "run", test::source_file("examples/ladder/route.st"), "--inputs",
        inputs.empty() ? test::source_file("examples/ladder/route.csv") : folder.write("in.csv", inputs)};
    arguments.insert(arguments.end(), options.begin(), options.end());
    return test::run_railward(arguments);
}

TEST(LadderRun, PrintsTheFirstScanAndEachChange) {
    EXPECT_EQ(run_example("", {"--period-ms", "20", "--watch", "locked,Signal"}).output,
              "t_ms,locked,Signal\n0,0,0\n1000,1,0\n1500,1,1\n5000,1,0\n8000,0,0\n");
    EXPECT_EQ(run_example("t_ms\n0\n", {"--json"}).output,
              "{\"t_ms\":0,\"Wanted\":0,\"Locked\":0,\"Signal\":0}\n");
}

TEST(LadderRun, ARowHoldsFromTheFirstScanAtOrAfterItsTime) {
    EXPECT_EQ(run_example("\xEF\xBB\xBFt_ms;request;Cancel\r\n15;TRUE;\r\n30;;1\r\n59;;0\r\n",
                          {"--period-ms", "20", "--watch", "Wanted"})
                  .output,
              "t_ms,Wanted\n0,0\n20,1\n40,0\n");
}

TEST(LadderRun, RefusesBadInputBeforeItPrintsAnything) {
    for (const auto& [run, message] : std::vector<std::pair<test::Finished, std::string>>{
             {run_example("t_ms,Reqest\n0,1\n"), "did you mean Request?"},
             {run_example("t_ms,Request\n0,2\n"), "line 2, column Request is 2"},
             {run_example("t_ms,Request\n10,1\n5,0\n"),
              "line 3, column t_ms is 5, which is before the row above"},
             {run_example("t_ms,Request,request\n0,1,1\n"), "is there twice"},
             {run_example("t_ms,Request\n"), "has no rows"},
             {run_example("t_ms\n999999999999\n"), "more than 100000000 scans"},
             {run_example("", {"--watch", "Signl"}), "did you mean Signal?"},
             {run_example("", {"--period-ms", "0"}), "--period-ms"}}) {
        EXPECT_EQ(run.status, 2) << message;
        EXPECT_EQ(run.output, "");
        EXPECT_THAT(run.errors, HasSubstr(message));
    }
}

TEST(RelaysImport, StoresALogOnceAndLeavesNoArchiveAfterARefusal) {
    const test::ScratchFolder folder;
    const auto import_log = [&](const std::filesystem::path& log) {
        return test::run_railward({"relays", "import", log, "--station", "Halt", "--archive",
                                   folder / "a.sqlite", "--utc-offset", "-05:00"});
    };
    const test::Finished refused =
        import_log(folder.write("bad.csv", "time,relay,state\nyesterday,1TR,up\n"));
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, HasSubstr("bad.csv: line 2, column time"));
    EXPECT_FALSE(exists(folder / "a.sqlite"));
    const std::filesystem::path log = test::source_file("examples/ladder/logger.csv");
    EXPECT_THAT(import_log(log).output, HasSubstr("9 stored, 0 there already"));
    EXPECT_THAT(import_log(log).output, HasSubstr("0 stored, 9 there already"));
}

}  // namespace
}  // namespace railward
