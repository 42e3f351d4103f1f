#include "tools/locate/locate.hpp"

#include <fmt/format.h>

#include <array>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/figures.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/import/import.hpp"
#include "tools/map/locate_map.hpp"

namespace railward::commands {
namespace {

using position::State;

struct Options {
    std::filesystem::path line;
    std::filesystem::path gnss;
    std::optional<std::filesystem::path> map;
    bool json = false;
};

void print_json(const Line& line, const journey::Epoch& epoch, const locate::Finding& finding) {
    json::Value tracks = json::Value::list();
    for (const std::string_view id : locate::source_ids(line, finding)) {
        tracks.add(id);
    }
    json::Value row = json::Value::object()
                          .set("time", to_iso8601(epoch.time))
                          .set("state", name_of(finding.state))
                          .set("tracks", std::move(tracks))
                          .set("interval_m", si_figure(finding.interval, 1))
                          .set("speed_mps", si_figure(finding.speed, 2));
    fmt::print("{}\n", row.compact());
}

void print_text(const Line& line, const journey::Epoch& epoch, const locate::Finding& finding) {
    fmt::print("{:<24} {:<9} {:>8} {:>5}  {}\n", to_iso8601(epoch.time), name_of(finding.state),
               finding.interval ? fmt::format("{:.0f} m", finding.interval->si()) : "-",
               finding.speed ? fmt::format("{:.0f}", to_kmh(*finding.speed)) : "-",
               finding.possible.empty()
                   ? "-"
                   : fmt::format("{}", fmt::join(locate::source_ids(line, finding), ", ")));
}

map::Epoch to_draw(const journey::Epoch& epoch, const locate::Finding& finding) {
    map::Epoch drawn{.time = to_iso8601(epoch.time),
                     .fix = epoch.fix ? std::optional{epoch.fix->at} : std::nullopt,
                     .state = finding.state,
                     .likeliest = finding.likeliest,
                     .interval = finding.interval};
    for (const auto& [track, offsets] : finding.possible) {
        drawn.possible.push_back({track, offsets});
    }
    return drawn;
}

cli::Exit run(const Options& options) {
    if (options.map) {
        refuse_to_overwrite(*options.map, {options.line, options.gnss});
    }
    const Line line =
        cli::with_progress("Reading the line", [&] { return importer::open_line(options.line); });
    const journey::Journey log =
        cli::with_progress("Reading the log", [&] { return journey::read_journey(options.gnss); });
    if (!options.json) {
        fmt::print("{:<24} {:<9} {:>8} {:>5}  {}\n", "Time (UTC)", "State", "Interval", "km/h", "Tracks");
    }
    std::array<std::size_t, names_of(State{}).size()> count{};
    std::vector<map::Epoch> drawn;
    std::optional<cli::Progress> progress{std::in_place, "Locating", cli::Progress::Output::meanwhile};
    std::size_t done = 0;
    locate::locate(position::TrackMap{line}, log.epochs, [&](const auto& epoch, const auto& finding) {
        (options.json ? print_json : print_text)(line, epoch, finding);
        progress->reach(++done, log.epochs.size());
        ++count.at(slot(finding.state));
        if (options.map) {
            drawn.push_back(to_draw(epoch, finding));
        }
    });
    progress.reset();
    if (!options.json) {
        fmt::print("Of {} epochs, {} are located, {} ambiguous and {} unknown.\n", log.epochs.size(),
                   count[slot(State::located)], count[slot(State::ambiguous)], count[slot(State::unknown)]);
    }
    for (const std::string& warning : log.warnings) {
        fmt::print(stderr, "Warning: {}\n", warning);
    }
    if (count[slot(State::unknown)] == log.epochs.size()) {
        fmt::print(
            stderr,
            "Warning: the fixes of {} never follow a track of {}; check that the two belong together\n",
            options.gnss.string(), options.line.string());
    }
    if (options.map) {
        write_file(*options.map, map::locate_map(line, options.gnss.filename().string(), drawn));
    }
    return cli::Exit::done;
}

}  // namespace

void add_locate(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("locate", "Find the track that a GNSS log was on, epoch by epoch",
                    "railward locate --line line.json --gnss journey.nmea --map journey.html")
        .required("--line", options->line, "A line file, or a map in OpenStreetMap or GeoJSON")
        .required("--gnss", options->gnss, "A log in NMEA, GPX or CSV")
        .option("--map", options->map, "Also draw the tracks, the fixes and the result in this HTML file")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
