#include <fmt/core.h>

#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"
#include "tools/crossing_script/script.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::filesystem::path script;
    double until_s = 0;
    std::string barriers = "half";
    double between_barriers_m = 0;
    bool signal = false;
    bool json = false;
};

crossing::Layout layout_for(const Options& options) {
    const auto barriers = from_name<crossing::Barriers>(options.barriers);
    if (!barriers) {
        refuse("--barriers is \"{:.80}\", but must be {}", options.barriers,
               one_of(names_of(crossing::Barriers{})));
    }
    crossing::Layout layout = crossing::single_track(*barriers);
    layout.pre_alarm = crossing::pre_alarm_for(
        Metres{cli::in_range("--between-barriers-m", options.between_barriers_m, 0, 200)});
    layout.has_signal = options.signal;
    return layout;
}

void print_json(Seconds at, std::string_view output, std::string_view value) {
    fmt::print("{}\n", json::Value::object()
                           .set("t_s", json::rounded(at.si(), 2))
                           .set("output", output)
                           .set("value", value)
                           .compact());
}

void print_text(Seconds at, std::string_view output, std::string_view value) {
    fmt::print("{:9.2f} s  {:<14} {}\n", at.si(), output, value);
}

cli::Exit run(const Options& options) {
    const crossing::Layout layout = layout_for(options);
    const Seconds until{cli::in_range("--until-s", options.until_s, 0, crossing_script::longest_run.si())};
    const cli::Progress progress{"Playing", cli::Progress::Output::meanwhile};
    play(crossing_script::read_script(options.script), layout, until, options.json ? print_json : print_text);
    return cli::Exit::done;
}

}  // namespace

void add_crossing_run(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("crossing", "Try the logic of a level crossing")
        .subcommand("run",
                    "Play a script of trains, controls and failures to a crossing, and list what it does",
                    "railward crossing run examples/crossing/second-train.csv --until-s 180")
        .required("SCRIPT", options->script, "CSV with the columns t_s, input and value")
        .required("--until-s", options->until_s, "When to stop, in seconds")
        .option("--barriers", options->barriers, "none, half, full or double (default half)")
        .option("--between-barriers-m", options->between_barriers_m,
                "Each 10 m adds a second to the pre-alarm of 10 s")
        .flag("--signal", options->signal, "Give it a crossing signal")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
