#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <tuple>

#include "common/stop/stop_signal.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/demo/performance.hpp"
#include "tools/station_demo/station_trial.hpp"

namespace railward::commands {
namespace {

using namespace demo;

struct Options {
    bool stay = false;
    bool json = false;
};

/// A reader who has gone is no reason to stop.
void say(std::FILE* to, const std::string& text) {
    std::ignore = std::fputs((text + "\n").c_str(), to);
    std::ignore = std::fflush(to);
}

/// Prints the timeline until the train has stopped or, if it is to stay, until Ctrl-C.
void follow(StationTrial& trial, std::FILE* to, bool stay) {
    while ((stay || !trial.commentary().is_over()) && !stop::wait(0.1_s) && !trial.rig().failure()) {
        for (const Remark& remark : trial.follow()) {
            say(to, fmt::format("{:7.1f} s  {}", remark.at.si(), remark.text));
        }
    }
}

json::Value to_json(StationTrial& trial) {
    json::Value alarms = json::Value::list();
    for (const FiledAlarm& alarm : trial.alarms()) {
        alarms.add(json::Value::object()
                       .set("at_s", json::rounded(alarm.at.si(), 1))
                       .set("equipment", alarm.equipment)
                       .set("subject", alarm.subject)
                       .set("fault", alarm.fault)
                       .set("sentence", alarm.sentence));
    }
    const Result& result = trial.commentary().result();
    return json::Value::object()
        .set("stuck_relay", name_of(StationTrial::stuck_relay))
        .set("stuck_at_s", si_figure(trial.stuck_at()))
        .set("alarms", std::move(alarms))
        .set("signal", trial.trial().signal_data().id)
        .set("braked_for", result.braked_for ? json::Value{name_of(result.braked_for->cause)} : json::Value{})
        .set("stopped_short_m", si_figure(result.stopped_short))
        .set("archive", trial.rig().stage().archive_file().string());
}

cli::Exit run(const Options& options) {
    std::FILE* const words = options.json ? stderr : stdout;
    stop::catch_signals();
    say(words,
        "Railward's real programs watch the simulated relay rack of station A.\n"
        "A light engine runs towards entry signal X, and its driver ignores the warning.\n");
    StationTrial trial;
    const std::string welcome = invitation(trial.rig().stage().depot(), "#/stations/Station%20A");
    say(words, fmt::format("{}\nCab page: {}\n", welcome, trial.rig().cab_url()));
    follow(trial, words, false);

    const Result& result = trial.commentary().result();
    const bool is_named =
        std::ranges::count(trial.alarms(), name_of(StationTrial::stuck_relay), &FiledAlarm::subject) > 0;
    say(words, fmt::format("\n{} {} alarm named relay {}.", describe(result, trial.trial()),
                           is_named ? "The" : "No", name_of(StationTrial::stuck_relay)));
    if (options.json) {
        say(stdout, to_json(trial).compact());
    }
    const bool is_watched = !options.json && isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0;
    if (trial.commentary().is_over() && (options.stay || is_watched)) {
        say(words,
            fmt::format("\n{}\nSee the panel, the rack and the suspect contacts there. Ctrl-C ends the demo.",
                        welcome));
        follow(trial, words, true);
    }
    if (const auto failure = trial.rig().failure(); failure && !stop::requested()) {
        say(stderr, "railward: " + *failure);
        return cli::Exit::fault_found;
    }
    return result.stopped_short && (*result.stopped_short < 0_m || !is_named) ? cli::Exit::fault_found
                                                                              : cli::Exit::done;
}

}  // namespace

void add_demo_station(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("demo", "")
        .subcommand("station", "Watch a relay stick as a route is set, and the train stop at the red signal",
                    "railward demo station --stay")
        .flag("--stay", options->stay, "Keep the depot up afterwards, as in a terminal")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
