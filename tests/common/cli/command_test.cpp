#include "common/cli/command.hpp"

#include <gmock/gmock.h>

namespace railward::cli {
namespace {

using testing::HasSubstr;

struct Outcome {
    int status = -1;
    std::string output;
    std::string errors;
    std::vector<std::filesystem::path> files;
    std::uint64_t runs = 7;
    std::optional<double> speed;
    bool json = false;
};

Outcome run(std::vector<std::string> words) {
    words.insert(words.begin(), "tool");
    std::vector<char*> argv(words.size());
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
    Outcome outcome;
    const auto describe = [&](Command& root) {
        root.subcommand("demo", "Demo", "tool demo").json_flag(outcome.json).action([] {
            return Exit::done;
        });
        root.group("demo", "Demo").subcommand("station", "Station", "tool demo station").action([] {
            return Exit::fault_found;
        });
        root.group("line", "Lines").subcommand("check", "Check", "tool line check").action([] {
            return Exit::fault_found;
        });
        root.group("line", "Lines")
            .subcommand("import", "Import", "tool line import a.osm")
            .required("files", outcome.files, "Maps")
            .option("--runs", outcome.runs, "Runs")
            .option("--speed", outcome.speed, "Speed")
            .json_flag(outcome.json)
            .action([&] {
                in_range("--speed", outcome.speed.value_or(0), -5, 200);
                return Exit::done;
            });
    };
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    outcome.status = run_program(static_cast<int>(argv.size()), argv.data(), "tool", "A tool", describe);
    outcome.output = testing::internal::GetCapturedStdout();
    outcome.errors = testing::internal::GetCapturedStderr();
    return outcome;
}

TEST(Command, FillsInItsOptions) {
    const Outcome outcome = run({"line", "import", "my map.osm", "b,c.csv", "--speed", "-2.5", "--json"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.files, (std::vector<std::filesystem::path>{"my map.osm", "b,c.csv"}));
    EXPECT_EQ(outcome.speed, -2.5);
    EXPECT_EQ(outcome.runs, 7U);
    EXPECT_TRUE(outcome.json);
}

TEST(Command, ReadsWholeNumbersAsDecimal) {
    EXPECT_EQ(run({"line", "import", "a", "--runs", "010"}).runs, 10U);
    EXPECT_EQ(run({"line", "import", "a", "--runs", "18446744073709551615"}).runs, UINT64_MAX);
    for (const char* wrong : {"-1", "1.5", "many", "", "18446744073709551616"}) {
        const Outcome outcome = run({"line", "import", "a", "--runs", wrong});
        EXPECT_EQ(outcome.status, 2) << wrong;
        EXPECT_THAT(outcome.errors, HasSubstr("--runs"));
    }
}

TEST(Command, ExitsWithTheStatusOfItsAction) {
    EXPECT_EQ(run({"line", "check"}).status, 1);
}

TEST(Command, MayHaveBothAnActionAndSubcommands) {
    EXPECT_EQ(run({"demo", "--json"}).status, 0);
    EXPECT_EQ(run({"demo", "station"}).status, 1);
    EXPECT_THAT(run({"demo", "staton"}).errors, HasSubstr("did you mean station?"));
    EXPECT_THAT(run({"demo", "--fast"}).errors, HasSubstr("not expected: --fast"));
}

TEST(Command, ExitsWithTwoOnBadUsage) {
    EXPECT_EQ(run({}).status, 2);
    EXPECT_EQ(run({"line"}).status, 2);
    EXPECT_EQ(run({"line", "import"}).status, 2);
    EXPECT_EQ(run({"line", "import", "a", "--fast"}).status, 2);
    EXPECT_EQ(run({"line", "import", "a", "--speed", "nan"}).status, 2);
    const Outcome outcome = run({"line", "import", "a", "--speed", "201"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(outcome.errors, "tool: --speed is 201, but must be from -5 to 200\n");
}

TEST(Command, NamesAMistypedSubcommand) {
    const Outcome outcome = run({"line", "imprt", "a"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr("imprt is not a command; did you mean import?"));
    EXPECT_THAT(run({"line"}).errors, HasSubstr("check or import"));
}

TEST(Command, ShowsAnExampleInItsHelp) {
    const Outcome outcome = run({"line", "import", "--help"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, HasSubstr("tool line import a.osm"));
    EXPECT_THAT(run({"line", "--help"}).output, HasSubstr("Example:\n  tool line check"));
}

}  // namespace
}  // namespace railward::cli
