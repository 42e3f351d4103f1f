#include <algorithm>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"
#include "tools/import/import.hpp"
#include "tools/import/review.hpp"

namespace railward::commands {
namespace {

struct Options {
    std::vector<std::filesystem::path> files;
    std::filesystem::path output;
    std::optional<std::string> name;
    std::optional<std::uint64_t> revision;
    std::optional<double> assumed_limit;
    std::optional<double> assumed_descent;
    bool all_ids = false;
    bool json = false;
};

importer::Settings settings_from(const Options& options) {
    importer::Settings settings{options.name};
    if (options.revision) {
        settings.revision = static_cast<std::uint32_t>(
            cli::in_range("--revision", static_cast<double>(*options.revision), 1, UINT32_MAX));
    }
    if (options.assumed_limit) {
        settings.assumed_limit = from_kmh(cli::in_range("--assumed-limit", *options.assumed_limit, 1, 500));
    }
    if (options.assumed_descent) {
        settings.assumed_descent = {cli::in_range("--assumed-descent", *options.assumed_descent, 0, 100)};
    }
    if (options.all_ids) {
        settings.ids_per_warning = SIZE_MAX;
    }
    return settings;
}

/// The line file that is about to be replaced. A map or a table that is being imported never is.
std::optional<Line> line_to_replace(const Options& options) {
    std::error_code absent;
    if (!std::filesystem::is_regular_file(options.output, absent)) {
        return std::nullopt;
    }
    try {
        return read_line_file(options.output);
    } catch (const InputError&) {
        refuse_to_overwrite(options.output, options.files);
        return std::nullopt;
    }
}

/// A line keeps its owner, and two different lines must not go by one revision.
Line as_successor(const Line& line, const Line& old, const Options& options) {
    LineData data = line.data();
    data.owner = data.owner ? data.owner : old.data().owner;
    if (!options.revision) {
        data.revision = old.data().revision;
        data.revision += line_to_text(Line{data}) != line_to_text(old) ? 1 : 0;
    } else if (old.data().owner && data.revision < old.data().revision) {
        refuse("--revision is {}, but {} is at {} already, and units refuse an older one; leave it out",
               data.revision, options.output.string(), old.data().revision);
    }
    return Line{std::move(data)};
}

void print_json(const importer::Imported& imported) {
    const importer::Totals totals = importer::totals_of(imported.line);
    json::Value warnings = json::Value::list();
    for (const std::string& warning : imported.warnings) {
        warnings.add(warning);
    }
    fmt::print("{}\n", json::Value::object()
                           .set("track_km", json::rounded(totals.track_length / 1000_m, 3))
                           .set("main_signals", totals.main_signals)
                           .set("points", totals.points)
                           .set("crossings", totals.crossings)
                           .set("watched_crossings", imported.line.data().watched_crossings.size())
                           .set("buffer_stops", totals.buffer_stops)
                           .set("radio_holes", imported.line.data().radio_holes.size())
                           .set("revision", imported.line.data().revision)
                           .set("warnings", std::move(warnings))
                           .pretty());
}

void print_text(const importer::Imported& imported, const std::filesystem::path& output) {
    const LineData& data = imported.line.data();
    const importer::Totals totals = importer::totals_of(imported.line);
    fmt::print("Wrote {}: {}, revision {}\n", output.string(), data.name, data.revision);
    fmt::print("  Track            {:.1f} km\n", totals.track_length / 1000_m);
    fmt::print("  Main signals     {}\n  Points           {}\n  Level crossings  {}\n  Buffer stops     {}\n",
               totals.main_signals, totals.points, totals.crossings, totals.buffer_stops);
    if (!data.watched_crossings.empty()) {
        fmt::print("  Watched roads    {}\n", data.watched_crossings.size());
    }
    if (!data.radio_holes.empty()) {
        fmt::print("  Radio holes      {}\n", data.radio_holes.size());
    }
    if (!imported.warnings.empty()) {
        fmt::print("Warnings:\n");
    }
    for (const std::string& warning : imported.warnings) {
        fmt::print("  {}\n", warning);
    }
}

cli::Exit import_files(const Options& options) {
    const importer::Settings settings = settings_from(options);
    importer::Imported imported =
        cli::with_progress("Importing", [&] { return importer::import_line(options.files, settings); });
    if (const std::optional<Line> old = line_to_replace(options)) {
        imported.line = as_successor(imported.line, *old, options);
    }
    write_line_file(options.output, imported.line);
    if (options.json) {
        print_json(imported);
    } else {
        print_text(imported, options.output);
    }
    return cli::Exit::done;
}

}  // namespace

void add_line_import(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("line", "Make and inspect line files")
        .subcommand("import", "Turn maps and tables into a line file",
                    "railward line import station.osm signals.csv gradients.csv -o line.json")
        .required("files", options->files, "Maps (.osm, .osm.pbf, GeoJSON) or a line file, and CSV tables")
        .required("-o,--output", options->output, "The line file to write")
        .option("--name", options->name, "The line's name (default: that of the first map)")
        .option("--revision", options->revision, "Its revision (default: one more than a changed file's)")
        .option("--assumed-limit", options->assumed_limit, "km/h where no limit is given (default 40)")
        .option("--assumed-descent", options->assumed_descent,
                "Permil downhill where no gradient is given (default 10)")
        .flag("--all-ids", options->all_ids, "List every id in each warning, not just five")
        .json_flag(options->json)
        .action([options] { return import_files(*options); });
}

}  // namespace railward::commands
