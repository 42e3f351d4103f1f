#include <fmt/core.h>

#include <cstdio>
#include <memory>
#include <tuple>

#include "common/cli/progress.hpp"
#include "common/log/log.hpp"
#include "tools/commands/commands.hpp"
#include "tools/frame/classroom.hpp"
#include "tools/frame/search.hpp"
#include "tools/simulator/modbus/io_module.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::commands {
namespace {

using namespace frame;
using json::Value;

struct Options {
    std::filesystem::path file;
    std::uint64_t most_states = 3'000'000;
    std::uint64_t port = 0;
    bool json = false;
};

Value to_json(const Survey& survey) {
    Value violations = Value::list();
    for (const Violation& violation : survey.violations) {
        Value moves = Value::list();
        for (const Setting move : violation.moves) {
            moves.add(to_text(move));
        }
        violations.add(Value::object()
                           .set("lever", number(violation.lever))
                           .set("unheld_lever", number(violation.unheld.needs.lever))
                           .set("moves", std::move(moves)));
    }
    Value never_pulled = Value::list();
    for (const Lever lever : survey.never_pulled) {
        never_pulled.add(number(lever));
    }
    return Value::object()
        .set("reachable_states", survey.reachable_states)
        .set("complete", survey.is_complete)
        .set("violations", std::move(violations))
        .set("never_pulled", std::move(never_pulled));
}

void print(const Survey& survey, const Locking& locking) {
    fmt::print("{} levers, {}{} reachable states, {} {}\n", locking.levers.size(),
               survey.is_complete ? "" : "over ", survey.reachable_states, survey.violations.size(),
               survey.violations.size() == 1 ? "violation" : "violations");
    for (const Violation& violation : survey.violations) {
        std::string moves;
        for (const Setting move : violation.moves) {
            moves += " " + to_text(move);
        }
        fmt::print("\nSignal {} can stand reversed, although {}.\n  From all normal:{}\n",
                   locking.title(violation.lever), locking.explain({&violation.unheld, 1}), moves);
    }
    for (const Lever lever : survey.never_pulled) {
        fmt::print("\nNo sequence of moves frees {}.\n", locking.title(lever));
    }
}

cli::Exit check(const Options& options) {
    cli::in_range("--most-states", static_cast<double>(options.most_states), 1, 1e9);
    const Locking locking = read_locking(options.file);
    const Survey found =
        cli::with_progress("Searching", [&] { return survey(locking, options.most_states); });
    options.json ? fmt::print("{}\n", to_json(found).compact()) : print(found, locking);
    const bool is_faulty = !found.violations.empty() || !found.never_pulled.empty();
    if (!found.is_complete) {
        fmt::print(stderr,
                   "railward: {}: the frame is too large to finish within {} states, so violations may have "
                   "been missed; raise --most-states, or check each end of the frame apart\n",
                   options.file.string(), options.most_states);
        return is_faulty ? cli::Exit::fault_found : cli::Exit::bad_input;
    }
    return is_faulty ? cli::Exit::fault_found : cli::Exit::done;
}

cli::Exit serve(TeachingPlan plan, const Options& options) {
    cli::in_range("--port", static_cast<double>(options.port), 0, UINT16_MAX);
    teach(std::move(plan), static_cast<std::uint16_t>(options.port), [&](const std::string& url) {
        if (options.json) {
            fmt::print("{}\n", Value::object().set("url", url).compact());
            std::ignore = std::fflush(stdout);
        } else {
            log::announce("frame page", url);
        }
    });
    return cli::Exit::done;
}

cli::Exit demonstrate(const Options& options) {
    const simulator::IoModule module;
    TeachingPlan plan = six_lever_frame();
    plan.io = module.settings();
    return serve(std::move(plan), options);
}

}  // namespace

void add_frame(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    cli::Command group = root.group("frame", "Check and teach the locking of lever frames");
    group
        .subcommand("check", "Search every state of a frame for a signal lever that fails to hold its route",
                    "railward frame check examples/frame/locking.csv")
        .required("table", options->file, "A locking sheet, or the plain form, as CSV")
        .option("--most-states", options->most_states, "Give up after so many, at about 50 bytes each")
        .json_flag(options->json)
        .action([options] { return check(*options); });
    group
        .subcommand("teach", "Serve a page on which a frame's levers are pulled, until Ctrl-C",
                    "railward frame teach examples/frame/teaching.json")
        .required("file", options->file, "The frame's routes, point motors and locking table")
        .option("--port", options->port, "Of the page, on this computer; 0 takes a free one")
        .json_flag(options->json)
        .action([options] { return serve(read_teaching_plan(options->file), *options); });
    root.group("demo", "")
        .subcommand("frame", "Pull the levers of a six-lever teaching frame, with a simulated I/O module",
                    "railward demo frame")
        .json_flag(options->json)
        .action([options] { return demonstrate(*options); });
}

}  // namespace railward::commands
