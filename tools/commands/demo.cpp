#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <memory>
#include <tuple>

#include "common/base/clock.hpp"
#include "common/stop/stop_signal.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/demo/choice.hpp"
#include "tools/demo/performance.hpp"
#include "tools/import/import.hpp"

namespace railward::commands {
namespace {

using namespace demo;

struct Options {
    std::optional<std::filesystem::path> line;
    std::optional<std::string> signal;
    bool stay = false;
    bool json = false;
};

Trial trial_for(const Options& options) {
    if (options.line) {
        return choose_trial(importer::open_line(*options.line), options.signal, options.line->string());
    }
    return choose_trial(example_line(), options.signal.value_or("N"), "the demo's line");
}

/// Waits until the locomotive unit has uploaded the trial. None if nothing of its trip arrives.
std::optional<std::int64_t> await_upload(Rig& rig) {
    const Seconds now = rig.world().truth().time;
    const Instant give_up = steady_now() + 20_s;
    while (!rig.uploaded_trip(now) && steady_now() < give_up && !rig.failure() && !stop::wait(0.05_s)) {
    }
    return rig.uploaded_trip(-simulator::run_in);
}

std::string view_of(std::optional<std::int64_t> trip) {
    return trip ? fmt::format("#/trips/{}", *trip) : "#/trips";
}

json::Value to_json(const Result& result, const Trial& trial, Rig& rig, std::optional<std::int64_t> trip) {
    const DepotAccess& depot = rig.stage().depot();
    return json::Value::object()
        .set("signal", trial.signal_data().id)
        .set("train", trial.train.unit.train.name)
        .set("distance_m", json::rounded(trial.train.before_mark.si(), 1))
        .set("speed_kmh", kmh_figure(trial.train.speed))
        .set("warning_at_s", si_figure(result.warning_at))
        .set("epv_cut_at_s", si_figure(result.epv_cut_at))
        .set("braked_for", result.braked_for ? json::Value{name_of(result.braked_for->cause)} : json::Value{})
        .set("stopped_short_m", si_figure(result.stopped_short))
        .set("trip_log", rig.trip_log().string())
        .set("archive", rig.stage().archive_file().string())
        .set("depot_trip", trip)
        .set("depot_url", depot.url + view_of(trip))
        .set("depot_user", depot.user)
        .set("depot_password", depot.password);
}

/// Runs the trial, as often as the desk asks for it, and tells of it.
class Show {
public:
    explicit Show(const Options& options) : trial_(trial_for(options)), json_(options.json) {
        if (options.stay || (!json_ && isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0)) {
            desk_.emplace();
        }
    }

    cli::Exit run() {
        stop::catch_signals();
        introduce();
        while (perform()) {
            say("\nThe trial begins again.");
        }
        return exit_;
    }

private:
    /// A reader who has gone is no reason to stop.
    static void print(std::FILE* to, const std::string& text) {
        std::ignore = std::fputs((text + "\n").c_str(), to);
        std::ignore = std::fflush(to);
    }
    void say(const std::string& text) const { print(json_ ? stderr : stdout, text); }

    void introduce() const {
        const Signal& signal = trial_.signal_data();
        say("Railward's real programs, in a simulated world.\n");
        say(fmt::format("  Line:    {}", trial_.line.name));
        say(fmt::format("  Signal:  {}{}, at Stop", signal.name,
                        signal.id == signal.name ? "" : fmt::format(" (id {})", signal.id)));
        say(fmt::format("  Train:   {}, {:.0f} m from the signal at {:.0f} km/h",
                        trial_.train.unit.train.name, trial_.train.before_mark.si(),
                        to_kmh(trial_.train.speed)));
        say("  Driver:  ignores the warning");
    }

    void invite() const {
        const std::string words = fmt::format("Open the driver's desk:  {}", desk_->url());
        const std::string rule(words.size(), '=');
        say(fmt::format("\n  {0}\n  {1}\n  {0}", rule, words));
    }

    /// Returns whether another trial is wanted.
    bool perform() {
        Performance performance{trial_, desk_ ? &*desk_ : nullptr, cab_port_};
        Rig& rig = performance.rig();
        cab_port_ = rig.cab_port();
        if (desk_) {
            invite();
        }
        say(fmt::format("\n{}\n{}", invitation(rig.stage().depot()), certificate_hint));
        say(fmt::format("\nCab page: {}", rig.cab_url()));
        say(fmt::format("The trial begins in {:.0f} s, once the locomotive unit has found its place.\n",
                        simulator::run_in.si()));

        const bool ended = follow(performance, [&] { return performance.commentary().is_over(); });
        conclude(performance);
        if (ended && desk_) {
            invite();
            say("  Drive the train, change the signal or run the trial again there. Ctrl-C ends the demo.\n");
            follow(performance, [] { return false; });
        }
        if (const auto failure = rig.failure(); failure && !stop::requested()) {
            print(stderr, "railward: " + *failure);
            exit_ = cli::Exit::fault_found;
            return false;
        }
        return performance.is_wanted_again() && !stop::requested();
    }

    /// Prints the timeline until `done`. False if something else ended it first.
    bool follow(Performance& performance, const std::function<bool()>& done) const {
        while (!done()) {
            if (stop::wait(0.1_s) || performance.is_wanted_again() || performance.rig().failure()) {
                return false;
            }
            for (const Remark& remark : performance.follow()) {
                say(fmt::format("{:7.1f} s  {}", remark.at.si(), remark.text));
            }
        }
        return true;
    }

    void point_to_depot(Rig& rig, std::optional<std::int64_t> trip) const {
        say(trip ? "\nThe locomotive has uploaded its trip. See there why it was braked:"
                 : "\nThe locomotive has not uploaded its trip yet.");
        say(invitation(rig.stage().depot(), view_of(trip)));
        if (!desk_) {
            say("The depot closes with the demo. Keep it open with --stay, or see this trip again with:\n"
                "  railward demo depot " +
                rig.trip_log().string());
        }
    }

    void conclude(Performance& performance) {
        const Result& result = performance.commentary().result();
        Rig& rig = performance.rig();
        say(fmt::format("\n{}\nTrip log: {}", describe(result, trial_), rig.trip_log().string()));
        const std::optional<std::int64_t> trip = await_upload(rig);
        if (!stop::requested() && !rig.failure()) {
            point_to_depot(rig, trip);
        }
        if (json_) {
            print(stdout, to_json(result, trial_, rig, trip).compact());
        }
        if (result.stopped_short.value_or(0_m) < 0_m) {
            exit_ = cli::Exit::fault_found;
        }
    }

    Trial trial_;
    bool json_;
    std::optional<Desk> desk_;
    std::uint16_t cab_port_ = 0;  ///< kept, so that an open cab page finds the next trial's unit
    cli::Exit exit_ = cli::Exit::done;
};

}  // namespace

void add_demo(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("demo", "Run the real programs against a simulated train that ignores a red signal",
                    "railward demo --line station.osm")
        .option("--line", options->line, "A line file or a map, instead of the built-in line")
        .option("--signal", options->signal, "The id or name of the signal to run at")
        .flag("--stay", options->stay, "Serve the driver's desk and keep the depot open, as in a terminal")
        .json_flag(options->json)
        .action([options] { return Show{*options}.run(); });
}

}  // namespace railward::commands
