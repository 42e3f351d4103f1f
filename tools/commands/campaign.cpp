#include <memory>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/cli/progress.hpp"
#include "tools/campaign/report.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/simulator/simulation/timeline.hpp"

namespace railward::commands {
namespace {

using namespace campaign;

constexpr double most_runs = 10'000'000;

struct Options {
    std::uint64_t runs = 1000;
    std::uint64_t seed = 1;
    std::string without{name_of(LeftOut::nothing)};
    std::filesystem::path report = "campaign.html";
    std::optional<std::uint64_t> run;
    std::optional<std::filesystem::path> trip;
    bool json = false;
};

std::vector<Result> play_with_progress(const Plan& plan) {
    cli::Progress progress{fmt::format("{} runs", plan.runs)};
    return play(plan, [&](std::uint64_t done) { progress.reach(done, plan.runs); });
}

std::optional<double> figure(std::optional<double> value, int places = 1) {
    return value ? std::optional{json::rounded(*value, places)} : std::nullopt;
}

json::Value to_json(const Result& result) {
    return json::Value::object()
        .set("seed", result.seed)
        .set("hazard", name_of(result.hazard))
        .set("failure", failure_of(result))
        .set("stopped_short_m", si_figure(result.stopped_short));
}

json::Value to_json(const Summary& summary) {
    json::Value failures = json::Value::list();
    for (const Result& result : summary.failures) {
        failures.add(to_json(result));
    }
    return json::Value::object()
        .set("runs", summary.all.runs)
        .set("overruns", summary.all.overruns)
        .set("false_brakes", summary.all.false_brakes)
        .set("interval_misses", summary.all.interval_misses)
        .set("unfinished", summary.all.unfinished)
        .set("good_drivers", summary.all.good_drivers)
        .set("undershoot_median_m", figure(summary.reference_undershoot.median()))
        .set("undershoot_all_median_m", figure(summary.all.undershoot.median()))
        .set("draw_up_furthest_m", figure(summary.reference_draw_up.quantile(1)))
        .set("draw_up_all_median_m", figure(summary.draw_up.median()))
        .set("interval_median_m", figure(summary.interval_width.median()))
        .set("growth_without_gnss_pct", figure(summary.tunnel_growth_pct.quantile(1), 2))
        .set("failures", std::move(failures));
}

void print_text(const Summary& summary, const Plan& plan) {
    for (const auto& [measure, value] : rows_of(summary)) {
        fmt::print("{:<42} {}\n", measure, value);
    }
    for (const Result& result : summary.failures) {
        fmt::print("{:<14}{:<17} {}\n", failure_of(result), name_of(result.hazard),
                   command_to_repeat(result.seed, plan.left_out));
    }
}

cli::Exit play_all(const Options& options, LeftOut left_out) {
    cli::in_range("--runs", static_cast<double>(options.runs), 1, most_runs);
    if (options.trip) {
        refuse("a trip log is written for one run alone; add --run SEED");
    }
    const std::filesystem::path folder = std::filesystem::absolute(options.report).parent_path();
    if (!std::filesystem::is_directory(folder)) {
        refuse("--report: the folder {} does not exist; make it first", folder.string());
    }
    const Plan plan{options.runs, options.seed, left_out};
    const Summary summary = summarise(play_with_progress(plan));
    if (options.json) {
        fmt::print("{}\n", to_json(summary).compact());
    } else {
        print_text(summary, plan);
    }
    write_file(options.report, report(plan, summary));
    fmt::print(stderr, "Report: {}\n", options.report.string());
    return summary.passed() ? cli::Exit::done : cli::Exit::fault_found;
}

cli::Exit play_alone(const Options& options, LeftOut left_out) {
    Approach approach = draw_approach(*options.run);
    if (!options.json) {
        fmt::print("{}\n", describe(approach));
    }
    // A trip log is signed, and its replay checks the telegrams. The run takes the same course either way.
    using simulator::Signatures;
    Trial trial{std::move(approach), left_out, options.trip ? Signatures::checked : Signatures::skipped};
    const simulator::Timeline::Listener quiet = [](Seconds, const recorder::Event&) {};
    simulator::Timeline timeline{trial.simulation(), options.trip,
                                 options.json ? quiet : simulator::print_event};
    for (bool goes_on = true; goes_on; timeline.follow()) {
        goes_on = trial.step();
    }
    timeline.finish();
    const Result result = trial.result();
    if (options.json) {
        fmt::print("{}\n", to_json(result).compact());
    } else {
        fmt::print(
            "\nFailure: {}.{}\n", failure_of(result),
            result.stopped_short ? fmt::format(" Stopped {:.0f} m short.", result.stopped_short->si()) : "");
    }
    return result.failed() ? cli::Exit::fault_found : cli::Exit::done;
}

cli::Exit run(const Options& options) {
    const std::optional<LeftOut> left_out = from_name<LeftOut>(options.without);
    if (!left_out) {
        refuse("--without is \"{}\"; give {}", options.without, one_of(names_of(LeftOut{})));
    }
    return options.run ? play_alone(options, *left_out) : play_all(options, *left_out);
}

}  // namespace

void add_campaign(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("campaign", "Test supervision in many random simulated approaches",
                    "railward campaign --runs 100 --seed 1")
        .option("--runs", options->runs, "How many approaches")
        .option("--seed", options->seed, "The same seed draws the same approaches")
        .option("--report", options->report, "Where to write the HTML report")
        .option("--without", options->without,
                "Take the margins or the epv-delay from the unit, to see it fail")
        .option("--run", options->run, "Repeat the one run that has this seed, with its timeline")
        .option("-o,--output", options->trip, "With --run: write its trip log to this file")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
