#include "tools/line_check/line_check.hpp"

#include <fmt/core.h>

#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/commands/commands.hpp"
#include "tools/import/draft.hpp"

namespace railward::commands {
namespace {

using line_check::Report;

struct Options {
    std::filesystem::path line;
    std::optional<std::filesystem::path> train;
    double safety_s = line_check::Settings{}.safety_time.si();
    double age_limit_s = line_check::Settings{}.age_limit.si();
    bool json = false;
};

void print_json(const Report& report) {
    json::Value warnings = json::Value::list();
    for (const auto& [subject, text, shortfall, check, at] : report.warnings) {
        const auto metres = [](Metres length) { return json::Value{json::rounded(length.si(), 1)}; };
        warnings.add(json::Value::object()
                         .set("check", check)
                         .set("subject", subject)
                         .set("text", text)
                         .set("length_m", shortfall ? metres(shortfall->has) : json::Value{})
                         .set("needed_m", shortfall ? metres(shortfall->needs) : json::Value{})
                         .set("lat", json::rounded(at.lat, 6))
                         .set("lon", json::rounded(at.lon, 6)));
    }
    json::Value skipped = json::Value::list();
    for (const std::string_view check : report.skipped) {
        skipped.add(check);
    }
    fmt::print("{}\n", json::Value::object()
                           .set("warnings", std::move(warnings))
                           .set("skipped", std::move(skipped))
                           .pretty());
}

void print_text(const Report& report, const LineData& line) {
    const std::size_t count = report.warnings.size();
    fmt::print("{}, revision {}: {} warning{}\n", line.name, line.revision,
               count == 0 ? "no" : std::to_string(count), count == 1 ? "" : "s");
    for (const line_check::Warning& warning : report.warnings) {
        fmt::print("  {}\n", warning.text);
    }
    if (!report.skipped.empty()) {
        fmt::print("Stopping distances were not checked; give --train for that.\n");
    }
}

cli::Exit run(const Options& options) {
    const line_check::Settings settings{
        options.train ? std::optional{read_train_file(*options.train)} : std::nullopt,
        Seconds{cli::in_range("--safety-s", options.safety_s, 0, 120)},
        Seconds{cli::in_range("--age-limit-s", options.age_limit_s, 1, 120)}};
    const Line line =
        cli::with_progress("Reading the line", [&] { return importer::open_draft(options.line); });
    const Report report = cli::with_progress("Checking", [&] { return line_check::check(line, settings); });
    if (options.json) {
        print_json(report);
    } else {
        print_text(report, line.data());
    }
    return report.warnings.empty() ? cli::Exit::done : cli::Exit::fault_found;
}

}  // namespace

void add_line_check(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("line", "Make and inspect line files")
        .subcommand(
            "check", "Warn of short approach sections and blocks, gaps and other faults of a line",
            "railward line check examples/trial/crossing-line.json --train examples/trains/m62-3000t.json")
        .required("line", options->line, "A line file or a map")
        .option("--train", options->train, "Also check that this train can stop in each block and approach")
        .option("--safety-s", options->safety_s,
                "Seconds from a crossing's being closed to the train's arrival")
        .option("--age-limit-s", options->age_limit_s, "The locomotives' age limit for telegrams")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
