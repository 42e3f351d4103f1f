#include <fmt/core.h>

#include <memory>

#include "common/cli/progress.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/simulator/scenario_file/scenario_file.hpp"
#include "tools/simulator/simulation/whole_run.hpp"

namespace railward::commands {
namespace {

using namespace simulator;

struct Options {
    std::filesystem::path scenario;
    std::optional<std::filesystem::path> trip;
    bool json = false;
};

void print_text(const Outcome& outcome, const Options& options) {
    if (outcome.stopped_short) {
        fmt::print("\nThe train stopped {:.0f} m {} its mark.\n", magnitude(*outcome.stopped_short).si(),
                   *outcome.stopped_short < 0_m ? "PAST" : "short of");
    } else if (outcome.speed_at_mark) {
        fmt::print("\nThe train passed its mark at {:.0f} km/h.\n", to_kmh(*outcome.speed_at_mark));
    } else {
        fmt::print("\nThe train was still on its way to its mark.\n");
    }
    if (options.trip) {
        fmt::print("Trip log: {}\n", options.trip->string());
    }
}

void print_json(const Outcome& outcome, json::Value events) {
    const json::Value result = json::Value::object()
                                   .set("warning_at_s", si_figure(outcome.warning_at))
                                   .set("service_brake_at_s", si_figure(outcome.service_brake_at))
                                   .set("epv_cut_at_s", si_figure(outcome.epv_cut_at))
                                   .set("braked_for", name_or_null(outcome.braked_for))
                                   .set("stopped_short_m", si_figure(outcome.stopped_short))
                                   .set("speed_at_mark_kmh", kmh_figure(outcome.speed_at_mark))
                                   .set("events", std::move(events));
    fmt::print("{}\n", result.compact());
}

cli::Exit run(const Options& options) {
    Simulation simulation{read_scenario_file(options.scenario), Signatures::checked};
    json::Value events = json::Value::list();
    const auto collect = [&events](Seconds at, const recorder::Event& event) {
        events.add(json::Value::object()
                       .set("at_s", json::rounded(at.si(), 1))
                       .set("kind", name_of(event.kind))
                       .set("state", event.state)
                       .set("text", event.sentence));
    };
    Timeline timeline{simulation, options.trip, options.json ? Timeline::Listener{collect} : print_event};
    if (!options.json && !simulation.scenario().name.empty()) {
        fmt::print("{}\n\n", simulation.scenario().name);
    }
    using Output = cli::Progress::Output;
    std::optional<cli::Progress> progress{std::in_place, "Simulating",
                                          options.json ? Output::afterwards : Output::meanwhile};
    const Outcome outcome = run_to_the_end(simulation, timeline);
    progress.reset();
    if (options.json) {
        print_json(outcome, std::move(events));
    } else {
        print_text(outcome, options);
    }
    return simulation.cycle().status.mode == supervision::Mode::trip ? cli::Exit::fault_found
                                                                     : cli::Exit::done;
}

}  // namespace

void add_simulate(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("simulate", "Run a scenario through the units' logic in simulated time",
                    "railward simulate examples/trial/ignores-warning.json -o trip.sqlite")
        .required("SCENARIO", options->scenario, "The scenario file")
        .option("-o,--output", options->trip, "Write the first train's trip log to this file")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
