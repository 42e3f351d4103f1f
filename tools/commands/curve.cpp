#include <memory>

#include "common/base/error.hpp"
#include "locomotive/braking/ceiling.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/curve/plot.hpp"
#include "tools/curve/profile_file.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::filesystem::path train;
    double speed = 0;
    std::optional<double> target_speed;
    std::optional<double> gradient;
    std::optional<std::filesystem::path> profile;
    std::optional<double> target_at;
    std::optional<double> acceleration;
    std::optional<double> speed_error;
    bool v_ura = false;
    std::optional<std::filesystem::path> plot;
    bool json = false;
};

void check_combination(const Options& options, const TrainData& train) {
    if (options.gradient && options.profile) {
        refuse("--gradient and --profile both describe the track; give one");
    }
    if (options.profile.has_value() != options.target_at.has_value()) {
        refuse("--profile and --target-at go together: --target-at is the target's place in the profile");
    }
    if (options.speed_error && options.v_ura) {
        refuse("--speed-error and --v-ura both set the speed error; give one");
    }
    if (std::holds_alternative<PtrBrakes>(train.brakes) &&
        (options.acceleration || options.speed_error || options.v_ura)) {
        refuse(
            "{}: the ptr model has no term for --acceleration, --speed-error or --v-ura; raise --speed "
            "instead",
            options.train.string());
    }
    check_plot_name(options.plot, {options.train, options.profile.value_or("")});
}

Speed speed_in_model(const std::string& option, double kmh, const TrainData& train) {
    return from_kmh(
        cli::in_range(option, kmh, 0, std::holds_alternative<GammaBrakes>(train.brakes) ? 500 : 200));
}

braking::Motion read_motion(const Options& options, const TrainData& train) {
    const Speed speed = speed_in_model("--speed", options.speed, train);
    const Speed error = from_kmh(cli::in_range("--speed-error", options.speed_error.value_or(0), 0, 50));
    return {speed, options.v_ura ? braking::under_reading(speed) : error,
            Acceleration{cli::in_range("--acceleration", options.acceleration.value_or(0), -3, 3)}};
}

braking::Goal read_goal(const Options& options, const TrainData& train) {
    braking::Goal goal{Metres{
        cli::in_range("--target-at", options.target_at.value_or(0), -curve::furthest_m, curve::furthest_m)}};
    if (options.target_speed) {
        goal.limit = speed_in_model("--target-speed", *options.target_speed, train);
    }
    return goal;
}

curve::ProfileWindow read_track(const Options& options, Metres target) {
    if (options.profile) {
        return curve::read_profile(*options.profile, target);
    }
    curve::ProfileWindow window;
    window.track.add(target, {cli::in_range("--gradient", options.gradient.value_or(0),
                                            -curve::steepest_permil, curve::steepest_permil)});
    return window;
}

cli::Exit run(const Options& options) {
    const TrainData train = read_train_file(options.train);
    check_combination(options, train);
    const braking::Goal goal = read_goal(options, train);
    const curve::ProfileWindow window = read_track(options, goal.at);
    const curve::Approach approach{train, window.track, goal, read_motion(options, train)};

    const auto found = curve::distances(approach, approach.motion.speed);
    if (curve::can_stop(found) && goal.at - found.back().value - train.length < window.known_from) {
        refuse(
            "{}: the approach passes more than the limit of {} gradient changes; join short stretches, "
            "keeping the lowest gradient of each",
            options.profile->string(), curve::changes_before_target);
    }
    if (options.plot) {
        write_file(*options.plot, curve::plot(approach));
    }
    fmt::print("{}", options.json ? curve::as_json(found).compact() + "\n" : curve::as_text(approach, found));
    return cli::Exit::done;
}

}  // namespace

void add_curve(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("curve", "Work out a train's braking distances, without supervision's margins",
                    "railward curve --train examples/trains/m62-3000t.json --speed 60 --gradient -6")
        .required("--train", options->train, "The train file")
        .required("--speed", options->speed, "The train's speed in km/h")
        .option("--target-speed", options->target_speed, "Make the target a speed limit, in km/h, not a stop")
        .option("--gradient", options->gradient, "One gradient in permil, uphill positive; level if absent")
        .option("--profile", options->profile, "Gradients as CSV, with the columns start_m and permil")
        .option("--target-at", options->target_at, "The target's place in the profile, in metres")
        .option("--acceleration", options->acceleration, "ETCS: the train's acceleration in m/s²")
        .option("--speed-error", options->speed_error, "ETCS: by how many km/h the true speed may be higher")
        .flag("--v-ura", options->v_ura, "ETCS: take the standard's V_ura as the speed error")
        .option("--plot", options->plot, "Draw the curves into this SVG file")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
