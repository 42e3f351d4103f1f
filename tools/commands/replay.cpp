#include "tools/replay/replay.hpp"

#include <memory>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/import/import.hpp"
#include "tools/import/nearest.hpp"

namespace railward::commands {
namespace {

using replay::Reaction;

/// A point further than this from every track is a slip of the pen, such as swapped coordinates.
constexpr Metres furthest_from_track = 500_m;

struct Options {
    std::filesystem::path line;
    std::filesystem::path train;
    std::filesystem::path gnss;
    std::string stop_at;
    bool json = false;
};

Place place_of_signal(const Line& line, const Options& options) {
    const std::optional<Place> place = importer::place_near(line, options.stop_at, furthest_from_track);
    if (!place) {
        refuse("--stop-at is \"{}\"; give LAT,LON in degrees, such as 57.0218,24.0502", options.stop_at);
    }
    return *place;
}

void print_reaction(std::string_view what, const std::optional<Reaction>& reaction) {
    if (!reaction) {
        fmt::print("{:<16} none\n", what);
        return;
    }
    const bool too_fast = reaction->cause == supervision::Cause::train_speed;
    fmt::print(
        "{:<16} {}, at {:.0f} km/h{}{}\n", what, to_iso8601(reaction->time), to_kmh(reaction->speed),
        reaction->distance ? fmt::format(", {:.0f} m before the signal", reaction->distance->si()) : "",
        too_fast ? ", for exceeding the train's top speed" : "");
}

void print_json(const replay::Replayed& replayed) {
    const auto& [warning, brake, earlier_warnings, in_sight] = replayed;
    const json::Value result =
        json::Value::object()
            .set("warning_distance_m", si_figure(warning ? warning->distance : std::nullopt))
            .set("brake_distance_m", si_figure(brake ? brake->distance : std::nullopt))
            .set("brake_speed_kmh", kmh_figure(brake ? std::optional{brake->speed} : std::nullopt))
            .set("earlier_warnings", earlier_warnings)
            .set("braked_for", name_or_null(brake ? std::optional{brake->cause} : std::nullopt));
    fmt::print("{}\n", result.compact());
}

cli::Exit run(const Options& options) {
    const Line line =
        cli::with_progress("Reading the line", [&] { return importer::open_line(options.line); });
    const TrainData train = read_train_file(options.train);
    const Place stop = place_of_signal(line, options);
    const journey::Journey log =
        cli::with_progress("Reading the log", [&] { return journey::read_journey(options.gnss); });
    const replay::Replayed replayed =
        cli::with_progress("Replaying", [&] { return replay::replay(line, train, log.epochs, stop); });
    if (options.json) {
        print_json(replayed);
    } else {
        fmt::print("A signal at Stop stands on track {} at {:.0f} m. The unit would have given:\n",
                   line[stop.track].id, stop.offset.si());
        if (replayed.earlier_warnings > 0) {
            fmt::print("{:<16} {}, which ended by themselves\n", "Early warnings", replayed.earlier_warnings);
        }
        print_reaction("Warning", replayed.warning);
        print_reaction("Emergency brake", replayed.brake);
    }
    for (const std::string& warning : log.warnings) {
        fmt::print(stderr, "Warning: {}\n", warning);
    }
    if (!replayed.signal_came_in_sight) {
        fmt::print(
            stderr,
            "Warning: the signal never lay ahead of the train; `railward locate --map` shows its way\n");
    }
    return cli::Exit::done;
}

}  // namespace

void add_replay(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand(
            "replay", "Say what the unit would have done on a recorded journey",
            "railward replay --line line.json --train train.json --gnss log.nmea --stop-at 57.0218,24.0502")
        .required("--line", options->line, "A line file, or a map in OpenStreetMap or GeoJSON")
        .required("--train", options->train, "The train file")
        .required("--gnss", options->gnss, "A log in NMEA, GPX or CSV")
        .required("--stop-at", options->stop_at, "LAT,LON of a signal at Stop")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
